"""Joins strokes into words and lines, from the odds that pairs of them belong together."""

import heapq

import numpy as np

from ..disjoint_sets import DisjointSets

# No one pair outvotes more than a few doubtful ones.
_SUREST_LOG_ODDS = 5.0


def join(groups: np.ndarray, pairs: np.ndarray, log_odds: np.ndarray) -> np.ndarray:
    """Merges groups, the surest first, while the pairs between two of them are for it on the whole.

    `groups` gives each stroke a number below the count of strokes. Returns such numbers for the merged groups.
    """
    votes: list[dict[int, float]] = [{} for _ in groups]
    ones, others = groups[pairs].tolist()
    for one, other, vote in zip(ones, others, log_odds.clip(-_SUREST_LOG_ODDS, _SUREST_LOG_ODDS).tolist(), strict=True):
        if one != other:
            votes[one][other] = votes[other][one] = votes[one].get(other, 0.0) + vote
    queue = [
        (-vote, one, other) for one, own in enumerate(votes) for other, vote in own.items() if vote > 0 and one < other
    ]
    heapq.heapify(queue)
    merged = DisjointSets(len(groups))
    while queue:
        against, kept, gone = heapq.heappop(queue)
        if votes[kept].get(gone) != -against:
            continue
        if len(votes[kept]) < len(votes[gone]):
            kept, gone = gone, kept
        merged.join(kept, gone)
        del votes[kept][gone], votes[gone][kept]
        for third, vote in votes[gone].items():
            del votes[third][gone]
            total = votes[kept][third] = votes[third][kept] = votes[kept].get(third, 0.0) + vote
            if total > 0:
                heapq.heappush(queue, (-total, kept, third))
        votes[gone] = {}
    numbers = np.empty(len(groups), dtype=np.intp)
    for number, members in enumerate(merged.members()):
        numbers[members] = number
    return numbers[groups]
