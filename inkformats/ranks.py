"""Medians and quantiles. numpy's own import its masked arrays, which takes a short command a tenth of its time."""

from collections.abc import Sequence

import numpy as np


def median(values: np.ndarray | Sequence[float]) -> np.ndarray:
    """Along the first axis. There must be values, and no NaN.

    >>> float(median([9, 1, 4, 2]))
    3.0
    """
    array = np.asarray(values)
    middles = [(len(array) - 1) // 2, len(array) // 2]
    return np.asarray(np.partition(array, middles, axis=0)[middles].mean(axis=0))


def quantile(rows: np.ndarray, share: float) -> np.ndarray:
    """Of each row, between its two nearest values.

    >>> quantile(np.array([[0.0, 20.0, 10.0]]), 0.25).tolist()
    [5.0]
    """
    below, part = divmod(share * (rows.shape[1] - 1), 1)
    low, high = np.sort(rows)[:, [int(below), min(int(below) + 1, rows.shape[1] - 1)]].T
    return np.asarray(low + (high - low) * part)
