"""Measures of single polylines: (n, 2) arrays."""

import numpy as np


def step_lengths(points: np.ndarray) -> np.ndarray:
    steps = points[1:] - points[:-1]
    return np.hypot(steps[:, 0], steps[:, 1])


def arc_lengths(points: np.ndarray) -> np.ndarray:
    """The distance travelled up to each point."""
    travelled = np.zeros(len(points))
    np.cumsum(step_lengths(points), out=travelled[1:])
    return travelled


def resample(points: np.ndarray, count: int) -> np.ndarray:
    """`count` points at equal distances along the path. Columns beyond x and y are carried along."""
    travelled = arc_lengths(points)
    targets = np.arange(count) * (travelled[-1] / max(count - 1, 1))
    result = np.empty((count, points.shape[1]))
    for column in range(points.shape[1]):
        result[:, column] = np.interp(targets, travelled, points[:, column])
    return result
