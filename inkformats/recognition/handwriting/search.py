"""Finds the likely texts in the network's frames.

The network was trained by connectionist temporal classification (CTC): a text comes from one character for each frame,
by merging repeats and then dropping blanks. The search is the prefix beam search of Hannun and others, 2014.
"""

import heapq
import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from .network import Frames

# What a text is worth apart from the ink, as a logarithm; the flag says whether it is whole. -inf forbids it.
Merit = Callable[[str, bool], float]
_SMALLEST = 1e-300


class Effort(NamedTuple):
    """The search keeps `texts` texts. In each frame it tries at most `characters`, none below `least_probability`."""

    texts: int
    characters: int
    least_probability: float


def likely_texts(frames: Frames, merit: Merit, effort: Effort) -> list[str]:
    """The best first. None is empty, or has a space at either end."""
    merit = cache(merit)
    # For each text, the probability of the frames so far if the last was blank, and if it was the last character.
    beam = {"": (1.0, 0.0)}
    for row, characters in zip(frames.probabilities, _tried(frames, effort), strict=True):
        longer = _extended(beam, float(row[0]), characters)
        worth = {text: math.log(sum(ways) + _SMALLEST) + merit(text, False) for text, ways in longer.items()}
        best = heapq.nlargest(effort.texts, (text for text in worth if worth[text] > -math.inf), key=worth.__getitem__)
        # Scaled, or the probabilities of a long line would all become 0.
        scale = max((sum(longer[text]) for text in best), default=0.0) or 1.0
        beam = {text: (longer[text][0] / scale, longer[text][1] / scale) for text in best}
    totals: dict[str, float] = {}
    for text, ways in beam.items():
        totals[text.strip()] = totals.get(text.strip(), 0.0) + sum(ways)
    worth = {text: math.log(total + _SMALLEST) + merit(text, True) for text, total in totals.items() if text}
    return sorted((text for text in worth if worth[text] > -math.inf), key=lambda text: -worth[text])


def _tried(frames: Frames, effort: Effort) -> list[list[tuple[str, float]]]:
    """For each frame, the characters worth trying with their probabilities."""
    tried: list[list[tuple[str, float]]] = [[] for _ in range(len(frames))]
    rows, columns = np.nonzero(frames.probabilities[:, 1:] > effort.least_probability)
    values = frames.probabilities[rows, columns + 1]
    order = np.argsort(-values, kind="stable")
    for row, column, value in zip(rows[order].tolist(), columns[order].tolist(), values[order].tolist(), strict=True):
        if len(tried[row]) < effort.characters:
            tried[row].append((frames.characters[column + 1], value))
    return tried


def _extended(
    beam: dict[str, tuple[float, float]], blank: float, characters: list[tuple[str, float]]
) -> dict[str, list[float]]:
    """The texts after one more frame."""
    longer = {text: [(after_blank + after_last) * blank, 0.0] for text, (after_blank, after_last) in beam.items()}
    for text, (after_blank, after_last) in beam.items():
        last = text[-1:] or " "
        for character, probability in characters:
            if character == last == " ":
                longer[text][0] += (after_blank + after_last) * probability
            elif character == last:
                longer[text][1] += after_last * probability
                longer.setdefault(text + character, [0.0, 0.0])[1] += after_blank * probability
            else:
                longer.setdefault(text + character, [0.0, 0.0])[1] += (after_blank + after_last) * probability
    return longer
