"""How likely a word is in a language: by a list of word frequencies, or else by its spelling."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import accumulate

# Each letter is predicted from the three before it.
_CONTEXT_LETTERS = 3
# How many sightings a context needs to be trusted as much as the shorter one.
_TRUST_SIGHTINGS = 20
# The probability of a letter that no word of the language has.
_FOREIGN_LETTER = 1e-7
_EDGE = " "
_AFTER_ALL_LETTERS = "\U0010ffff"


class Spelling:
    """Which letters follow which in some words. It makes a name such as "Marlow" likelier than "Mqrlxw"."""

    def __init__(self, words: Sequence[str]):
        text = (_EDGE * _CONTEXT_LETTERS).join(["", *words, ""])
        size = _CONTEXT_LETTERS + 1
        longest = Counter(text[start : start + size] for start in range(len(text) - _CONTEXT_LETTERS))
        self._runs: Counter[str] = Counter()
        self._contexts: Counter[str] = Counter()
        for run, count in longest.items():
            if not run.endswith(_EDGE * 2):
                for start in range(size):
                    self._runs[run[start:]] += count
                    self._contexts[run[start:-1]] += count

    def after(self, start: str, letter: str) -> float:
        """The probability of a letter, or of _EDGE for the end, in a word that starts so."""
        context = start.rjust(_CONTEXT_LETTERS, _EDGE)[-_CONTEXT_LETTERS:]
        probability = _FOREIGN_LETTER
        for length in range(_CONTEXT_LETTERS + 1):
            known = context[_CONTEXT_LETTERS - length :]
            sightings = self._runs[known + letter] + _TRUST_SIGHTINGS * probability
            probability = sightings / (self._contexts[known] + _TRUST_SIGHTINGS)
        return probability

    def of(self, word: str, is_whole: bool) -> float:
        letters = word + _EDGE if is_whole else word
        return math.prod(self.after(word[:place], letter) for place, letter in enumerate(letters))


class Vocabulary:
    """`frequencies` are those of words in lower case. `unlisted_share` of all words are taken to be outside them."""

    def __init__(self, frequencies: Mapping[str, float], spelling: Spelling, unlisted_share: float):
        self._words = sorted(frequencies)
        self._totals = [0.0, *accumulate(map(frequencies.__getitem__, self._words))]
        self._spelling, self._unlisted_share = spelling, unlisted_share

    def probability(self, word: str, is_whole: bool) -> float:
        """That of this word, or unless `is_whole` that of all words which start so."""
        first = bisect_left(self._words, word)
        stop = bisect_left(self._words, word + ("\0" if is_whole else _AFTER_ALL_LETTERS), first)
        listed = (self._totals[stop] - self._totals[first]) / self._totals[-1]
        return (1 - self._unlisted_share) * listed + self._unlisted_share * self._spelling.of(word, is_whole)
