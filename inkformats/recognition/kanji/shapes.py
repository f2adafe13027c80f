"""Strokes as rows of complex numbers in a unit square."""

import numpy as np

from ...geometry.direction_map import direction_map
from ...geometry.polylines import resample
from ...geometry.sheet import Sheet
from ...model import Ink

POINTS = 12
# The outline's grid: cells along a side, and the blur in cells.
_OUTLINE_CELLS = 7
_OUTLINE_BLUR = 0.8
# It is scaled by this many standard deviations of the ink. The added variance keeps a single line thin.
_OUTLINE_DEVIATIONS = 2
_ADDED_VARIANCE = 0.01


def traced(ink: Ink) -> tuple[np.ndarray, np.ndarray]:
    """Evenly spaced points, and at each the share of its stroke's time that has passed. With no time, an even pace."""
    sheet = Sheet.of(ink)
    times = np.tile(np.linspace(0, 1, POINTS), (len(sheet), 1))
    for position, index in enumerate(sheet.indices.tolist()):
        own = ink.strokes[index].t
        if own is not None and len(own) == len(sheet[position]) and np.isfinite(own).all() and own[-1] > own[0]:
            times[position] = resample(np.column_stack([sheet[position], (own - own[0]) / (own[-1] - own[0])]), POINTS)[
                :, 2
            ]
    return sheet.resampled(POINTS) @ np.array([1, 1j]), times


def boxed(points: np.ndarray) -> np.ndarray:
    """Scaled without distortion so that the square around (..., strokes, points) is the unit square about 0."""
    low, high = (
        [edge(part, axis=(-2, -1), keepdims=True) for part in (points.real, points.imag)] for edge in (np.min, np.max)
    )
    side = np.maximum(high[0] - low[0], high[1] - low[1])
    centred: np.ndarray = points - (low[0] + high[0] + 1j * (low[1] + high[1])) / 2
    return centred / np.where(side > 0, side, 1)


def outline(points: np.ndarray) -> np.ndarray:
    """A vector for the first pass, from boxed (..., strokes, points). Stroke order and direction do not show in it."""
    flat = (*points.shape[:-2], -1)
    places, steps = ((points[..., 1:] + points[..., :-1]) / 2).reshape(flat), np.diff(points).reshape(flat)
    weights = np.abs(steps) + 1e-9
    places = places - np.average(places, -1, weights, keepdims=True)
    across, down = (
        _OUTLINE_DEVIATIONS * np.sqrt(np.average(part**2, -1, weights, keepdims=True) + _ADDED_VARIANCE)
        for part in (places.real, places.imag)
    )
    return direction_map(places.real / across + 1j * places.imag / down, steps, _OUTLINE_CELLS, _OUTLINE_BLUR).astype(
        np.float32
    )
