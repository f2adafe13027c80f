"""Turns the matches of all pages into error rates, and says where they may mislead."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ...errors import InkError
from ..scores import WORST_PAGES_LISTED, between_pages
from ..totals import Counts, Totals
from .matching import SPACES_ASIDE, UNITS
from .measures import word_counts
from .pages import TextPage
from .passages import APP_TRANSCRIPT, CONFIRMED_GUESS, FORMULA, UNPLACED

_FOUND = ("found", "words")
# The errors in all, those on lines that were not read, those where the truth has no text, and all but the last.
_PARTS = ("errors", "unread", "outside_truth", "inside_truth")
_DOUBTS_OF_TRUTH = {
    CONFIRMED_GUESS: "the truth includes a recogniser's text that a person confirmed",
    APP_TRANSCRIPT: "the truth is the pen app's transcript, which is a recogniser's text unless someone corrected it",
    FORMULA: "the truth has formulas, which are compared as text, so another spelling of the same one counts as wrong",
}


def refuse_missing_text(pages: Sequence[TextPage], truth: str, predicted: str | None) -> None:
    if not any(page.true for page in pages):
        if any(page.truth_has_guesses for page in pages):
            cause = "its only text is a recogniser's guess, which is no truth; give a person's transcription first"
        else:
            cause = "the truth has no text on lines, words, characters or formulas"
        raise InkError(cause, "bad-value", truth)
    if not any(page.predicted or page.recognisers for page in pages):
        cause = "there is no recognised text to score; make some with `inkformats transcribe`, and give it as PREDICTED"
        raise InkError(cause, "bad-value", predicted or truth)


def scored_recognisers(pages: Sequence[TextPage]) -> list[str]:
    return sorted({page.recognisers[-1] for page in pages if page.recognisers})


def _count(page: TextPage) -> Counts:
    counts: Counts = Counter()
    for unit, split in UNITS.items():
        counts[unit, "true"] = sum(len(split(passage.text)) for passage in page.true)
        for match in page.matches:
            counts[unit, "errors"] += match.errors[unit]
            counts[unit, "unread"] += 0 if match.predicted else match.errors[unit]
            counts[unit, "outside_truth"] += match.outside[unit]
            counts[unit, "inside_truth"] += match.errors[unit] - match.outside[unit]
    true, given = (word_counts(" ".join(each.text for each in side)) for side in (page.true, page.predicted))
    for outcome, words in (("hit", true & given), ("false", given - true), ("missed", true - given)):
        counts[*_FOUND, outcome] = words.total()
    return counts


def _error_rate(totals: Totals, unit: str) -> dict[str, Any]:
    rate, *parts = (
        totals.share((unit, part), (unit, "true")) | {"errors": int(totals[unit, part][0])} for part in _PARTS
    )
    return rate | {"of": int(totals[unit, "true"][0])} | dict(zip(_PARTS[1:], parts, strict=True))


def summarise(pages: Sequence[TextPage]) -> dict[str, Any]:
    counts = [_count(page) for page in pages]
    totals = Totals(counts)
    ranked = sorted(zip(pages, counts, strict=True), key=lambda pair: -pair[1][SPACES_ASIDE, "errors"])
    return {
        "pages": len(pages),
        "recognizers": scored_recognisers(pages),
        "error_rates": {unit: _error_rate(totals, unit) for unit in UNITS},
        "words_found": totals.agreement(*_FOUND),
        "between_pages": {"words_found": between_pages(counts, *_FOUND)},
        "worst_pages": [
            {"page": page.name, "errors": own[SPACES_ASIDE, "errors"], "of": own[SPACES_ASIDE, "true"]}
            for page, own in ranked
            if page.wrong_matches
        ][:WORST_PAGES_LISTED],
        "warnings": list(_doubts(pages)),
    }


def _doubts(pages: Sequence[TextPage]) -> Iterator[str]:
    def where(applies: Iterable[object], doubt: str) -> list[str]:
        count = sum(map(bool, applies))
        return [f"on {count} of {len(pages)} pages {doubt}"] if count else []

    scored = scored_recognisers(pages)
    if scored:
        yield from where(
            (not page.recognisers for page in pages), "the file has no recogniser's text, so all counts as unread"
        )
    else:
        yield from where(
            (page.true and not page.wrong_matches for page in pages),
            "the prediction names no recogniser and has the very text of the truth, so it may be a copy of the truth",
        )
    if passed_over := sorted({name for page in pages for name in page.recognisers[:-1]}):
        yield f"where several recognisers gave text, the last one's was scored, not that of {', '.join(passed_over)}"
    if len(scored) > 1:
        yield f"the figures mix the text of several recognisers: {', '.join(scored)}"
    yield from where(
        (page.predicted and not page.true for page in pages),
        "the truth has no text, so all that was read counts as inserted",
    )
    yield from where(
        (page.under_review and any(any(match.outside.values()) for match in page.matches) for page in pages),
        "the text is only partly confirmed, so what was read of the rest counts as inserted",
    )
    for kind, doubt in _DOUBTS_OF_TRUTH.items():
        yield from where((any(kind in each.doubts for each in page.true) for page in pages), doubt)
    yield from where(
        (any(UNPLACED in each.doubts for each in (*page.true, *page.predicted)) for page in pages),
        "some text names no strokes, and was taken to stand for those that have no other text",
    )
    yield from where((page.absent_strokes for page in pages), "the predicted file lacks some strokes of the truth")
