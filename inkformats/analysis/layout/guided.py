"""A page's writing as a trained model groups it. The rules supply what the model has not learnt."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from ..learned import PageVerdict
from .strokes import Strokes
from .words import Text
from .writing import find_writing

# A line that moves on less than this shows no direction, and is taken to be level.
_DIRECTED_MIN_LETTERS = 4.0


def guided_writing(strokes: Strokes, known: np.ndarray, verdict: PageVerdict) -> list[Text]:
    """The strokes for which `known` is true are writing, whatever the model says."""

    @cache
    def by_rules() -> list[Text]:
        return find_writing(strokes, is_written if wordless else known)

    indices, wordless = strokes.sheet.indices, verdict.wordless()
    is_written = known | ~np.isin(indices, list(wordless.drawing if wordless else ()))
    is_loose = ~known & np.isin(indices, list(wordless.beside_words if wordless else ()))
    if wordless is None:
        is_written = np.isin(np.arange(len(indices)), [member for line in by_rules() for member in line.members])
    if not len(written := np.flatnonzero(is_written)):
        return []
    words, lines = verdict.grouping(indices[written].tolist())
    if words is None:
        words = _numbers([word for line in by_rules() for word in line.words], len(indices))[written]
    if lines is None:
        lines = _numbers([line.members for line in by_rules()], len(indices))[written]
    members: dict[int, list[int]] = {}
    rows: dict[int, list[list[int]]] = {}
    loose: dict[int, list[int]] = {}
    for member, word, line in zip(written.tolist(), words.tolist(), lines.tolist(), strict=True):
        if is_loose[member]:
            loose.setdefault(line, []).append(member)
            continue
        # A word stands in the line of its first stroke.
        if word not in members:
            rows.setdefault(line, []).append(members.setdefault(word, []))
        members[word].append(member)
    return [replace(_in_reading_order(strokes, row), loose=loose.get(line, [])) for line, row in rows.items()]


def _numbers(groups: list[list[int]], count: int) -> np.ndarray:
    numbers = len(groups) + np.arange(count)
    for number, group in enumerate(groups):
        numbers[group] = number
    return numbers


def _in_reading_order(strokes: Strokes, words: list[list[int]]) -> Text:
    advance = strokes.advance(sorted(member for word in words for member in word))
    is_directed = strokes.is_ordered and abs(advance) > _DIRECTED_MIN_LETTERS
    degrees = round(math.degrees(np.angle(advance))) if is_directed else 0
    return Text(degrees, sorted(words, key=lambda word: strokes.turned(word, degrees).real.min()))
