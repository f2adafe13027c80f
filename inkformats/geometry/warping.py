"""Dynamic time warping of many pairs at once."""

import numpy as np


def warped_costs(costs: np.ndarray, band: int) -> np.ndarray:
    """From (n, n, ...) costs of matching point i with point j, the mean cost along each best path within the band.

    A diagonal step counts twice, so that every path has the same weight.
    """
    count = len(costs)
    last = np.full((count + 1, *costs.shape[2:]), np.inf, dtype=costs.dtype)
    last[0] = 0
    for row in range(count):
        start, stop = max(row - band, 0), min(row + band + 1, count)
        own = costs[row, start:stop]
        entered = np.minimum(last[start + 1 : stop + 1], last[start:stop] + own) + own
        # Steps along the row are a running minimum, once the costs so far are taken out.
        sums = np.cumsum(own, axis=0)
        last = np.full_like(last, np.inf)
        last[start + 1 : stop + 1] = np.minimum.accumulate(entered - sums, axis=0) + sums
    result: np.ndarray = last[count] / (2 * count)
    return result
