"""Finds strokes again in a recogniser's export, which may reorder, rescale, round or omit them, as JIIX does."""

from collections.abc import Iterator

import numpy as np

from ..geometry.sheet import Sheet

# Strokes are compared at this many points along their paths, so that a dropped repeat of a point does not matter.
_POINTS = 8
# How far a point may lie from its original, in writing sizes: under a first guess of the scale, and under a fitted one.
_ROUGH_TOLERANCE, _TOLERANCE = 1.0, 0.25
# How many look-alikes of the largest stroke are tried as its original.
_MOST_GUESSES = 20

# A scale and a shift.
Transform = tuple[float, np.ndarray]


def find_strokes(copy: Sheet, original: Sheet) -> list[int] | None:
    """The position in `original` of each stroke of `copy`, or None if one is not there."""
    if not 0 < len(copy) <= len(original):
        return None
    copies, originals, size = copy.resampled(_POINTS), original.resampled(_POINTS), original.writing_size
    for scale, shift in _guesses(copies, originals):
        if scale > 0 and (rough := _nearest(copies * scale + shift, originals, _ROUGH_TOLERANCE * size)):
            scale, shift = _fitted(copies, originals[rough])
            if found := _nearest(copies * scale + shift, originals, _TOLERANCE * size):
                return found
    return None


def _guesses(copies: np.ndarray, originals: np.ndarray) -> Iterator[Transform]:
    """First that both cover the same area, then that the largest stroke is one that has its shape."""
    corners = [np.array([each.min(axis=(0, 1)), each.max(axis=(0, 1))]) for each in (copies, originals)]
    yield _fitted(*corners)
    largest = copies[np.ptp(copies, axis=1).sum(axis=1).argmax()]
    unlikeness = np.square(_shapes(originals) - _shapes(largest[None])).sum(axis=(1, 2))
    for position in np.argsort(unlikeness, kind="stable")[:_MOST_GUESSES]:
        yield _fitted(largest, originals[position])


def _shapes(strokes: np.ndarray) -> np.ndarray:
    centred = strokes - strokes.mean(axis=1, keepdims=True)
    sizes = np.sqrt(np.square(centred).sum(axis=(1, 2), keepdims=True))
    return centred / np.where(sizes > 0, sizes, 1)


def _fitted(points: np.ndarray, goals: np.ndarray) -> Transform:
    """By least squares."""
    points, goals = points.reshape(-1, 2), goals.reshape(-1, 2)
    centred = points - points.mean(axis=0)
    spread = float(np.square(centred).sum())
    scale = float((centred * (goals - goals.mean(axis=0))).sum()) / spread if spread else 1.0
    return scale, goals.mean(axis=0) - scale * points.mean(axis=0)


def _nearest(copies: np.ndarray, originals: np.ndarray, tolerance: float) -> list[int] | None:
    """One to one."""
    by_start = np.argsort(originals[:, 0, 0], kind="stable")
    starts, free = originals[by_start, 0, 0], np.ones(len(originals), dtype=bool)
    found = []
    for stroke in copies:
        left, right = starts.searchsorted([stroke[0, 0] - tolerance, stroke[0, 0] + tolerance])
        near = by_start[left:right][free[by_start[left:right]]]
        distances = np.abs(originals[near] - stroke).max(axis=(1, 2))
        if not len(near) or distances.min() > tolerance:
            return None
        found.append(int(near[distances.argmin()]))
        free[found[-1]] = False
    return found
