"""Picks, by their outlines alone, the few characters that deserve a closer look."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .shapes import boxed, outline

# A whole character is likelier than the start of another that looks the same.
_UNFINISHED_WEIGHT = 0.8
# Added to the distance between outlines, for the share by which the numbers of strokes differ.
_STROKE_COUNT_WEIGHT = 0.25
# This bounds memory.
_OUTLINES_AT_ONCE = 512


class Candidate(NamedTuple):
    """The first `strokes` strokes of character `number`. Its confidence is to be multiplied by `weight`."""

    number: int
    strokes: int
    weight: float


class FirstPass:
    def __init__(self, characters: Sequence[np.ndarray]):
        self._characters = characters
        self._counts = np.array([len(points) for points in characters])
        self._outlines = np.array([outline(boxed(points)) for points in characters])
        self._starts: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    def candidates(self, points: np.ndarray, wanted: int, unfinished: bool | None) -> list[Candidate]:
        """Returns the nearest whole characters and, unless `unfinished` is False, the nearest starts of longer ones."""
        count, own = len(points), outline(points)
        count_cost = _STROKE_COUNT_WEIGHT * np.abs(self._counts - count) / np.maximum(self._counts, count)
        unlike = 1 - self._outlines @ own + count_cost
        found = [Candidate(n, int(self._counts[n]), 1.0) for n in np.argsort(unlike, kind="stable")[:wanted].tolist()]
        if unfinished is not False and count < self._counts.max():
            longer, outlines = self._starts_of(count)
            nearest = longer[np.argsort(-(outlines @ own), kind="stable")[: wanted if unfinished else wanted // 2]]
            found += [Candidate(n, count, 1.0 if unfinished else _UNFINISHED_WEIGHT) for n in nearest.tolist()]
        return found

    def _starts_of(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Returns the characters of more than `count` strokes, and the outlines of their first `count`."""
        if count not in self._starts:
            longer = np.flatnonzero(self._counts > count)
            parts = np.array_split(longer, len(longer) // _OUTLINES_AT_ONCE + 1)
            outlines = [outline(boxed(np.array([self._characters[n][:count] for n in part]))) for part in parts]
            self._starts[count] = longer, np.concatenate(outlines)
        return self._starts[count]
