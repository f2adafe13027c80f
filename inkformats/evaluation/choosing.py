"""Chooses the pages that can be scored, and whose labels are the predictions on them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

from ..errors import InkError
from .kappa import Answers, kappa_of
from .levels import GroupedPage
from .pages import MarkedPage
from .people import doubts_of_independence
from .text.pages import TextPage
from .true_groups import Groups, Said

Page = TypeVar("Page")
_PERSONS_LABELS = "the predicted files hold a person's own labels, so those were compared, and no program's guesses"


class Chosen(NamedTuple, Generic[Page]):
    """`agreement` has a kappa for each thing that two people labelled. It is empty unless two people are compared."""

    pages: list[Page]
    warnings: list[str]
    agreement: dict[str, Any]


def _left_out(pages: Sequence[object], kept: Sequence[object], why: str) -> list[str]:
    return [f"left out {len(pages) - len(kept)} of {len(pages)} pages, {why}"] if len(kept) < len(pages) else []


def of_marks(pages: Sequence[MarkedPage], truth_name: str) -> Chosen[MarkedPage]:
    """Raises InkError if no page is left."""
    reached = [page for page in pages if not page.unreached]
    if pages and not reached:
        cause = "nobody has reviewed the marks of any page; do so with `inkformats review`, or score words with --level"
        raise InkError(cause, "no-truth", truth_name)
    warnings = _left_out(pages, reached, "whose marks nobody has reviewed")
    seconds = [(page, page.second) for page in reached if page.second]
    if all(second.labels == page.labels for page, second in seconds):
        if not seconds and any(page.second for page in pages):
            warnings.append("no page is reviewed on both sides, so the guesses in the predicted files were scored")
        return Chosen(reached, warnings, {})
    if any(page.carried is None for page, _ in seconds):
        warnings.append(_PERSONS_LABELS)
    warnings += _left_out(reached, seconds, "which the second person has not reviewed")
    warnings += doubts_of_independence((page.labels, second.labels) for page, second in seconds)
    answers: list[Answers] = [
        Counter((name, second.classes[index]) for index, name in page.classes.items())
        for page, second in seconds
        if not (page.unreviewed or page.partial)
    ]
    compared = [replace(page, predicted=second.marks, carried=None) for page, second in seconds]
    return Chosen(compared, warnings, {"classes": kappa_of(answers)})


def of_layout(pages: Sequence[GroupedPage], levels: Sequence[str]) -> Chosen[GroupedPage]:
    # If none is left, the figures are empty, and their warning says that the truth lacks the level.
    reached = [page for page in pages if not page.unreached] or list(pages)
    warnings = _left_out(pages, reached, f"on which nobody has confirmed a {' or '.join(levels)}")
    if all(said.labels <= page.first[level].labels for page in reached for level, said in page.second.items()):
        if carried := sum(any(said.labels for said in page.second.values()) for page in reached):
            warnings.append(
                f"on {carried} of {len(reached)} pages the predictions carry groups that a person confirmed in the"
                " truth, which count as right; leave out PREDICTED to score a fresh layout"
            )
        return Chosen(reached, warnings, {})
    both = [page for page in reached if any(said.decided for said in page.second.values())]
    warnings += [_PERSONS_LABELS, *_left_out(reached, both, "on which the second person has confirmed nothing")]
    warnings += doubts_of_independence(
        (page.first[level].labels, page.second[level].labels) for page in both for level in levels
    )
    agreement = {
        level: kappa_of(list(filter(None, (_joins(p.strokes, p.first[level], p.second[level]) for p in both))))
        for level in levels
    }
    return Chosen([page.against_second_person() for page in both], warnings, agreement)


def _joins(strokes: Sequence[int], first: Said, second: Said) -> Answers:
    """Whether each person puts a stroke in one group with the next. Only strokes that both have grouped count."""
    homes = [_homes(said.groups) for said in (first, second)]
    return Counter(
        tuple("together" if home[one] & home[other] else "apart" for home in homes)
        for one, other in pairwise(strokes)
        if all(one in home and other in home for home in homes)
    )


def _homes(groups: Groups) -> dict[int, set[int]]:
    """A stroke that is split between words has several."""
    homes: dict[int, set[int]] = {}
    for number, group in enumerate(groups):
        for index in group:
            homes.setdefault(index, set()).add(number)
    return homes


def of_text(pages: Sequence[TextPage]) -> Chosen[TextPage]:
    reached = [page for page in pages if page.true or not page.under_review]
    return Chosen(reached, _left_out(pages, reached, "on which nobody has confirmed any text"), {})
