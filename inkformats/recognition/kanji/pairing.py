"""The careful pairing of strokes on which a writer may be blamed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from .characters import Radical
from .matchers import Strokes, combined
from .matching import REVERSAL, aligned, fit, mapped, stroke_matrices

# How much better a pairing must be for each break in the order that it blames on the writer.
ORDER_DOUBT = 0.05
# The cost of moving a radical, for each of its strokes, as a share of the distance.
_SHIFT_PRICE = 0.15

_ALIGNMENT_ROUNDS = 3
# A stroke is backwards if the cosine between its direction and the reference's is below this.
_BACKWARDS_COSINE = -0.35


class Pairing(NamedTuple):
    """By reference stroke: the `written` one, its distance with each radical moved home, and whether it is reversed."""

    written: dict[int, int]
    distances: dict[int, float]
    backwards: set[int]
    cost: float


def pair(points: np.ndarray, times: np.ndarray, reference: Strokes, radicals: Sequence[Radical]) -> Pairing:
    """From several first guesses, since a missing stroke or a stray radical upsets the box."""
    count = min(len(points), len(reference.points))
    starts = [
        points,
        *(
            mapped(points, fit(points[part], reference.points[part], np.ones(count)))
            for part in (slice(count), slice(-count, None))
        ),
    ]
    tried = []
    for start in starts:
        moved = aligned(points, reference.points, _ALIGNMENT_ROUNDS, start)[0]
        tried.append(_refined(moved, times, reference, radicals, _paired(moved, times, reference).written))
    if len(points) == len(reference.points):
        tried.append(_refined(starts[1], times, reference, radicals, {number: number for number in range(count)}))
    return min(tried, key=lambda each: each.cost)


def _refined(
    points: np.ndarray, times: np.ndarray, reference: Strokes, radicals: Sequence[Radical], written: dict[int, int]
) -> Pairing:
    """Move each of the reference's radicals to where the writer put it, and pair again."""
    shifted, price = reference.points.copy(), 0.0
    for radical in radicals:
        if len(own := [stroke for stroke in radical.strokes if stroke in written]) > 1:
            offsets = (points[[written[stroke] for stroke in own]] - reference.points[own]).mean(axis=1)
            shift = np.median(offsets.real) + 1j * np.median(offsets.imag)
            shifted[list(radical.strokes)] += shift
            price += _SHIFT_PRICE * abs(shift) * len(own)
    found = _paired(points, times, Strokes.of(shifted, reference.times))
    return found._replace(cost=found.cost + price)


def _paired(points: np.ndarray, times: np.ndarray, reference: Strokes) -> Pairing:
    forward, backward = stroke_matrices([(points, reference)], times, combined)[0]
    costs = np.minimum(forward, backward + REVERSAL)
    rows, columns = linear_sum_assignment(costs)
    written = dict(sorted(zip(columns.tolist(), rows.tolist(), strict=True)))

    def cost_of(pairs: dict[int, int]) -> float:
        return (
            float(costs[list(pairs.values()), list(pairs)].sum())
            + ORDER_DOUBT * (np.diff(list(pairs.values())) < 0).sum()
        )

    # Give the writer the benefit of the doubt: undo each exchange that gains too little.
    for one in written:
        for other in written:
            if one < other and written[one] > written[other]:
                written = min(written, written | {one: written[other], other: written[one]}, key=cost_of)
    written = min(_in_order(costs), written, key=cost_of)
    turns = (points[:, -1] - points[:, 0])[:, None] * np.conj(reference.points[:, -1] - reference.points[:, 0])
    backwards = {
        n
        for n, w in written.items()
        if backward[w, n] < forward[w, n] and turns[w, n].real < _BACKWARDS_COSINE * abs(turns[w, n])
    }
    return Pairing(
        written, {n: float(min(forward[w, n], backward[w, n])) for n, w in written.items()}, backwards, cost_of(written)
    )


def _in_order(costs: np.ndarray) -> dict[int, int]:
    """The best pairing that keeps the order, and uses all strokes of the side that has fewer."""
    table = costs if len(costs) <= costs.shape[1] else costs.T
    totals = table.copy()
    for row in range(1, len(table)):
        totals[row] += np.append(np.inf, np.minimum.accumulate(totals[row - 1])[:-1])
    pairs, stop = [], table.shape[1]
    for row in reversed(range(len(table))):
        stop = int(totals[row, :stop].argmin())
        pairs.append((stop, row) if table is costs else (row, stop))
    return dict(sorted(pairs))
