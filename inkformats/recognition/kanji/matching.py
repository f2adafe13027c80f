"""Pairs written strokes with a reference's, and builds the confidence of radicals and characters on that."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import linear_sum_assignment

from .characters import Radical
from .matchers import Matcher, Strokes

# Distances: beyond which strokes have nothing in common; the price of a reversal; where confidence falls to 1/e.
FAR, REVERSAL, SCALE = 0.45, 0.03, 0.2
# The share of its confidence that a radical loses if all its strokes are out of order.
ORDER_PENALTY = 0.12
# How strongly an alignment resists stretching and slanting. A shift is all but free.
STIFFNESS = 0.012
_SHIFT_STIFFNESS = 1e-9
# The parts of a character's confidence: the number of its radicals, their boxes, and their strokes.
COUNT_WEIGHT, POSITION_WEIGHT, RADICAL_WEIGHT = 0.05, 0.1, 0.85
SCORE_DECIMALS = 4
# The points of a stroke by which a rough distance is taken.
_KEY_POINTS = [0, 4, 7, 11]
# In a rough distance, the weight of a difference in the line from a stroke's start to its end.
_CHORD_WEIGHT = 0.5
# The share of FAR within which strokes get a closer look.
_NEAR_SHARE = 0.8
# A squared distance. It keeps one perfect pair from deciding the whole alignment.
_ALIGNMENT_SOFTENING = 0.01


def rough_costs(points: np.ndarray, reference: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """By a few points of each stroke: the distances, and whether the reversed stroke is the nearer."""
    ours, theirs = points[:, None, _KEY_POINTS], reference[:, _KEY_POINTS]
    forward, backward = (
        (np.abs(apart := each - theirs).sum(axis=2) + _CHORD_WEIGHT * np.abs(apart[..., 0] - apart[..., -1]))
        / len(_KEY_POINTS)
        for each in (ours, ours[..., ::-1])
    )
    return np.minimum(np.minimum(forward, backward + REVERSAL), FAR), backward + REVERSAL < forward


def fit(source: np.ndarray, target: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The affine map that brings paired strokes near and changes them little, as complex factors of x, y and 1."""
    columns = np.stack([source.real, source.imag, np.ones(source.shape)], axis=2).reshape(-1, 3)
    weighted = columns.T * np.repeat(weights / (weights.sum() * source.shape[1]), source.shape[1])
    change = np.linalg.solve(
        weighted @ columns + np.diag([STIFFNESS, STIFFNESS, _SHIFT_STIFFNESS]), weighted @ (target - source).ravel()
    )
    result: np.ndarray = change + np.array([1, 1j, 0])
    return result


def mapped(points: np.ndarray, factors: np.ndarray) -> np.ndarray:
    return points.real * factors[0] + points.imag * factors[1] + factors[2]


def aligned(
    points: np.ndarray, reference: np.ndarray, rounds: int = 1, start: np.ndarray | None = None
) -> tuple[np.ndarray, float]:
    """The points with the writer's proportions and slant taken out, and their mean rough distance."""
    moved = points if start is None else start
    for remaining in range(rounds, -1, -1):
        costs, is_reversed = rough_costs(moved, reference)
        rows, columns = linear_sum_assignment(costs)
        if remaining:
            own = np.where(is_reversed[rows, columns, None], points[rows, ::-1], points[rows])
            moved = mapped(points, fit(own, reference[columns], 1 / (_ALIGNMENT_SOFTENING + costs[rows, columns] ** 2)))
    most = max(costs.shape)
    return moved, float(costs[rows, columns].sum() + FAR * (most - len(rows))) / most


def stroke_matrices(
    pairs: Sequence[tuple[np.ndarray, Strokes]], times: np.ndarray, matcher: Matcher
) -> list[np.ndarray]:
    """For each of (aligned points, reference), a (2, written, reference) array of distances: as drawn, and reversed."""
    written = Strokes.of(
        np.concatenate([each for points, _ in pairs for each in (points, points[:, ::-1])]),
        np.tile(np.concatenate([times, 1 - times[:, ::-1]]), (len(pairs), 1)),
    )
    references = Strokes(*map(np.concatenate, zip(*(reference for _, reference in pairs), strict=True)))
    matrices, places, rows, columns, first = [], [], [], [], 0
    for number, (points, reference) in enumerate(pairs):
        matrices.append(np.full((2, len(points), len(reference.points)), FAR))
        # Strokes that lie far apart need no closer look.
        near = np.nonzero(
            np.broadcast_to(rough_costs(points, reference.points)[0] < _NEAR_SHARE * FAR, matrices[-1].shape)
        )
        places.append(near)
        rows.append((2 * number + near[0]) * len(points) + near[1])
        columns.append(first + near[2])
        first += len(reference.points)
    distances = matcher(written.take(np.concatenate(rows)), references.take(np.concatenate(columns)))
    for matrix, near, own in zip(matrices, places, np.split(distances, np.cumsum(list(map(len, rows)))), strict=False):
        matrix[near] = np.minimum(own, FAR)
    return matrices


@dataclass(frozen=True)
class Match:
    """`written` gives, for each reference stroke that has one, the written stroke."""

    written: dict[int, int]
    confidence: float


def box_of(points: np.ndarray) -> np.ndarray:
    return np.array([points.real.min() + 1j * points.imag.min(), points.real.max() + 1j * points.imag.max()])


def match(points: np.ndarray, reference: np.ndarray, radicals: Sequence[Radical], matrix: np.ndarray) -> Match:
    costs = np.minimum(matrix[0], matrix[1] + REVERSAL)
    rows, columns = linear_sum_assignment(costs)
    written = dict(zip(columns.tolist(), rows.tolist(), strict=True))
    likeness = np.exp(-costs / SCALE)
    confidences, positions, sizes = [], [], []
    for radical in radicals:
        own = [stroke for stroke in radical.strokes if stroke < len(reference)]
        found = [stroke for stroke in own if stroke in written]
        sizes += [len(own)] if own else []
        if found:
            theirs = [written[stroke] for stroke in found]
            disorder = sum(later < earlier for earlier, later in pairwise(theirs)) / len(found)
            confidences.append(likeness[theirs, found].sum() * (1 - ORDER_PENALTY * disorder))
            positions.append(len(own) * np.exp(-np.abs(box_of(points[theirs]) - box_of(reference[own])).mean() / SCALE))
    # Missing and extra strokes have no confidence, and weigh on all.
    most = max(len(points), len(reference))
    total = (
        COUNT_WEIGHT * len(confidences) / len(sizes)
        + (POSITION_WEIGHT * sum(positions) + RADICAL_WEIGHT * sum(confidences)) / most
    )
    return Match(written, float(total))
