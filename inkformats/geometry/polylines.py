"""Measures of single polylines: (n, 2) arrays."""

import numpy as np

_AXES = np.array([1, 1j])


def as_complex(points: np.ndarray) -> np.ndarray:
    """x + iy for each point."""
    return points @ _AXES


def step_lengths(points: np.ndarray) -> np.ndarray:
    steps = points[1:] - points[:-1]
    return np.hypot(steps[:, 0], steps[:, 1])


def arc_lengths(points: np.ndarray) -> np.ndarray:
    """The distance travelled up to each point."""
    travelled = np.zeros(len(points))
    step_lengths(points).cumsum(out=travelled[1:])
    return travelled


def resample(points: np.ndarray, count: int) -> np.ndarray:
    """`count` points at equal distances along the path. Columns beyond x and y are carried along."""
    travelled = arc_lengths(points)
    targets = np.arange(count) * (travelled[-1] / max(count - 1, 1))
    result = np.empty((count, points.shape[1]))
    for column in range(points.shape[1]):
        result[:, column] = np.interp(targets, travelled, points[:, column])
    return result


def distances_to_path(points: np.ndarray, path: np.ndarray) -> np.ndarray:
    """Each point's distance to the nearest place on a path."""
    if len(path) == 1:
        return np.hypot(*(points - path).T)
    step_x, step_y = (path[1:] - path[:-1]).T
    x, y = points[:, :1] - path[:-1, 0], points[:, 1:2] - path[:-1, 1]
    along = (x * step_x + y * step_y) / (step_x * step_x + step_y * step_y + 1e-300)
    np.minimum(np.maximum(along, 0, out=along), 1, out=along)
    x -= along * step_x
    y -= along * step_y
    return np.sqrt((x * x + y * y).min(axis=1))


def stretch_beside(line: list[list[float]], points: np.ndarray) -> list[list[float]]:
    """The ends of the stretch of a straight line along which the points lie."""
    start, end = np.array(line, dtype=np.float64)
    step = end - start
    along = (points - start) @ step / ((step**2).sum() or 1.0)
    ends = start + along[[along.argmin(), along.argmax()], None] * step
    return [[float(f"{value:.7g}") for value in each] for each in ends.tolist()]


def crossings(one: np.ndarray, other: np.ndarray) -> int:
    return complex_crossings(as_complex(one), as_complex(other))


def complex_crossings(one: np.ndarray, other: np.ndarray) -> int:
    """How often two paths of complex numbers cross."""
    straddled = _straddles(one, other)
    return int(np.count_nonzero(straddled & (straddled if one is other else _straddles(other, one)).T))


def _straddles(path: np.ndarray, points: np.ndarray) -> np.ndarray:
    """For each step of the path and each step between the points, whether the second goes over the first's line."""
    sides = ((points - path[:-1, None]) * (path[1:] - path[:-1]).conj()[:, None]).imag
    return sides[:, 1:] * sides[:, :-1] < -1e-24


def path_distance(one: np.ndarray, other: np.ndarray) -> float:
    """0 where they cross."""
    return (
        0.0
        if crossings(one, other)
        else float(min(distances_to_path(one, other).min(), distances_to_path(other, one).min()))
    )


def reversals(values: np.ndarray, least: float) -> int:
    """How often a series turns back by more than `least`."""
    series = values.tolist()
    count, direction, low, high = 0, 0, series[0], series[0]
    for value in series:
        if value < low:
            low = value
        elif value > high:
            high = value
        if direction <= 0 and value - low > least:
            count, direction, low, high = count + (direction != 0), 1, value, value
        elif direction >= 0 and high - value > least:
            count, direction, low, high = count + (direction != 0), -1, value, value
    return count
