"""A page's strokes in letter heights, and the direction in which each was written."""

import math
from typing import NamedTuple

import numpy as np

from ...geometry.sheet import Sheet
from ...model import Ink
from .thresholds import LayoutThresholds

SAMPLES = 32
_STEP_DEG = 4
_LOOK_BACK = 4
_BLOB_HEIGHT = 1.9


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
        self.is_ordered = len(sheet) < 20 or len(self.runs(list(range(len(sheet))), 4.0)) < 0.55 * len(sheet)
        # Letters of many small strokes, or words of one large one, mislead; the height of whole blobs tells.
        for _ in range(2):
            self._measure(sheet, self.size * math.sqrt(self._blob_height() / _BLOB_HEIGHT))
        times = [(ink.strokes[i].start_time, ink.strokes[i].end_time) for i in sheet.indices.tolist()]
        self.times = np.array(times, dtype=np.float64).reshape(-1, 2)
        self._extents: dict[int, dict[int, Extent]] = {}

    def _measure(self, sheet: Sheet, size: float) -> None:
        self.size, self.sheet = size, sheet.scaled(1 / size)
        self.points = self.sheet.resampled(SAMPLES) @ np.array([1, 1j])
        self.lengths = self.sheet.lengths + 0.05

    def _blob_height(self) -> float:
        """The median thickness of the blobs that are shaped like writing."""
        starts = np.array(
            [blob[0] for blob in self.runs(list(range(len(self.sheet))), self.limits.blob_gap)], dtype=np.intp
        )
        if len(starts) < 6:
            return _BLOB_HEIGHT
        counts = np.diff(starts, append=len(self.sheet))
        centred = self.points - np.repeat(np.add.reduceat(self.points.mean(axis=1), starts) / counts, counts)[:, None]
        axes = np.exp(-0.5j * np.angle(np.add.reduceat((centred**2).sum(axis=1), starts)))
        across = (centred * np.repeat(axes, counts)[:, None]).imag
        heights = np.maximum.reduceat(across.max(axis=1), starts) - np.minimum.reduceat(across.min(axis=1), starts)
        ink = np.add.reduceat(self.lengths, starts)
        written = (heights < 6) & (heights > 0.5) & (ink > 4 * heights)
        return weighted_median(heights[written], np.minimum(ink[written], 20)) if written.sum() >= 6 else _BLOB_HEIGHT

    def turned(self, members: list[int], degrees: float) -> np.ndarray:
        return self.points[members] * np.exp(-1j * math.radians(degrees))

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
        boxes = self.sheet.boxes[members]
        gaps = np.full((len(members), _LOOK_BACK), np.inf)
        for back in range(1, min(_LOOK_BACK + 1, len(members))):
            apart = np.maximum(
                np.maximum(boxes[back:, :2] - boxes[:-back, 2:], boxes[:-back, :2] - boxes[back:, 2:]), 0
            )
            gaps[back:, back - 1] = np.hypot(*apart.T)
        runs: list[list[int]] = []
        for member, near in zip(members, gaps.tolist(), strict=True):
            if runs and self.is_ordered and min(near[: len(runs[-1])]) < gap:
                runs[-1].append(member)
            else:
                runs.append([member])
        return runs

    def advance(self, members: list[int]) -> complex:
        """How far and which way the pen moved on, by regression of position on ink spent."""
        lengths = self.lengths[members]
        spent = (np.cumsum(lengths) - lengths)[:, None] + lengths[:, None] * np.linspace(0, 1, SAMPLES)
        centred = spent / lengths.sum() - 0.5
        return complex(12 * (lengths @ (centred * self.points[members]).mean(axis=1)) / lengths.sum())


def directed_runs(strokes: Strokes, members: list[int]) -> list[tuple[list[int], int, bool]]:
    """Runs, each with its direction in degrees and whether it showed that direction itself."""
    limits = strokes.limits
    runs = strokes.runs(members, limits.run_gap)
    advances = [_advance_of(strokes, run) for run in runs]
    page = _page_direction(strokes, members, advances)
    result = []
    for run, advance in zip(runs, advances, strict=True):
        angle = math.degrees(np.angle(advance))
        # The shorter the run, the less its direction says.
        turned = advance and abs(angle - page) > limits.turned_min_deg * max(0.6, math.sqrt(8 / abs(advance)))
        # Descenders pull the advance down, so the writing must also be narrower across that direction.
        if turned and abs(angle - page) < 60:
            turned = _thickness(strokes, run, angle) < limits.turned_thickness * _thickness(strokes, run, page)
        degrees = round((angle if turned else page) / _STEP_DEG) * _STEP_DEG
        result.append((run, degrees, abs(advance) > (4 if turned else 2.5)))
    return result


def _page_direction(strokes: Strokes, members: list[int], advances: list[complex]) -> float:
    """From the steps between one word and the next, or on a page of few words from the words themselves."""
    if not strokes.is_ordered:
        return 0.0
    centres = np.array([strokes.points[blob].mean() for blob in strokes.runs(members, strokes.limits.blob_gap)])
    steps = np.diff(centres)
    steps = steps[(np.abs(steps) > 2.5) & (np.abs(steps) < 14) & (steps.real > 0.5 * np.abs(steps.imag))]
    least = 5.0
    if len(steps) < 6:
        steps, least = np.array([each for each in advances if abs(each) > 4]), 15.0
    if not len(steps):
        return 0.0
    angle = weighted_median(np.degrees(np.angle(steps)), np.abs(steps))
    return angle if abs(angle) > least else 0.0


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = np.argsort(values, kind="stable")
    return float(values[order][np.cumsum(weights[order]).searchsorted(weights.sum() / 2 * (1 - 1e-12))])


def _thickness(strokes: Strokes, run: list[int], degrees: float) -> float:
    """The mean height of the middle half of each blob's ink."""
    total = 0.0
    for blob in strokes.runs(run, strokes.limits.blob_gap):
        y = strokes.turned(blob, degrees).imag.ravel()
        order = np.argsort(y)
        spent = np.cumsum(np.repeat(strokes.lengths[blob], SAMPLES)[order])
        high, low = y[order[spent.searchsorted(spent[-1] * np.array([0.25, 0.75]))]]
        total += (low - high) * spent[-1]
    return total


def _advance_of(strokes: Strokes, run: list[int]) -> complex:
    limits, total = strokes.limits, 0j
    for blob in strokes.runs(run, limits.blob_gap):
        advance = strokes.advance(blob)
        downward = advance.imag > 0.6 * abs(advance.real) or advance.real < -abs(advance.imag)
        if abs(advance) > (limits.turned_down_min_length if downward else limits.turned_min_length):
            total += advance
    return total
