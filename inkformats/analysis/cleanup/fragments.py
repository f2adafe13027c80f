"""The spatial index: which steps of one stroke pass near which of another."""

from typing import NamedTuple

import numpy as np

from ...geometry.box_index import near_pairs
from ...geometry.polylines import complex_crossings
from .pieces import Piece

# With fewer pairs of steps, comparing them all is quicker than an index.
_ALL_PAIRS = 20000
# Headings are parallel if the cosine between them is above this.
PARALLEL = 0.75
# A stroke goes on from another if it turns by less than this. Directions are taken over a few steps at each end.
_MAX_TURN_RADIANS = 1.4
_END_STEPS = 3
# Costs of a joint, in word heights like its gap: for each radian of turn, and for reversing a stroke.
_TURN_COST = 0.02
_REVERSAL_COST = 0.02
# Averaging, in word heights: how far ahead or behind a point still lies beside another, and the least shift made.
_BESIDE_REACH = 0.02
_MIN_SHIFT = 0.004
_EASING_WEIGHTS = (0.25, 0.5, 0.25)


class Passes(NamedTuple):
    """A row for each near pair of steps. `agreement` is the cosine between their headings."""

    ours: np.ndarray
    theirs: np.ndarray
    distance: np.ndarray
    agreement: np.ndarray

    def where(self, wanted: np.ndarray) -> "Passes":
        rows = wanted.nonzero()[0]
        return Passes(self.ours[rows], self.theirs[rows], self.distance[rows], self.agreement[rows])

    def nearest(self, count: int) -> np.ndarray:
        """For each of our steps the nearest of theirs, or -1."""
        order, found = (-self.distance).argsort(kind="stable"), np.full(count, -1)
        found[self.ours[order]] = self.theirs[order]
        return found


def as_columns(path: np.ndarray) -> np.ndarray:
    return np.array([path.real, path.imag]).T


def cuts(one: Piece, other: Piece) -> int:
    """How often they cross."""
    return complex_crossings(one.path, other.path)


def are_near(one: Piece, other: Piece, reach: float) -> bool:
    a, b = one.box, other.box
    return a[0] - reach < b[2] and b[0] - reach < a[2] and a[1] - reach < b[3] and b[1] - reach < a[3]


def continuation(host: Piece, added: Piece, reach: float) -> tuple[bool, bool] | None:
    """If a stroke goes on from an end of the host: whether that is the host's last point, and its own first."""
    costs = {}
    for at_last in (True, False):
        for from_first in (True, False):
            ours, theirs = host.path[:: -1 if at_last else 1], added.path[:: 1 if from_first else -1]
            if (gap := abs(ours[0] - theirs[0])) >= reach:
                continue
            turn = np.angle((theirs[:_END_STEPS][-1] - theirs[0]) * np.conj(ours[0] - ours[:_END_STEPS][-1]))
            if abs(turn) < _MAX_TURN_RADIANS:
                costs[at_last, from_first] = gap + _TURN_COST * abs(turn) + _REVERSAL_COST * (at_last != from_first)
    return min(costs, key=costs.__getitem__, default=None)


def passes(one: Piece, other: Piece, reach: float) -> Passes:
    return passes_at(one, other, *near_steps(one, other, reach))


def passes_at(one: Piece, other: Piece, ours: np.ndarray, theirs: np.ndarray) -> Passes:
    distance = np.abs(one.path[ours] - other.path[theirs])
    return Passes(ours, theirs, distance, (one.headings[ours] / other.headings[theirs]).real)


def near_steps(one: Piece, other: Piece, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """The steps of the one and of the other, pair by pair, that lie within `reach`."""
    first, second = one.path, other.path
    if len(first) * len(second) < _ALL_PAIRS:
        cells = (np.abs(first[:, None] - second) <= reach).ravel().nonzero()[0]
        ours = cells // len(second)
        return ours, cells - ours * len(second)
    ours, theirs = near_pairs(as_columns(first), as_columns(second), reach).T
    return ours, theirs


def averaged(piece: Piece, others: np.ndarray, reach: float, frame: complex) -> Piece:
    """Move its points sideways to the middle of the other passes beside them, easing in and out."""
    apart = others - piece.points[:, None]
    headings = np.exp(1j * np.angle(np.gradient(piece.points))) if len(piece.points) > 1 else np.ones(1)
    sideways = apart / headings[:, None]
    beside = (np.abs(sideways.imag) < reach) & (np.abs(sideways.real) < _BESIDE_REACH)
    shifts = (sideways.imag * beside).sum(axis=1) / np.maximum(beside.sum(axis=1), 1) / 2 * 1j * headings
    eased = np.convolve(shifts, _EASING_WEIGHTS)[1:-1] * beside.any(axis=1)
    return piece.moved(np.where(np.abs(eased) > _MIN_SHIFT, piece.points + eased, piece.points), frame)
