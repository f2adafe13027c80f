"""The size of writing, from the ups and downs of the pen. These are the same wherever a writer lifts it."""

from collections.abc import Sequence

import numpy as np

# A run shows the rhythm if it has this many strokes, and this share of its way leads in one direction.
_FEWEST_STROKES, _LEAST_ONWARD_SHARE = 4, 0.6
_FEWEST_SWINGS = 40
# A swing is one move up or down. By length, those at this quantile are the stems of tall letters.
_STEM_QUANTILE, _STEM_LETTERS = 0.8, 1.65
# The pitch is how far the writing moves on with each swing. A swing under this share of a stem is a wobble.
_PITCH_LETTERS, _SWING_MIN_STEMS = 0.7, 0.23
# Height and pitch count alike, so that wide spacing makes the unit larger and cramped writing smaller.
_PITCH_WEIGHT = 0.5


def size_by_rhythm(points: np.ndarray, runs: Sequence[Sequence[int]]) -> float | None:
    """The height of a letter in the units of `points`, or None if the runs hold too little writing to tell."""
    swings, way = [np.empty(0)], 0.0
    for run in runs:
        if len(run) >= _FEWEST_STROKES:
            steps = np.diff(points[run].mean(axis=1))
            if abs(onward := steps.sum()) > _LEAST_ONWARD_SHARE * np.abs(steps).sum():
                swings.append(_swings((points[run] * onward.conjugate()).imag / abs(onward)))
                way += abs(onward) * len(run) / len(steps)
    heights = np.sort(np.concatenate(swings))
    if len(heights) < _FEWEST_SWINGS:
        return None
    stem = heights[np.cumsum(heights).searchsorted(heights.sum() * _STEM_QUANTILE)]
    count = np.count_nonzero(heights > _SWING_MIN_STEMS * stem)
    if count < _FEWEST_SWINGS:
        return None
    return float((stem / _STEM_LETTERS) ** (1 - _PITCH_WEIGHT) * (way / count / _PITCH_LETTERS) ** _PITCH_WEIGHT)


def _swings(y: np.ndarray) -> np.ndarray:
    """The height of each move up or down. `y` has a row for each stroke."""
    rises = np.diff(y)
    starts = np.ones(rises.shape, dtype=bool)
    starts[:, 1:] = (rises[:, 1:] > 0) != (rises[:, :-1] > 0)
    return np.asarray(np.abs(np.add.reduceat(rises.ravel(), np.flatnonzero(starts))))
