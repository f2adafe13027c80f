"""What a hint allows a text to be, while it is still being spelled out."""

import math
from bisect import bisect_left
from functools import lru_cache

from ...analysis.hints.hint import FACTOIDS, Hint

_CACHED_TEXTS = 100_000


class Expectation:
    """A text is expected if it fits the hint, or is several texts that do, with spaces between them."""

    def __init__(self, hint: Hint):
        # Unlike the standard library's, these expressions can tell whether a text may yet come to match.
        import regex

        patterns = (FACTOIDS.get(hint.factoid or "", (None,))[0], hint.pattern)
        self._patterns = [regex.compile(each) for each in patterns if each]
        self._folded = sorted(word.casefold() for word in hint.words or ())
        self.words = [" ".join(word.split()) for word in hint.words or () if word.strip()]
        self.is_strict = bool(hint.strict)
        self._is_one = bool(hint.single_word) or hint.factoid in ("one-character", "upper-character")
        self.allows = lru_cache(_CACHED_TEXTS)(self._allows)

    @classmethod
    def of(cls, hint: Hint | None) -> "Expectation | None":
        """Returns None if the hint says nothing of the text."""
        return cls(hint) if hint and (hint.factoid in FACTOIDS or hint.pattern or hint.words) else None

    def merit(self, text: str, is_whole: bool) -> float:
        return 0.0 if self.allows(text, is_whole) else -math.inf

    def _allows(self, text: str, is_whole: bool) -> bool:
        if self._fits(text, is_whole) or (not is_whole and text.endswith(" ") and self._fits(text[:-1], True)):
            return True
        spaces = () if self._is_one else (place for place, character in enumerate(text) if character == " ")
        return any(self._fits(text[place + 1 :], is_whole) and self.allows(text[:place], True) for place in spaces)

    def _fits(self, text: str, is_whole: bool) -> bool:
        folded = text.casefold()
        place = bisect_left(self._folded, folded)
        for word in self._folded[place : place + 1]:
            if word == folded if is_whole else word.startswith(folded):
                return True
        return any(pattern.fullmatch(text, partial=not is_whole) for pattern in self._patterns)
