"""Seeded splits that keep a writer, and the copies of any ink, in one split."""

import hashlib
import math
from collections.abc import Mapping, Sequence

from ..disjoint_sets import DisjointSets
from ..errors import InkError

SPLITS = ("train", "validation", "test")


def shares_of(split: Sequence[float]) -> dict[str, float]:
    are_numbers = all(isinstance(share, int | float) and 0 <= share < math.inf for share in split)
    if len(split) != len(SPLITS) or not are_numbers or not any(split):
        raise InkError("a split is three shares, for train, validation and test, such as 80, 10 and 10", "bad-setting")
    return dict(zip(SPLITS, map(float, split), strict=True))


def _groups(ties: Sequence[Sequence[str]]) -> list[list[int]]:
    """Files that share a tie, directly or through others."""
    groups = DisjointSets(len(ties))
    first: dict[str, int] = {}
    for number, names in enumerate(ties):
        for name in names:
            groups.join(first.setdefault(name, number), number)
    return groups.members()


def assign(ties: Sequence[Sequence[str]], shares: Mapping[str, float], seed: int) -> list[str]:
    """Each file's split. Every file needs at least one tie."""

    def lot(group: list[int]) -> bytes:
        return hashlib.sha256(f"{seed} {min(name for number in group for name in ties[number])!a}".encode()).digest()

    filled = {name: 0 for name, share in shares.items() if share > 0}
    groups = sorted(_groups(ties), key=lot)
    result = [""] * len(ties)
    for place, group in enumerate(groups):
        empty = [name for name, count in filled.items() if not count]
        open_to = empty if len(empty) >= len(groups) - place else list(filled)
        chosen = min(open_to, key=lambda name: (filled[name] + len(group) / 2) / shares[name])
        filled[chosen] += len(group)
        for number in group:
            result[number] = chosen
    return result
