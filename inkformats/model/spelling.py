"""How the words of a line make its text, and where they stand in it."""

import re
import unicodedata
from collections.abc import Sequence

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_CLOSING, _OPENING = set(".,;:!?)]}%…"), set("([{¿¡")
# Thai, and the scripts and punctuation of Chinese and Japanese.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u2e80-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff9f\U00020000-\U0003ffff]")


def tidy(text: str) -> str:
    r"""On one line, with single spaces, and with nothing that could steer a terminal.

    >>> tidy(" a\tb\x1b ")
    'a b�'
    """
    return _CONTROLS.sub("\ufffd", " ".join(text.split()))


def joined(words: Sequence[str]) -> str:
    """With spaces where a writer would put them.

    >>> joined(["to", "(", "東", "京", ")", ",", "now"])
    'to (東京), now'
    """
    text = ""
    for word in filter(None, words):
        is_unspaced = _UNSPACED.match(text[-1:]) and _UNSPACED.match(word)
        clings = not text or set(word) <= _CLOSING or text[-1] in _OPENING or is_unspaced
        text += word if clings else f" {word}"
    return text


def spell(words: Sequence[str], text: str) -> bool:
    """Whether the words are all of the text, spaces aside."""
    return "".join(words).replace(" ", "") == text.replace(" ", "")


def places(words: Sequence[str], text: str) -> list[tuple[int, int] | None]:
    """The slice of the text for each word, or None for a word that is not in it.

    >>> places(["a", "cat", "."], "a cat."), places(["a", "cot"], "a cat"), places(["at"], "cat at")
    ([(0, 1), (2, 5), (5, 6)], [(0, 1), (2, 5)], [(4, 6)])
    """
    is_spelled = spell(words, text)
    if not is_spelled and len(tokens := list(re.finditer(r"\S+", text))) == len(words):
        return [token.span() for token in tokens]
    found: list[tuple[int, int] | None] = []
    done = 0
    for word in words:
        start = text.find(word, done)
        while not is_spelled and start >= 0 and not _stands_alone(text, start, start + len(word)):
            start = text.find(word, start + 1)
        done = start + len(word) if start >= 0 else done
        found.append((start, done) if start >= 0 else None)
    return found


def _stands_alone(text: str, start: int, stop: int) -> bool:
    """Whether neither end of the slice cuts through a word."""
    pairs = (text[at - 1 : at + 1] for at in (start, stop) if 0 < at < len(text))
    return not any(pair.isalnum() and not _UNSPACED.search(pair) for pair in pairs)


def is_right_to_left(text: str) -> bool:
    """Whether most of its letters are of a script such as Arabic or Hebrew."""
    kinds = [unicodedata.bidirectional(character) for character in text]
    return kinds.count("R") + kinds.count("AL") > kinds.count("L")
