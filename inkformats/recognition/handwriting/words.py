"""Gives each word of a phrase's texts its strokes."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np

from ...model import Alternate
from .levelling import Writing
from .phrases import Phrase

# As in the layout, a full stop or comma is a word of its own.
_WORDS_AND_STOPS = re.compile(r"\S*[^\s.,]|[.,]+")
_WORDS = re.compile(r"\S+")
# The network places a character up to this many frames from its ink.
_PLACE_ERROR_FRAMES = 1.0
# Only the likeliest texts of a phrase are split into words.
_MOST_TEXTS = 10


class Word(NamedTuple):
    """`strokes` are numbers within the line."""

    text: str
    strokes: tuple[int, ...]


def found_words(writing: Writing, phrase: Phrase, splits_stops: bool) -> tuple[list[Word], dict[Word, float]]:
    """The words of the best text; and the words of all texts, best first, each with its probability."""
    guesses = phrase.guesses[:_MOST_TEXTS]
    splits = [_split(writing, phrase, guess.text, _WORDS_AND_STOPS if splits_stops else _WORDS) for guess in guesses]
    probabilities: dict[Word, float] = defaultdict(float)
    for guess, words in zip(guesses, splits, strict=True):
        for word in words:
            probabilities[word] += guess.probability
    best = splits[0] if splits else []
    return best, {word: probabilities[word] for word in sorted(probabilities, key=lambda word: word not in best)}


def _split(writing: Writing, phrase: Phrase, text: str, pattern: re.Pattern[str]) -> list[Word]:
    """Words that one stroke joins stay together."""
    spans = [each.span() for each in pattern.finditer(text)]
    if len(spans) == 1:
        return [Word(text, tuple(phrase.strokes))]
    places, (order, middles, widths) = phrase.places(text), writing.gaps(phrase.strokes)
    slack = _PLACE_ERROR_FRAMES * phrase.frames.step
    words, first_character, first_stroke = [], 0, 0

    def word(stop_character: int, stop_stroke: int) -> Word:
        strokes = sorted(order[first_stroke:stop_stroke].tolist())
        return Word(text[first_character:stop_character], tuple(strokes))

    for (_, end), (start, _) in pairwise(spans):
        reach = np.maximum(widths, 0) / 2 + slack
        is_between = (middles + reach >= places[end - 1]) & (middles - reach <= places[start])
        is_between[:first_stroke] = False
        if is_between.any():
            gap = int(np.where(is_between, widths, -np.inf).argmax())
            words.append(word(end, gap + 1))
            first_character, first_stroke = start, gap + 1
    return [*words, word(len(text), len(order))]


def given_words(writing: Writing, phrase: Phrase, words: Sequence[Sequence[int]]) -> list[list[Alternate]]:
    """The alternates of each of `words`, which lie in the phrase.

    A word that the best text gives no character stays unread, so that the words spell their line.
    """
    found: list[dict[str, float]] = [defaultdict(float) for _ in words]
    for guess in phrase.guesses[:_MOST_TEXTS] if words else ():
        for texts, text in zip(found, _shared_out(writing, phrase, guess.text, words), strict=True):
            texts[text.replace(" ", "")] += guess.probability
    return [[Alternate(*each) for each in texts.items() if each[0]] if any(list(texts)[:1]) else [] for texts in found]


def _shared_out(writing: Writing, phrase: Phrase, text: str, words: Sequence[Sequence[int]]) -> list[str]:
    """The part of the text for each word: the one found on just its strokes, or else the characters nearest to it."""
    if len(words) == 1:
        return [text]
    texts = {word.strokes: word.text for word in _split(writing, phrase, text, _WORDS_AND_STOPS)}
    if texts.keys() == {tuple(sorted(word)) for word in words}:
        return [texts[tuple(sorted(word))] for word in words]
    extents = [writing.extents[list(word)] for word in words]
    starts, ends = np.array([(each[:, 0].min(), each[:, 1].max()) for each in extents]).T
    x = phrase.places(text)[:, None]
    owners = np.maximum(starts - x, x - ends).argmin(axis=1)
    return ["".join(compress(text, owners == number)) for number in range(len(words))]
