"""A stroke under repair. It knows where each of its points came from."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...model import Stroke
from ...model.new_strokes import stored_position
from .runs import runs_of

# In word heights: the step of resampling, and the error of the polygon.
STEP, _POLYGON_ERROR = 0.025, 0.006
_MOST_POINTS = 3000
# In diagonals of its box.
_STRAIGHT_MAX_LENGTH = 1.2
# A stem falls by this share of each step, and in all by this many word heights.
_STEM_MIN_FALL = 0.3
_STEM_MIN_HEIGHT = 0.13
# Decimals kept: of a moved point in word heights, and of a fitted time.
_POSITION_DECIMALS = 3
_TIME_DECIMALS = 6


def polygon(points: list[complex], error: float) -> list[int]:
    """The corners, by Sklansky and Gonzalez's scan: go on while one direction still passes all points so far."""
    corners, anchor, farthest = [0], points[0], 0.0
    aim, low, high = 0j, -math.pi, math.pi
    number, count, phase, asin = 1, len(points), cmath.phase, math.asin
    while number < count:
        away = points[number] - anchor
        if (distance := abs(away)) > error or farthest:
            aim = aim or away
            angle = phase(away / aim)
            if not low <= angle <= high or distance < farthest - error:
                corners.append(number - 1)
                anchor, farthest, aim, low, high = points[number - 1], 0.0, 0j, -math.pi, math.pi
                continue
            spread = asin(error / distance) if distance > error else math.pi / 2
            # This runs for every point of the ink, and `min` and `max` are slow.
            if angle - spread > low:
                low = angle - spread
            if angle + spread < high:
                high = angle + spread
            if distance > farthest:
                farthest = distance
        number += 1
    return [*corners, len(points) - 1]


def ends_of(values: np.ndarray) -> tuple[float, float]:
    """The least and the greatest. On a stroke's few values this is quicker than `min` and `max`."""
    return values.item(values.argmin()), values.item(values.argmax())


def extent_of(values: np.ndarray) -> float:
    least, greatest = ends_of(values)
    return greatest - least


def _travelled(points: np.ndarray) -> np.ndarray:
    """The distance up to each point."""
    travelled = np.zeros(len(points))
    np.add.accumulate(np.abs(points[1:] - points[:-1]), out=travelled[1:])
    return travelled


@dataclass(eq=False)
class Piece:
    """`points` are complex, in word heights. `sources` gives each one's stroke and place in the input.

    `slot` is the input stroke at whose turn it is written, and `absorbed` are strokes that merged into it.
    """

    stroke: Stroke
    points: np.ndarray
    sources: np.ndarray
    slot: int
    absorbed: frozenset[int] = field(default_factory=frozenset)

    @cached_property
    def _polygon(self) -> tuple[np.ndarray, np.ndarray]:
        """Which points are its corners, and the distance along it up to each."""
        corners = np.array(polygon(self.points.tolist(), _POLYGON_ERROR))
        return corners, _travelled(self.points[corners])

    @cached_property
    def length(self) -> float:
        return float(self._polygon[1][-1])

    def _steps(self) -> np.ndarray:
        """The distance along the polygon up to each step of the path."""
        count = min(round(self.length / STEP), _MOST_POINTS) + 1
        steps = np.arange(count + 1.0) * (self.length / count)
        steps[-1] = self.length
        return steps

    @cached_property
    def path(self) -> np.ndarray:
        """Evenly resampled. The engines decide on this, and then edit `points`."""
        corners, travelled = self._polygon
        return np.interp(self._steps(), travelled, self.points[corners])

    def place(self, step: int) -> int:
        """The point nearest to a step of the path."""
        (corners, travelled), along = self._polygon, _travelled(self.points)
        places = np.interp(np.interp(self._steps(), travelled, along[corners]), along, np.arange(len(along)))
        places[0] = 0
        return round(places[step])

    @cached_property
    def headings(self) -> np.ndarray:
        padded = np.concatenate([self.path[:1], self.path, self.path[-1:]])
        steps = padded[2:] - padded[:-2]
        return np.exp(1j * np.arctan2(steps.imag, steps.real))

    @cached_property
    def curvature(self) -> np.ndarray:
        """The turn in radians over four steps."""
        padded = np.concatenate([self.headings[[0, 0]], self.headings, self.headings[[-1, -1]]])
        return np.abs(np.angle(padded[4:] / padded[:-4]))

    @cached_property
    def downward_runs(self) -> list[tuple[int, int]]:
        """The first and last step of each stem."""
        if self.height <= _STEM_MIN_HEIGHT:
            return []
        y = self.path.imag
        falling = runs_of(y[1:] - y[:-1] > _STEM_MIN_FALL * STEP, 1)
        return [(start, stop) for start, stop in falling if y.item(stop) - y.item(start) > _STEM_MIN_HEIGHT]

    @cached_property
    def box(self) -> tuple[float, float, float, float]:
        (left, right), (top, bottom) = ends_of(self.points.real), ends_of(self.points.imag)
        return left, top, right, bottom

    @cached_property
    def width(self) -> float:
        return self.box[2] - self.box[0]

    @cached_property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @cached_property
    def mean_y(self) -> float:
        return float(self.points.imag.sum()) / len(self.points)

    @cached_property
    def is_straight(self) -> bool:
        return self.length < _STRAIGHT_MAX_LENGTH * math.hypot(self.width, self.height)

    @cached_property
    def speed(self) -> float | None:
        start, end = self.stroke.start_time, self.stroke.end_time
        return self.length / (end - start) if start is not None and end is not None and end > start else None

    @property
    def origins(self) -> set[int]:
        return set(self.sources[:, 0].tolist()) | self.absorbed

    def part(self, start: int, stop: int | None) -> "Piece":
        """The points `start:stop`, with their exact values."""
        return self.rows(np.arange(len(self.points))[start:stop])

    def rows(self, rows: np.ndarray) -> "Piece":
        keeps_name = len(rows) > 0 and rows[0] == 0
        stroke = replace(
            self.stroke, values=self.stroke.values[rows], id=self.stroke.id if keeps_name else None, duration=None
        )
        return replace(self, stroke=stroke, points=self.points[rows], sources=self.sources[rows])

    def backwards(self) -> "Piece":
        return self.rows(np.arange(len(self.points))[::-1])

    def moved(self, points: np.ndarray, frame: complex) -> "Piece":
        """With some points elsewhere. The others keep their exact values."""
        changed, values, context = np.flatnonzero(points != self.points), self.stroke.values.copy(), self.stroke.context
        stored = stored_position(self.stroke, (points[changed] * frame).view(np.float64).reshape(-1, 2))
        digits = _POSITION_DECIMALS - math.floor(
            math.log10(abs(frame) / (math.hypot(context.to_page[0], context.to_page[3]) or 1.0))
        )
        for column, own in zip((context.columns["X"], context.columns["Y"]), stored.T, strict=True):
            values[changed, column] = own.round(0 if context.channels[column].type == "integer" else max(digits, 0))
        return replace(self, stroke=replace(self.stroke, values=values), points=points)

    def is_like(self, other: "Piece") -> bool:
        """Strokes of different pens are never merged."""
        return self.stroke.context == other.stroke.context and self.stroke.brush == other.stroke.brush


def spliced(host: Piece, parts: Sequence[tuple[Piece, bool]]) -> Piece:
    """One stroke at the host's turn. Parts marked True are the host's, in order; the others get times that fit in."""
    values = np.concatenate([part.stroke.values for part, _ in parts])
    own = np.concatenate([np.full(len(part.points), is_hosts) for part, is_hosts in parts])
    if "T" in host.stroke and own.any():
        column, known, rows = host.stroke.context.columns["T"], np.flatnonzero(own), np.flatnonzero(~own)
        times = values[known, column]
        pace = (times[-1] - times[0]) / max(len(known) - 1, 1)
        # Time before a stroke's start could be negative, which some formats cannot hold.
        fitted = np.interp(rows, known, times) + pace * np.maximum(rows - known[-1], 0)
        values[rows, column] = fitted.round(0 if (times == times.round()).all() else _TIME_DECIMALS)
    points, sources = (np.concatenate([getattr(part, name) for part, _ in parts]) for name in ("points", "sources"))
    absorbed = host.absorbed.union(*(part.absorbed for part, _ in parts))
    return Piece(replace(host.stroke, values=values, duration=None), points, sources, host.slot, absorbed)
