"""Scores a layout: a word or line is right only if it has exactly the true strokes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..analysis import layout
from ..analysis.layout.analysis import is_ours
from ..analysis.learned import Learned
from ..files.inputs import Input
from ..geometry.sheet import Sheet
from ..model import Ink, Node
from ..model.editing import just
from ..model.readings import is_settled
from ..model.review import page_views
from .mapping import TEXT, ClassMap
from .marks import truth_of
from .pages import same_strokes
from .pairs import Pair, read_labelled
from .scores import WORST_PAGES_LISTED, Totals, between_pages

StrokeSets = dict[str, set[frozenset[int]]]
_ALSO_CALLED = {"line": "textline", "paragraph": "textblock"}


@dataclass(frozen=True)
class GroupedPage:
    name: str
    source: Input
    strokes: list[int]
    true: StrokeSets
    predicted: StrokeSets
    unreviewed: bool
    # The strokes that are text in the truth.
    text: set[int]

    @property
    def wrong(self) -> set[int]:
        """The strokes of the first level's groups that are false or missed."""
        level = next(iter(self.true))
        return {index for group in self.true[level] ^ self.predicted[level] for index in group}


def nodes_of_level(ink: Ink, level: str, ours_first: bool) -> list[Node]:
    """A laid-out file may hold both its own layout and ours."""
    nodes = [node for node in ink.walk() if node.level.casefold() in (level, _ALSO_CALLED.get(level))]
    return [node for node in nodes if is_ours(node) == ours_first] or nodes


def _groups(nodes: Iterable[Node], numbers: dict[int, int]) -> set[frozenset[int]]:
    return {frozenset(numbers[i] for i in node.stroke_indices if i in numbers) for node in nodes} - {frozenset()}


@dataclass(frozen=True)
class Loader:
    """With `text_only`, only the strokes that `mapping` calls text count, and our own analysis is given only those."""

    levels: Sequence[str]
    mapping: ClassMap
    text_only: bool = False
    reading: dict[str, Any] = field(default_factory=dict)
    model: Learned | None = None

    def pages_of(self, pair: Pair) -> list[GroupedPage]:
        name, true_page, predicted = pair
        true_file, ink = true_page.path, read_labelled(true_page, self.reading)
        other = read_labelled(predicted, self.reading) if predicted else None
        numbers = same_strokes(Sheet.of(ink), other, true_file, predicted.path) if other and predicted else {}
        pages, views = [], [view for view in page_views(ink) if view.indices]
        for number, view in enumerate(views, 1):
            classes = truth_of(ink, view, self.mapping).classes
            shown = [
                i for i in Sheet.of(ink, view.indices).indices.tolist() if not self.text_only or classes[i] == TEXT
            ]
            own = {index: index for index in shown}
            found = other or layout.analyze(just(ink, shown), model=self.model)
            theirs = {a: b for a, b in numbers.items() if b in own} if other else dict(enumerate(shown))
            true = {level: nodes_of_level(ink, level, False) for level in self.levels}
            pages.append(
                GroupedPage(
                    f"{name} page {number}" if len(views) > 1 else name,
                    true_page,
                    shown,
                    {level: _groups(nodes, own) for level, nodes in true.items()},
                    {level: _groups(nodes_of_level(found, level, True), theirs) for level in self.levels},
                    any(is_ours(node) and not is_settled(node) for node in true[self.levels[0]]),
                    {index for index in shown if classes[index] == TEXT},
                )
            )
        return pages


def summarise(pages: Sequence[GroupedPage], levels: Sequence[str]) -> dict[str, Any]:
    counts: list[Counter[tuple[str, ...]]] = [Counter() for _ in pages]
    for page, own in zip(pages, counts, strict=True):
        for level, true in page.true.items():
            given = page.predicted[level]
            for outcome, groups in (("hit", true & given), ("false", given - true), ("missed", true - given)):
                own["object", level, outcome] = len(groups)
        written = {index for group in page.predicted["word" if "word" in levels else levels[0]] for index in group}
        own["strokes",], own["rightly called",] = len(page.strokes), len(page.strokes) - len(written ^ page.text)
    totals = Totals(counts)
    worst = sorted((page for page in pages if page.wrong), key=lambda page: -len(page.wrong))[:WORST_PAGES_LISTED]
    warnings = [
        f"the truth has no node of the level {level}" for level in levels if not any(page.true[level] for page in pages)
    ]
    if unreviewed := sum(page.unreviewed for page in pages):
        warnings.append(f"the truth of {unreviewed} of {len(pages)} pages is unreviewed machine output")
    return {
        "pages": len(pages),
        "levels": {level: totals.agreement("object", level) for level in levels},
        "writing_or_not": totals.share(("rightly called",), ("strokes",)),
        "between_pages": {level: between_pages(counts, "object", level) for level in levels},
        "worst_pages": [{"page": page.name, "wrong_strokes": len(page.wrong)} for page in worst],
        "warnings": warnings,
    }
