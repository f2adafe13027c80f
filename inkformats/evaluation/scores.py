"""Counts agreement on each page, and turns the counts into figures with intervals."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .mapping import OTHER, TEXT
from .marks import Mark
from .pages import MarkedPage
from .totals import NONE, RESAMPLINGS, Counts, Totals

UNITS = ("strict", "stroke", "object")
# Two objects match if they share at least this part of the strokes that either has.
MIN_MATCH_OVERLAP = 0.5
# An unmatched prediction is not counted as false if more than this part of its strokes is `other`.
MAX_OTHER_SHARE = 0.5
WORST_PAGES_LISTED = 12
PAGE_QUANTILES = {"lowest": 0.0, "lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}


def predicted_classes(page: MarkedPage) -> dict[int, str]:
    return {index: mark.name for mark in page.predicted for index in mark.strokes}


def wrong_finds(page: MarkedPage) -> dict[int, str]:
    """The class that each wrongly found stroke was given."""
    return {
        index: name
        for index, name in predicted_classes(page).items()
        if page.classes[index] != name and (index, name) not in page.excused
    }


def count(page: MarkedPage) -> Counts:
    """Keys are (unit, class, "hit" | "false" | "missed") and ("confusion", true, predicted).

    The units are "strict", "stroke" and "object". The last two are lenient: they leave out `other` strokes.
    """
    given = predicted_classes(page)
    counts: Counts = Counter()
    for (true, predicted), number in Counter(
        (true, given.get(index, NONE)) for index, true in page.classes.items()
    ).items():
        counts["confusion", true, predicted] = number
        if true == predicted:
            counts["stroke", true, "hit"] += number
        elif true != OTHER:
            counts["stroke", true, "missed"] += number
            counts["stroke", predicted, "false"] += number
    for (unit, name, outcome), number in list(counts.items()):
        if unit == "stroke" and outcome != "false":
            counts["strict", name, outcome] = number
    counts.update(("strict", name, "false") for name in wrong_finds(page).values())
    hits = _matches(page.true, page.predicted)
    for number, mark in enumerate(page.true):
        counts["object", mark.name, "hit" if number in hits else "missed"] += 1
    for number, mark in enumerate(page.predicted):
        other_strokes = sum(page.classes[index] == OTHER for index in mark.strokes)
        if number not in hits.values() and other_strokes <= MAX_OTHER_SHARE * len(mark.strokes):
            counts["object", mark.name, "false"] += 1
    return counts


def _matches(true: list[Mark], predicted: list[Mark]) -> dict[int, int]:
    """One to one, best first: the same class, and an overlap of at least `MIN_MATCH_OVERLAP`."""
    overlaps = [
        (len(one.strokes & other.strokes) / len(one.strokes | other.strokes), first, second)
        for first, one in enumerate(true)
        for second, other in enumerate(predicted)
        if one.name == other.name and not one.strokes.isdisjoint(other.strokes)
    ]
    matches: dict[int, int] = {}
    for overlap, first, second in sorted(overlaps, key=lambda each: -each[0]):
        if overlap >= MIN_MATCH_OVERLAP and first not in matches and second not in matches.values():
            matches[first] = second
    return matches


def errors_on(counts: Counts) -> int:
    return sum(
        n
        for (unit, *rest), n in counts.items()
        if unit == "confusion" and rest[0] not in (rest[1], OTHER) and rest != [TEXT, NONE]
    )


def strict_errors_on(page: MarkedPage) -> int:
    given = predicted_classes(page)
    missed = sum(true not in (TEXT, OTHER) and index not in given for index, true in page.classes.items())
    return missed + len(wrong_finds(page))


def between_pages(pages: Sequence[Counts], unit: str, name: str) -> dict[str, Any]:
    """How F1 varies, over the pages on which the truth or the predictions have this class."""
    outcomes = [(page[unit, name, "hit"], page[unit, name, "false"] + page[unit, name, "missed"]) for page in pages]
    scores = [2 * hit / (2 * hit + wrong) for hit, wrong in outcomes if hit or wrong]
    return {
        "pages": len(scores),
        "all_wrong": scores.count(0),
        "all_right": scores.count(1),
        "f1": {key: float(np.quantile(scores, share)) if scores else None for key, share in PAGE_QUANTILES.items()},
    }


def _wrong_finds_by_name(pages: Sequence[MarkedPage], name: str) -> dict[str, int]:
    called = Counter(
        page.called[index] for page in pages for index, given in wrong_finds(page).items() if given == name
    )
    return dict(sorted(called.items(), key=lambda pair: (-pair[1], pair[0])))


def _worst(pages: Sequence[MarkedPage], errors: Iterable[int]) -> list[dict[str, Any]]:
    ranked = sorted(zip(errors, pages, strict=True), key=lambda pair: -pair[0])[:WORST_PAGES_LISTED]
    return [{"page": page.name, "wrong_strokes": wrong} for wrong, page in ranked if wrong]


def summarise(pages: Sequence[MarkedPage], resamplings: int = RESAMPLINGS) -> dict[str, Any]:
    counts = [count(page) for page in pages]
    totals = Totals(counts, resamplings)
    names = sorted({key[1] for key in totals.keys if key[0] != "confusion"} - {TEXT, OTHER, NONE})
    return {
        "pages": len(pages),
        "classes": {name: {unit: totals.agreement(unit, name) for unit in UNITS} for name in names},
        "wrong_finds": {name: _wrong_finds_by_name(pages, name) for name in names},
        "between_pages": {name: between_pages(counts, "strict", name) for name in names},
        "text_lost": totals.flagged(TEXT),
        "other_flagged": totals.flagged(OTHER),
        "confusion": {
            true: {given: int(totals["confusion", true, given][0]) for given in (*names, NONE)}
            for true in (*names, TEXT, OTHER)
        },
        "worst_pages": _worst(pages, map(errors_on, counts)),
        "strict_worst_pages": _worst(pages, map(strict_errors_on, pages)),
    }


def doubts(pages: Sequence[MarkedPage]) -> list[str]:
    found = []
    if unreviewed := sum(page.unreviewed for page in pages):
        found.append(
            f"the truth of {unreviewed} of {len(pages)} pages is unreviewed machine output, so the figures show"
            " agreement and not accuracy; check it with `inkformats review`"
        )
    if partial := sum(page.partial for page in pages):
        found.append(
            f"the marks of {partial} of {len(pages)} pages are only partly confirmed: their open proposals were left"
            " out, and a mark that nobody has labelled counts as none; finish them with `inkformats review`"
        )
    true, given = ({mark.name for page in pages for mark in getattr(page, side)} for side in ("true", "predicted"))
    if NONE in true | given:
        found.append(f"the class {NONE} cannot be told from having no class; give it another name with --map")
    if not true:
        found.append("the truth has no decoration labels; --map says which of its labels are decorations")
    elif given - true and true - given:
        found.append(
            f"only the truth has {', '.join(sorted(true - given))} and only the predictions have"
            f" {', '.join(sorted(given - true))}; --map joins names"
        )
    if ignored := sum(bool(page.carried) and not page.predicted for page in pages):
        found.append(
            f"the labels on {ignored} predicted pages were not counted:"
            " they name no program as their source, and others do"
        )
    if true and all(page.carried is not None and set(page.true) == set(page.predicted) for page in pages):
        found.append("the predicted files name no program as a label source, and carry the very labels of the truth")
    return found
