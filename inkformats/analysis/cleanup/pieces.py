"""A stroke under repair. It knows where each of its points came from."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from ...model import Stroke
from ...model.new_strokes import stored_position

# In word heights: the step of resampling, and the error of the polygon.
STEP, _POLYGON_ERROR = 0.025, 0.006
_MOST_POINTS = 3000
# In diagonals of its box.
_STRAIGHT_MAX_LENGTH = 1.2
# Decimals kept: of a moved point in word heights, and of a fitted time.
_POSITION_DECIMALS = 3
_TIME_DECIMALS = 6


def polygon(points: list[complex], error: float) -> list[int]:
    """The corners, by Sklansky and Gonzalez's scan: go on while one direction still passes all points so far."""
    corners, anchor, farthest = [0], points[0], 0.0
    aim, low, high = 0j, -math.pi, math.pi
    number = 1
    while number < len(points):
        away = points[number] - anchor
        if (distance := abs(away)) > error or farthest:
            aim = aim or away
            angle = cmath.phase(away / aim)
            if not low <= angle <= high or distance < farthest - error:
                corners.append(number - 1)
                anchor, farthest, aim, low, high = points[number - 1], 0.0, 0j, -math.pi, math.pi
                continue
            spread = math.asin(min(error / (distance or error), 1.0))
            low, high, farthest = max(low, angle - spread), min(high, angle + spread), max(farthest, distance)
        number += 1
    return [*corners, len(points) - 1]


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
    def _resampled(self) -> tuple[np.ndarray, np.ndarray, float]:
        corners = np.array(polygon(self.points.tolist(), _POLYGON_ERROR))
        travelled = np.append(0, np.cumsum(np.abs(np.diff(self.points[corners]))))
        targets = np.linspace(0, travelled[-1], min(round(travelled[-1] / STEP), _MOST_POINTS) + 2)
        along = np.append(0, np.cumsum(np.abs(np.diff(self.points))))
        places = np.interp(np.interp(targets, travelled, along[corners]), along, np.arange(len(along)))
        places[0] = 0
        return np.interp(targets, travelled, self.points[corners]), places, float(travelled[-1])

    @property
    def path(self) -> np.ndarray:
        """Evenly resampled. The engines decide on this, and then edit `points`."""
        return self._resampled[0]

    @property
    def length(self) -> float:
        return self._resampled[2]

    def place(self, step: int) -> int:
        """The point nearest to a step of the path."""
        return round(self._resampled[1][step])

    @cached_property
    def headings(self) -> np.ndarray:
        path = self.path
        return np.exp(1j * np.angle(np.append(path[1:], path[-1]) - np.append(path[0], path[:-1])))

    @cached_property
    def curvature(self) -> np.ndarray:
        """The turn in radians over four steps."""
        padded = np.concatenate([self.headings[[0, 0]], self.headings, self.headings[[-1, -1]]])
        return np.abs(np.angle(padded[4:] / padded[:-4]))

    @cached_property
    def box(self) -> tuple[float, float, float, float]:
        x, y = self.points.real, self.points.imag
        return float(x.min()), float(y.min()), float(x.max()), float(y.max())

    @property
    def width(self) -> float:
        return self.box[2] - self.box[0]

    @property
    def height(self) -> float:
        return self.box[3] - self.box[1]

    @property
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
