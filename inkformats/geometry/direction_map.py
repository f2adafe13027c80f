"""Ink as a blurred picture of which way its lines run. Order, direction and number of strokes do not show in it."""

from collections.abc import Sequence

import numpy as np

from .polylines import arc_lengths, resample


def even_steps(strokes: Sequence[np.ndarray], count: int) -> tuple[np.ndarray, np.ndarray]:
    """About `count` steps of equal length along the ink: their middles and vectors, as complex numbers."""
    lengths = np.array([arc_lengths(stroke)[-1] for stroke in strokes])
    shares = np.maximum(np.round(count * lengths / (lengths.sum() or 1.0)), 1).astype(int)
    paths = [
        resample(stroke, share + 1) @ np.array([1, 1j]) for stroke, share in zip(strokes, shares.tolist(), strict=True)
    ]
    return np.concatenate([(path[1:] + path[:-1]) / 2 for path in paths]), np.concatenate(
        [np.diff(path) for path in paths]
    )


def blurred(places: np.ndarray, weights: np.ndarray, cells: int, blur: float) -> np.ndarray:
    """(channels, cells, cells) over the square from -1 to 1, from (points, channels) weights. `blur` is in cells."""
    grid = np.linspace(-1, 1, cells)
    across, down = (
        np.exp(-0.5 * ((each[:, None] - grid) * (cells - 1) / (2 * blur)) ** 2) for each in (places.real, places.imag)
    )
    picture: np.ndarray = (weights.T[:, None, :] * down.T) @ across
    return picture


def direction_map(places: np.ndarray, steps: np.ndarray, cells: int, blur: float, directed: bool = False) -> np.ndarray:
    """A vector of unit length, over four orientations or, if `directed`, eight directions."""
    bins = 8 if directed else 4
    away = np.abs((np.angle(steps)[:, None] / (np.pi / 4) - np.arange(bins) + bins / 2) % bins - bins / 2)
    return unit(np.sqrt(blurred(places, np.maximum(1 - away / 1.3, 0) * np.abs(steps)[:, None], cells, blur)).ravel())


def unit(vector: np.ndarray) -> np.ndarray:
    return vector / (np.linalg.norm(vector) or 1.0)
