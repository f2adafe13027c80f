"""A page's strokes in letter heights."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...geometry.sheet import Sheet
from ...model import Ink
from .rhythm import size_by_rhythm
from .thresholds import LayoutThresholds

SAMPLES = 32
BAND_LETTERS = 2.0
# The size that a single point is given, so that it has some weight.
DOT_LETTERS = 0.05
# A stroke follows another if at most a dot and a bar were written between them.
FOLLOWS_WITHIN_STROKES = 3
_LOOK_BACK_STROKES = 4
_STEPS_BACK = np.arange(1, _LOOK_BACK_STROKES + 1)[:, None]
_SAMPLE_SHARES = np.linspace(0, 1, SAMPLES)
# A page is in no order if it has enough strokes to tell, and too many of them jump away from those before.
_ORDER_FEWEST_STROKES, _JUMP_LETTERS, _MOST_JUMPS_SHARE = 20, 4.0, 0.55
# A blob is a run of strokes that almost touch: about a word. The page is scaled until blobs have this height.
_BLOB_HEIGHT_LETTERS, _SCALING_ROUNDS, _FEWEST_BLOBS = 1.9, 2, 6
# A blob of writing has such a height and so much ink. More ink than the last does not add to its weight.
_BLOB_MIN_LETTERS, _BLOB_MAX_LETTERS, _BLOB_MIN_INK_PER_HEIGHT, _BLOB_FULL_INK_LETTERS = 0.5, 6, 4, 20
_RHYTHM_GAP_LETTERS = 4.0
# Of a value spread evenly from 0 to 1.
_INVERSE_VARIANCE = 12


class Extent(NamedTuple):
    """A stroke as seen along a writing direction."""

    left: float
    top: float
    right: float
    bottom: float
    middle: float
    weight: float


class Strokes:
    """Positions count the sheet's strokes. `points` holds complex numbers, so that turning is multiplying."""

    def __init__(self, ink: Ink, sheet: Sheet, limits: LayoutThresholds):
        self.limits = limits
        self._measure(sheet, sheet.letter_height)
        self.is_ordered = True
        # Some programs sort their strokes, or give them in no order. Then only place tells.
        if len(sheet) >= _ORDER_FEWEST_STROKES:
            self.is_ordered = len(self.runs(list(range(len(sheet))), _JUMP_LETTERS)) < _MOST_JUMPS_SHARE * len(sheet)
        # Letters of many small strokes, or words of one large one, mislead; the height of whole blobs tells.
        for _ in range(_SCALING_ROUNDS):
            self._measure(sheet, self.size * math.sqrt(self._blob_height() / _BLOB_HEIGHT_LETTERS))
        # Small printing has blobs of one letter, and wide spacing needs a larger unit than its height says.
        if size := size_by_rhythm(self.points, self.runs(list(range(len(sheet))), _RHYTHM_GAP_LETTERS)):
            self._measure(sheet, self.size * size)
        self._ink = ink
        self._extents: dict[int, dict[int, Extent]] = {}

    @cached_property
    def times(self) -> np.ndarray:
        """(n, 2): when each stroke starts and ends, in milliseconds, or NaN."""
        strokes = (self._ink.strokes[index] for index in self.sheet.indices.tolist())
        return np.array([(each.start_time, each.end_time) for each in strokes], dtype=np.float64).reshape(-1, 2)

    def _measure(self, sheet: Sheet, size: float) -> None:
        self.size, self.sheet = size, sheet.scaled(1 / size)
        self.points = self.sheet.resampled(SAMPLES) @ np.array([1, 1j])
        self.lengths = self.sheet.lengths + DOT_LETTERS

    def _blob_height(self) -> float:
        """The median thickness of the blobs that are shaped like writing."""
        starts = np.array(
            [blob[0] for blob in self.runs(list(range(len(self.sheet))), self.limits.blob_gap)], dtype=np.intp
        )
        if len(starts) < _FEWEST_BLOBS:
            return _BLOB_HEIGHT_LETTERS
        counts = np.diff(starts, append=len(self.sheet))
        centred = self.points - np.repeat(np.add.reduceat(self.points.mean(axis=1), starts) / counts, counts)[:, None]
        axes = np.exp(-0.5j * np.angle(np.add.reduceat((centred**2).sum(axis=1), starts)))
        across = (centred * np.repeat(axes, counts)[:, None]).imag
        heights = np.maximum.reduceat(across.max(axis=1), starts) - np.minimum.reduceat(across.min(axis=1), starts)
        ink = np.add.reduceat(self.lengths, starts)
        written = (
            (heights < _BLOB_MAX_LETTERS) & (heights > _BLOB_MIN_LETTERS) & (ink > _BLOB_MIN_INK_PER_HEIGHT * heights)
        )
        if written.sum() < _FEWEST_BLOBS:
            return _BLOB_HEIGHT_LETTERS
        return weighted_median(heights[written], np.minimum(ink[written], _BLOB_FULL_INK_LETTERS))

    def turned(self, members: list[int], degrees: float) -> np.ndarray:
        return self.points.take(members, axis=0) * np.exp(-1j * math.radians(degrees))

    def extents(self, members: list[int], degrees: int) -> list[Extent]:
        known = self._extents.setdefault(degrees, {})
        if new := [member for member in members if member not in known]:
            points = self.turned(new, degrees)
            x, y = points.real, points.imag
            columns = x.min(axis=1), y.min(axis=1), x.max(axis=1), y.max(axis=1), y.mean(axis=1), self.lengths[new]
            known |= zip(new, map(Extent._make, np.column_stack(columns).tolist()), strict=True)
        return [known[member] for member in members]

    def pause(self, before: int, after: int) -> float:
        """Milliseconds, or NaN."""
        return float(self.times[after, 0] - self.times[before, 1])

    def runs(self, members: list[int], gap: float) -> list[list[int]]:
        """Consecutive strokes that each lie near one of the last few."""
        if len(members) < 2 or not self.is_ordered:
            return [[member] for member in members]
        boxes = self.sheet.boxes[members].T
        # A row for each step back. The first strokes have fewer before them, but a run never reaches that far.
        before = boxes.take(np.arange(len(members)) - _STEPS_BACK, axis=1, mode="clip")
        apart = np.maximum(np.maximum(boxes[:2, None] - before[2:], before[:2] - boxes[2:, None]), 0)
        nearest_back = np.where(np.hypot(apart[0], apart[1]) < gap, _STEPS_BACK, np.inf).min(axis=0)
        runs: list[list[int]] = []
        for member, back in zip(members, nearest_back.tolist(), strict=True):
            if runs and back <= len(runs[-1]):
                runs[-1].append(member)
            else:
                runs.append([member])
        return runs

    def advance(self, members: list[int]) -> complex:
        """How far and which way the pen moved on, by regression of position on ink spent."""
        lengths = self.lengths.take(members)
        spent, total = (lengths.cumsum() - lengths)[:, None] + lengths[:, None] * _SAMPLE_SHARES, lengths.sum()
        moments = ((spent / total - 0.5) * self.points.take(members, axis=0)).sum(axis=1) / SAMPLES
        return complex(_INVERSE_VARIANCE * (lengths @ moments) / total)


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values, kind="stable")
    return float(values[order][np.cumsum(weights[order]).searchsorted(weights.sum() / 2 * (1 - 1e-12))])
