"""Any text as a statement that keeps to its keyword's rule."""

import re
from collections.abc import Iterable

from ...errors import brief
from ...io.target import Target
from . import grammar
from .grammar import RULES, UNKNOWN, Rule
from .keywords import DATASET, RECOGNISER, SYNONYMS, WRITER

_LOSS_CODES = {
    **dict.fromkeys(DATASET, "dataset"),
    **dict.fromkeys(WRITER, "writers"),
    **dict.fromkeys(RECOGNISER, "label-sources"),
}


def statement(keyword: str, text: str, target: Target, rule: Rule | None = None) -> str:
    """What cannot be made to fit becomes a comment. `rule` is for a keyword that the file itself defines."""
    rule = rule or RULES[keyword]
    # A line that began with a dot would become a keyword.
    safe = re.sub(r"\r\n?", "\n", text).replace("\n.", "\n .").strip()
    if safe != text:
        target.lose("characters", "the exact white space of descriptions")
    safe = SYNONYMS.get(keyword, {}).get(safe.lower(), safe)
    if grammar.allows(rule, safe):
        return f".{keyword} {safe}".rstrip()
    code = _LOSS_CODES.get(keyword, "kept")
    if rule == grammar.ONE_WORD:
        if safe:
            target.lose(code, f"the white space in .{keyword}, which takes one word")
        return f".{keyword} {one_word(safe) or UNKNOWN}"
    target.lose(code, f"{brief(f'.{keyword} {safe}')}, which became a comment: it takes {grammar.describe(rule)}")
    comment = f".COMMENT {keyword} {safe}".rstrip()
    # Otherwise an earlier value would stay in force.
    return f"{comment}\n.{keyword} {UNKNOWN}" if keyword in WRITER and rule != grammar.ONE_NUMBER else comment


def one_word(text: str) -> str:
    return re.sub(r"\s", "_", text)


def distinct_words(names: Iterable[str]) -> dict[str, str]:
    """One word for each name. A name that is one word stays, and no two names share a word."""
    unique = list(dict.fromkeys(names))
    words = {name: name for name in unique if name and one_word(name) == name}
    taken = set(words)
    for name in unique:
        if name not in words:
            word = one_word(name) or "_"
            while word in taken:
                word += "_"
            taken.add(word)
            words[name] = word
    return words
