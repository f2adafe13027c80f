"""Our own method: what the symbol looks like, and how it was drawn."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...geometry.direction_map import blurred, direction_map, even_steps, unit
from ...geometry.polylines import resample
from ...geometry.warping import warped_costs

# The maps of a symbol's look: cells along a side, the blur in cells, and the turns that are tried, in radians.
CELLS, BLUR, TURNS = 7, 0.8, (0.0, -0.2, 0.2)
# The pen's path: its points, and by how many of them warping may shift it.
PATH_POINTS, BAND = 32, 8
# How far a symbol's proportions are evened out, and the least width that a line is taken to have.
EVENING, THINNEST = 0.6, 0.3
# The weight of stroke ends beside lines in the look, and of headings and pen lifts beside places in the path.
ENDS_WEIGHT, HEADING_WEIGHT, LIFT_WEIGHT = 0.25, 0.35, 0.4
# Past the cap a path was drawn in another order or direction, and says no more about the shape.
PATH_WEIGHT, PATH_CAP = 1.0, 0.55
# Paths are compared for only this many templates, the nearest by look.
_SHORTLIST = 256
# The ink is cut into about this many steps, and scaled by this many of its standard deviations.
_STEPS = 64
_DEVIATIONS = 2
# In mean steps: a shorter step is a dot, and weighs this much.
_DOT_MAX_STEP = 0.5
_DOT_WEIGHT = 1.5
# The ends of strokes are blurred this many times as much as lines.
_ENDS_BLUR_FACTOR = 1.5


class _Features(NamedTuple):
    """`path` has a row for each point: place, heading, and whether the pen is lifted."""

    looks: np.ndarray
    path: np.ndarray


def _features(strokes: Sequence[np.ndarray], turns: Sequence[float]) -> _Features:
    places, steps = even_steps(strokes, _STEPS)
    # A dot has no length, but counts.
    lengths = np.abs(steps)
    is_dot = lengths < _DOT_MAX_STEP * lengths.mean()
    weights = np.maximum(lengths, _DOT_WEIGHT * lengths.mean() * is_dot) + 1e-300
    centre = np.average(places, weights=weights)
    spread = np.sqrt(
        [np.average(part**2, weights=weights) for part in ((places - centre).real, (places - centre).imag)]
    )
    widest = spread.max() or 1.0
    scale = _DEVIATIONS * widest * np.maximum(spread / widest, THINNEST) ** EVENING

    def fitted(points: np.ndarray) -> np.ndarray:
        return points.real / scale[0] + 1j * (points.imag / scale[1])

    ends = np.concatenate([stroke[[0, -1]] for stroke in strokes]) @ np.array([1, 1j])
    places, steps, ends = fitted(places - centre), fitted(steps), fitted(ends - centre)
    looks = [
        np.concatenate(
            [
                direction_map(places * turn, steps * turn, CELLS, BLUR),
                ENDS_WEIGHT
                * unit(blurred(ends * turn, np.ones((len(ends), 1)), CELLS, _ENDS_BLUR_FACTOR * BLUR).ravel()),
            ]
        )
        for turn in np.exp(1j * np.array(turns))
    ]
    return _Features(
        np.array(looks, dtype=np.float32), _path([fitted(stroke @ np.array([1, 1j]) - centre) for stroke in strokes])
    )


def _path(strokes: Sequence[np.ndarray]) -> np.ndarray:
    points = np.concatenate(strokes)
    numbers = np.repeat(np.arange(len(strokes)), list(map(len, strokes)))
    even = resample(np.column_stack([points.real, points.imag, numbers]), PATH_POINTS)
    heading = np.gradient(even[:, :2], axis=0)
    heading /= np.maximum(np.hypot(*heading.T), 1e-12)[:, None]
    lifted = np.abs(even[:, 2] - even[:, 2].round()) > 1e-9
    return np.column_stack([even[:, :2], HEADING_WEIGHT * heading, LIFT_WEIGHT * lifted]).astype(np.float32)


class Default:
    least_score = 0.625

    def __init__(self) -> None:
        self._templates: list[_Features] = []
        self._stacked: _Features | None = None

    def add(self, strokes: Sequence[np.ndarray]) -> None:
        self._templates.append(_features(strokes, TURNS[:1]))
        self._stacked = None

    def scores(self, strokes: Sequence[np.ndarray]) -> np.ndarray:
        """For each template, from 0 to 1."""
        if self._stacked is None:
            self._stacked = _Features(
                *map(np.array, zip(*((each.looks[0], each.path) for each in self._templates), strict=True))
            )
        own, known = _features(strokes, TURNS), self._stacked
        by_look = _distances(own.looks, known.looks).min(axis=0)
        near = np.argsort(by_look, kind="stable")[:_SHORTLIST]
        costs = _distances(own.path, known.path[near].transpose(1, 0, 2).reshape(-1, own.path.shape[1]))
        by_path = np.full(len(by_look), np.inf)
        by_path[near] = warped_costs(costs.reshape(PATH_POINTS, PATH_POINTS, -1), BAND)
        return np.maximum(1 - (by_look + PATH_WEIGHT * PATH_CAP * np.tanh(by_path / PATH_CAP)) / 2, 0)


def _distances(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.sqrt(np.maximum(squares, 0, out=squares), out=squares)
