"""Turns a line of writing level, and measures it. Points are complex numbers, with y downward."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...geometry.polylines import resample, step_lengths

# Ink shows its own direction if it is this many times as long as it is high. Shorter ink must be turned far to count.
_LEAST_ELONGATION, _LEAST_TURNED_ELONGATION, _TURNED_DEG = 3.0, 2.0, 40
# A tall letter is elongated too, but holds less ink than a word: under this many times its height.
_WORD_LEAST_INK_LENGTHS = 2.6
# A word that runs down the page has at least this many strokes. With fewer it may be a digit.
_DOWNWARD_FEWEST_STROKES, _UPWARD_DEG = 4, (-130, 0)
# The middle of a wavy line is averaged over this many spreads of its height, at this many places.
_WAVE_REACH_SPREADS, _WAVE_PLACES = 12, 40
# Ink is measured at this many points for each stroke, on average.
_SAMPLES_PER_STROKE, _FEWEST_SAMPLES, _MOST_SAMPLES = 40, 200, 20_000
# The flattest line that is enlarged to fill a picture's height.
_MOST_WIDTH_PER_HEIGHT = 60
# A wider gap, in spreads, is a space and not part of a word.
_WIDEST_GAP_IN_WORD_SPREADS = 2
_TINY = 1e-9


@dataclass(frozen=True, eq=False)
class Writing:
    """The strokes of one line, running along the x axis with their middle at y = 0."""

    paths: Sequence[np.ndarray]
    # Flatter ink, such as a lone dash, is not enlarged beyond this.
    least_height: float = 0.0

    @cached_property
    def height(self) -> float:
        points = np.concatenate(self.paths)
        return float(max(np.ptp(points.imag), np.ptp(points.real) / _MOST_WIDTH_PER_HEIGHT, self.least_height, _TINY))

    @cached_property
    def _even(self) -> list[np.ndarray]:
        return _evenly(self.paths)

    @cached_property
    def slant(self) -> float:
        """How far the pen moves right for each unit that it moves down, in its steep downstrokes."""
        steps = np.concatenate([np.diff(path) for path in self._even])
        steep = steps[np.abs(steps.real) < steps.imag]
        return float(steep.real.sum() / steep.imag.sum()) if len(steep) else 0.0

    @cached_property
    def extents(self) -> np.ndarray:
        """(n, 2): where each stroke starts and ends along the line, once it is upright."""
        along = [path.real - self.slant * path.imag for path in self.paths]
        return np.array([(x.min(), x.max()) for x in along])

    @cached_property
    def crossings(self) -> int:
        """How often the pen crosses the middle of the line: about twice for each letter."""
        middle = np.median(np.concatenate(self._even).imag)
        return sum(int(np.diff(path.imag > middle).sum()) for path in self.paths)

    @cached_property
    def inked_width(self) -> float:
        """The length of the line less its spaces."""
        points = np.concatenate(self._even)
        gaps = np.diff(np.sort(points.real - self.slant * points.imag))
        return float(np.minimum(gaps, _WIDEST_GAP_IN_WORD_SPREADS * points.imag.std()).sum())

    def gaps(self, strokes: Sequence[int] | None = None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """These strokes, or all, from left to right; and after each but the last, the middle and width of the gap.

        The width is negative where strokes overlap.
        """
        numbers = np.arange(len(self.paths)) if strokes is None else np.array(strokes)
        order = numbers[np.argsort(self.extents[numbers].mean(axis=1), kind="stable")]
        ends = np.maximum.accumulate(self.extents[order, 1])[:-1]
        starts = np.minimum.accumulate(self.extents[order[::-1], 0])[::-1][1:]
        return order, (starts + ends) / 2, starts - ends


def levelled(strokes: Sequence[np.ndarray], degrees: float | None = None, least_height: float = 0.0) -> Writing:
    """`strokes` are (n, 2) arrays in the order of writing. `degrees` is the line's rough direction, if known."""
    paths = [stroke @ np.array([1, 1j]) for stroke in strokes]
    points = np.concatenate(paths)
    size = float(max(np.ptp(points.real), np.ptp(points.imag), least_height)) or 1.0
    turn = np.exp(-1j * math.radians(degrees or 0.0))
    paths = [(path - points[0]) / size * turn for path in paths]
    direction = _direction(paths, may_be_turned=degrees is None)
    return Writing(_flattened([path / direction for path in paths]), least_height / size)


def _direction(paths: list[np.ndarray], may_be_turned: bool) -> complex:
    """The long axis of the ink, pointing the way that it was written; or 1 if the ink is too short to tell."""
    points = np.concatenate(_evenly(paths))
    points -= points.mean()
    axis = complex(np.exp(0.5j * np.angle((points * points).mean())))
    along = points / axis
    elongation = along.real.std() / (along.imag.std() + _TINY)
    if abs(math.degrees(np.angle(axis))) < _TURNED_DEG:
        return axis if elongation > _LEAST_ELONGATION else 1
    if along.real @ np.arange(len(along)) < 0:
        axis = -axis
    is_word = sum(np.abs(np.diff(path)).sum() for path in paths) > _WORD_LEAST_INK_LENGTHS
    is_upward = _UPWARD_DEG[0] < math.degrees(np.angle(axis)) < _UPWARD_DEG[1]
    is_turned = elongation > _LEAST_TURNED_ELONGATION and (is_upward or len(paths) >= _DOWNWARD_FEWEST_STROKES)
    return axis if may_be_turned and is_word and is_turned else 1


def _flattened(paths: list[np.ndarray]) -> list[np.ndarray]:
    """Each point is moved up or down so that the middle of the line lies at y = 0 throughout."""
    points = np.concatenate(_evenly(paths))
    places = np.linspace(points.real.min(), points.real.max(), _WAVE_PLACES)
    distances = (places[:, None] - points.real) / (_WAVE_REACH_SPREADS * points.imag.std() + _TINY)
    weights = np.exp(-(distances**2) / 2) + _TINY
    middles = weights @ points.imag / weights.sum(axis=1)
    return [path - 1j * np.interp(path.real, places, middles) for path in paths]


def _evenly(paths: Sequence[np.ndarray]) -> list[np.ndarray]:
    """The paths with their points at equal distances, so that a slow pen weighs no more than a quick one."""
    columns = [np.column_stack([path.real, path.imag]) for path in paths]
    lengths = np.array([step_lengths(each).sum() for each in columns])
    step = lengths.sum() / min(_FEWEST_SAMPLES + _SAMPLES_PER_STROKE * len(paths), _MOST_SAMPLES) or 1.0
    counts = (lengths / step).astype(int) + 2
    return [resample(each, count) @ np.array([1, 1j]) for each, count in zip(columns, counts.tolist(), strict=True)]
