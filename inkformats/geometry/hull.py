"""A convex outline, known by how far it reaches in each of many directions."""

from functools import cached_property

import numpy as np

from .polylines import arc_lengths, resample

# A multiple of four, so that each direction has the three others of a rectangle.
_DIRECTION_COUNT = 72
_ANGLES = np.arange(_DIRECTION_COUNT) * (2 * np.pi / _DIRECTION_COUNT)
DIRECTIONS = np.stack([np.cos(_ANGLES), np.sin(_ANGLES)])


class Hull:
    def __init__(self, points: np.ndarray):
        self._points = points
        self._projections = points @ DIRECTIONS
        self._reach = self._projections.max(axis=0)

    def depths(self, points: np.ndarray) -> np.ndarray:
        """How far inside each point lies; negative outside."""
        return (self._reach - points @ DIRECTIONS).min(axis=-1)

    @cached_property
    def corners(self) -> np.ndarray:
        """A closed polygon."""
        order = self._projections.argmax(axis=0)
        return self._points[np.append(order, order[0])]

    @cached_property
    def perimeter(self) -> float:
        return float(arc_lengths(self.corners)[-1])

    def outline(self, count: int) -> np.ndarray:
        return resample(self.corners, count + 1)[:-1]

    @cached_property
    def rectangle(self) -> tuple[np.ndarray, float, float]:
        """The corners, shorter side and longer side of the smallest rectangle around it."""
        reach = self._reach.reshape(4, -1)
        sides = reach[:2] + reach[2:]
        best = int((sides[0] * sides[1]).argmin())
        steps = DIRECTIONS.T.reshape(4, -1, 2)[:, best] * reach[:, best, None]
        return steps + steps[[1, 2, 3, 0]], float(sides[:, best].min()), float(sides[:, best].max())


def hull_depths(strokes: np.ndarray) -> np.ndarray:
    """For (n, k, 2) strokes, how far each point lies inside its own stroke's hull."""
    projections = strokes @ DIRECTIONS[:, ::2]
    return (projections.max(axis=1, keepdims=True) - projections).min(axis=2)
