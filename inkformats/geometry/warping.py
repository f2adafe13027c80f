"""Dynamic time warping of many pairs at once."""

from itertools import pairwise

import numpy as np

# From this many pairs on, a loop over whole rows is quicker than numpy's `accumulate`, which goes pair by pair.
_MANY_PAIRS = 300


def warped_costs(costs: np.ndarray, band: int) -> np.ndarray:
    """From (n, n, ...) costs of matching point i with point j, the mean cost along each best path within the band.

    A diagonal step counts twice, so that every path has the same weight.
    """
    count = len(costs)
    last = np.full((count + 1, *costs.shape[2:]), np.inf, dtype=costs.dtype)
    last[0] = 0
    for row in range(count):
        start, stop = max(row - band, 0), min(row + band + 1, count)
        own = np.ascontiguousarray(costs[row, start:stop])
        entered = np.minimum(last[start + 1 : stop + 1], last[start:stop] + own) + own
        # Steps along the row are a running minimum, once the costs so far are taken out.
        sums = _running(np.add, own)
        last[start] = np.inf
        last[start + 1 : stop + 1] = _running(np.minimum, entered - sums) + sums
    result: np.ndarray = last[count] / (2 * count)
    return result


def _running(step: np.ufunc, rows: np.ndarray) -> np.ndarray:
    if rows[0].size < _MANY_PAIRS:
        return step.accumulate(rows)
    result = rows.copy()
    for last, row in pairwise(result):
        step(last, row, out=row)
    return result
