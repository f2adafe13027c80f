"""Ink as a blurred picture of which way its lines run. Order, direction and number of strokes do not show in it."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from .polylines import arc_lengths, as_complex, resample

_ORIENTATIONS = 4
# A step counts towards the orientations within this many of its own, so that a slight turn changes little.
_SPREAD_ORIENTATIONS = 1.3


def even_steps(strokes: Sequence[np.ndarray], count: int) -> tuple[np.ndarray, np.ndarray]:
    """About `count` steps of equal length along the ink: their middles and vectors, as complex numbers."""
    lengths = np.array([arc_lengths(stroke)[-1] for stroke in strokes])
    shares = np.maximum(np.rint(count * lengths / (lengths.sum() or 1.0)), 1).astype(int)
    paths = [as_complex(resample(stroke, share + 1)) for stroke, share in zip(strokes, shares.tolist(), strict=True)]
    starts, ends = np.concatenate([path[:-1] for path in paths]), np.concatenate([path[1:] for path in paths])
    return (ends + starts) / 2, ends - starts


@cache
def _grid(cells: int) -> np.ndarray:
    return np.linspace(-1, 1, cells)


def blurred(places: np.ndarray, weights: np.ndarray, cells: int, blur: float) -> np.ndarray:
    """A flat grid over the square from -1 to 1 for each channel of (..., points, channels). `blur` is in cells."""
    grid = _grid(cells)
    across, down = (
        np.exp(-0.5 * ((each[..., None] - grid) * (cells - 1) / (2 * blur)) ** 2) for each in (places.real, places.imag)
    )
    rows = (weights[..., None] * down[..., None, :]).reshape(*places.shape, -1)
    picture: np.ndarray = rows.swapaxes(-1, -2) @ across
    return picture.reshape(*places.shape[:-1], -1)


def direction_map(places: np.ndarray, steps: np.ndarray, cells: int, blur: float) -> np.ndarray:
    """A vector of unit length, over four orientations."""
    turns = np.angle(steps)[..., None] / (np.pi / _ORIENTATIONS) - np.arange(_ORIENTATIONS)
    away = np.abs((turns + _ORIENTATIONS / 2) % _ORIENTATIONS - _ORIENTATIONS / 2)
    weights = np.maximum(1 - away / _SPREAD_ORIENTATIONS, 0) * np.abs(steps)[..., None]
    return unit(np.sqrt(blurred(places, weights, cells, blur)))


def unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
