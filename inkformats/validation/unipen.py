"""Holds a UNIPEN file, with its includes, against the format's rules."""

from collections.abc import Iterator
from itertools import islice

from ..errors import InkError, brief
from ..formats.unipen import grammar
from ..formats.unipen.includes import Expansion
from ..formats.unipen.statements import File, Statement
from ..io.source import Journal, Source
from .findings import MOST_FINDINGS, Finding


def check(source: Source) -> list[Finding]:
    # A source of its own, because parsing uses one up, and the reader comes next.
    apart = Source(source.data, source.name, source.path, source.options, Journal(exhaustive=True))
    try:
        statements = list(Expansion(apart))
    except InkError:
        # The reader meets the same fault, and reports it.
        return []
    if not statements:
        return []
    return [*_absent(source, statements), *_channels(statements), *islice(_arguments(statements), MOST_FINDINGS)]


def _absent(source: Source, statements: list[tuple[File, Statement]]) -> Iterator[Finding]:
    present = {statement.keyword for _, statement in statements}
    needed = list(grammar.mandatory(present))
    if any(each.keyword == "COORD" and grammar.needs_sample_rate(each.text) for _, each in statements):
        needed.append("POINTS_PER_SECOND")
    if absent := [f".{keyword}" for keyword in needed if keyword not in present]:
        yield Finding.of("missing-declaration", f"the file lacks {', '.join(absent)}", 1, source.name)


def _channels(statements: list[tuple[File, Statement]]) -> Iterator[Finding]:
    for file, statement in statements:
        if statement.keyword == "COORD" and not grammar.allows(grammar.RULES["COORD"], statement.text):
            message = f".COORD may name only {', '.join(grammar.COORDINATES)}, but has {brief(statement.text)}"
            yield Finding.of("unreserved-channel", message, file.line(statement.place), file.name)


def _arguments(statements: list[tuple[File, Statement]]) -> Iterator[Finding]:
    rules = {keyword: rule for keyword, rule in grammar.RULES.items() if keyword != "COORD"}
    for file, (keyword, text, place, _) in statements:
        for fault in _faults(keyword, text, rules.get(keyword)):
            yield Finding.of("keyword-argument", f".{keyword} {fault}", file.line(place), file.name)
        if keyword == "KEYWORD":
            rules.setdefault(*grammar.defined_by(text))


def _faults(keyword: str, text: str, rule: grammar.Rule | None) -> Iterator[str]:
    if stranger := grammar.NOT_KEYBOARD_ASCII.search(text):
        yield f"holds the character U+{ord(stranger[0]):04X}, but UNIPEN allows only keyboard ASCII"
    if rule is None:
        return
    if not grammar.allows(rule, text):
        yield f"takes {grammar.describe(rule)}, but has {brief(text) if text else 'nothing'}"
    elif keyword == "REC_LABELS" and not grammar.labels_suffice(text.split()[2], len(text.split()[3:])):
        yield "needs a label, unless its decision is REJECT"
    elif keyword == "REC_SCORES":
        scores = [float(word) for word in text.split()[3:] if word != grammar.UNKNOWN]
        if not grammar.scores_fall(scores):
            yield "must list its scores from the highest to the lowest"
