"""Runs of steps."""

import numpy as np

# A break of fewer steps does not end a run.
_SHORTEST_BREAK_STEPS = 3


def runs_of(flags: np.ndarray, shortest: int = _SHORTEST_BREAK_STEPS) -> list[tuple[int, int]]:
    """The start and stop of each run of true steps. Short breaks in a run are noise."""
    padded = np.zeros(len(flags) + 2, dtype=bool)
    padded[1:-1] = flags
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    runs: list[tuple[int, int]] = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        if runs and start - runs[-1][1] < shortest:
            start = runs.pop()[0]
        runs.append((start, stop))
    return runs
