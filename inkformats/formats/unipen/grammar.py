"""What UNIPEN 1.0 allows, as data. The writer keeps to these rules, and `validate` checks them."""

import re
from collections.abc import Collection, Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

UNKNOWN = "?"


class Kind(NamedTuple):
    """A kind of argument: how a message names it, and the pattern that it matches."""

    name: str
    pattern: str


class Rule(NamedTuple):
    """`first` must be there. After it come as many of `optional` as are wanted, then `repeated` any number of times."""

    first: tuple[Kind, ...] = ()
    optional: tuple[Kind, ...] = ()
    repeated: tuple[Kind, ...] = ()


def _one_of(*words: str) -> Kind:
    return Kind(f"{', '.join(words)} or {UNKNOWN}", "|".join([*words, re.escape(UNKNOWN)]))


def _list_of(*kinds: Kind) -> Rule:
    return Rule(kinds, repeated=kinds)


COORDINATES = ("X", "Y", "T", "P", "Z", "B", "BUTTON", "RHO", "THETA", "PHI")
QUALITIES = ("BAD", "OK", "GOOD")
DECISIONS = ("ACCEPT", "REJECT")

_POINT = r"[0-9]+(?::[0-9]+)?"
_RANGE = rf"{_POINT}(?:-{_POINT})?"
NUMBER = Kind("a number", r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)|\?")
WORD = Kind("one word", r"\S+")
LABEL = Kind("a quoted label", r'"(?:[^"\\]|\\.)*+"')
EXTENT = Kind("a delineation", rf"{_RANGE}(?:,{_RANGE})*+|\?")
COORDINATE = Kind(f"one of {', '.join(COORDINATES)}", "|".join(COORDINATES))

FREE_TEXT = Rule(repeated=(WORD,))
ONE_WORD = Rule((WORD,))
ONE_NUMBER = Rule((NUMBER,))

_KEYWORDS_BY_RULE = {
    FREE_TEXT: "COMMENT DATA_CONTACT DATA_INFO SETUP PAD LEXICON_CONTACT LEXICON_INFO WRITER_INFO REC_CONTACT REC_INFO "
    "IMPLEMENT",
    ONE_WORD: "INCLUDE DATA_SOURCE DATA_ID LEXICON_SOURCE LEXICON_ID WRITER_ID COUNTRY START_SET REC_SOURCE REC_ID",
    ONE_NUMBER: "VERSION X_DIM Y_DIM X_POINTS_PER_INCH Y_POINTS_PER_INCH Z_POINTS_PER_INCH X_POINTS_PER_MM "
    "Y_POINTS_PER_MM Z_POINTS_PER_MM POINTS_PER_GRAM POINTS_PER_SECOND DT AGE",
    _list_of(LABEL): "ALPHABET LEXICON",
    _list_of(NUMBER): "ALPHABET_FREQ LEXICON_FREQ H_LINE V_LINE",
    _list_of(WORD): "HIERARCHY RESERVE",
    _list_of(COORDINATE): "COORD",
    _list_of(WORD, WORD, WORD, EXTENT): "TRAINING_SET TEST_SET ADAPT_SET",
    Rule(repeated=(NUMBER,)): "PEN_DOWN PEN_UP",
    Rule(): "START_BOX",
    Rule((WORD, Kind("a type such as [S]", r"\[[NSFRL.+]\]")), repeated=(WORD,)): "KEYWORD",
    Rule((NUMBER, NUMBER, NUMBER)): "DATE",
    Rule((_one_of("PRINTED", "CURSIVE", "MIXED"),)): "STYLE",
    Rule((_one_of("L", "R"),)): "HAND",
    Rule((_one_of("M", "F"),)): "SEX",
    Rule((_one_of(*QUALITIES),)): "SKILL",
    Rule((WORD,), optional=(EXTENT, _one_of(*QUALITIES), LABEL)): "SEGMENT",
    Rule((WORD,), optional=(WORD, EXTENT), repeated=(WORD, WORD, EXTENT)): "LEXICON_SET",
    Rule((EXTENT, NUMBER)): "REC_TIME",
    Rule((WORD, EXTENT, _one_of(*DECISIONS)), repeated=(LABEL,)): "REC_LABELS",
    Rule((WORD, EXTENT, NUMBER, NUMBER), repeated=(NUMBER,)): "REC_SCORES",
}
RULES = {keyword: rule for rule, keywords in _KEYWORDS_BY_RULE.items() for keyword in keywords.split()}

MANDATORY = ("VERSION", "DATA_SOURCE", "WRITER_ID")
RESULTS = ("REC_LABELS", "REC_SCORES", "REC_TIME")
MANDATORY_WITH_RESULTS = ("REC_SOURCE", "REC_ID", "TEST_SET")
NOT_KEYBOARD_ASCII = re.compile(r"[^ -~\t\n]")

_TYPES = {"[N]": NUMBER, "[S]": WORD, "[R]": WORD, "[L]": LABEL}


def mandatory(present: Collection[str]) -> Iterator[str]:
    """The keywords that a file must have, given those that are present in it."""
    yield from MANDATORY
    if "SEGMENT" in present:
        yield "HIERARCHY"
    if any(keyword in present for keyword in RESULTS):
        yield from MANDATORY_WITH_RESULTS


def needs_sample_rate(coordinates: str) -> bool:
    return "T" not in coordinates.upper().split()


def labels_suffice(decision: str, count: int) -> bool:
    return count > 0 or decision == "REJECT"


def scores_fall(scores: Sequence[float]) -> bool:
    return all(better >= worse for better, worse in pairwise(scores))


def unknown_arguments(keyword: str) -> str:
    return " ".join(UNKNOWN for _ in RULES[keyword].first)


def defined_by(definition: str) -> tuple[str, Rule]:
    """The keyword that a .KEYWORD statement defines, and its rule."""
    name, *words = definition.split() or [""]
    kinds: list[Kind] = []
    repeated: list[Kind] = []
    for word in words:
        if word not in _TYPES:
            repeated = {"[F]": [WORD], "[.]": kinds[-1:], "[+]": kinds}.get(word, [])
            break
        kinds.append(_TYPES[word])
    keyword = name.lstrip(".")
    return keyword, RULES.get(keyword, Rule(tuple(kinds), repeated=tuple(repeated)))


def allows(rule: Rule, arguments: str) -> bool:
    return rule == FREE_TEXT or bool(_compiled(rule).fullmatch(f" {arguments}".rstrip()))


def describe(rule: Rule) -> str:
    """The rule in words, to follow "takes"."""
    parts = [kind.name for kind in rule.first] + [f"optionally {kind.name}" for kind in rule.optional]
    if rule.repeated:
        more = "the same" if rule.repeated == rule.first else " and ".join(kind.name for kind in rule.repeated)
        parts.append(f"{more} any number of times")
    return ", then ".join(parts) or "no argument"


@cache
def _compiled(rule: Rule) -> re.Pattern[str]:
    def row(*kinds: Kind) -> str:
        return "".join(rf"\s++(?:{kind.pattern})(?!\S)" for kind in kinds)

    tail = f"(?:{row(*rule.repeated)})*+" if rule.repeated else ""
    for kind in reversed(rule.optional):
        tail = f"(?:{row(kind)}{tail})?"
    return re.compile(row(*rule.first) + tail, re.S)
