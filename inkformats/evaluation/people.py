"""Tells a second person's labels from the truth's own, which a program's output may carry along."""

from collections.abc import Hashable, Iterable, Mapping
from typing import NamedTuple

from ..model import Ink, Node
from ..model.checked import is_under_review
from ..model.review import page_views
from .mapping import ClassMap
from .marks import Mark, truth_of, within


class Signed(NamedTuple):
    """One label of a person, with its strokes as the true file numbers them."""

    author: str
    said: Hashable
    strokes: frozenset[int]


def signed(nodes: Iterable[Node], numbers: Mapping[int, int]) -> set[Signed]:
    return {
        Signed(label.source.name, (node.level.casefold(), label.text), strokes)
        for node in nodes
        for label in node.labels
        if label.source and label.by_person and (strokes := renumbered(node.stroke_indices, numbers))
    }


def renumbered(strokes: Iterable[int], numbers: Mapping[int, int]) -> frozenset[int]:
    return frozenset(numbers[index] for index in strokes if index in numbers)


class Opinion(NamedTuple):
    """What a person says of every stroke of some pages."""

    classes: dict[int, str]
    marks: list[Mark]
    labels: set[Signed]

    def on(self, strokes: set[int]) -> "Opinion | None":
        """The part for one page, or None if the person has not been through all of it."""
        if not strokes <= self.classes.keys():
            return None
        labels = {each for each in self.labels if not strokes.isdisjoint(each.strokes)}
        return Opinion({index: self.classes[index] for index in strokes}, within(self.marks, strokes), labels)


def opinion_in(ink: Ink, mapping: ClassMap, numbers: Mapping[int, int], from_detector: bool) -> Opinion:
    """That of the reviewed pages; or of all, if a person labelled the file elsewhere and no detector has run on it."""
    views = [(view, truth_of(ink, view, mapping)) for view in page_views(ink)]
    is_whole = not (from_detector or is_under_review(ink)) and any(
        label.by_person for _, truth in views for node in truth.nodes for label in node.labels
    )
    opinion = Opinion({}, [], set())
    for view, truth in views:
        if view.reviewed or is_whole:
            opinion.classes.update({numbers[i]: name for i, name in truth.classes.items() if i in numbers})
            opinion.marks.extend(Mark(mark.name, renumbered(mark.strokes, numbers)) for mark in truth.marks)
            opinion.labels.update(signed(truth.nodes, numbers))
    return opinion


def doubts_of_independence(pages: Iterable[tuple[set[Signed], set[Signed]]]) -> list[str]:
    """Takes the labels of the truth and of the second person on each page."""
    pages = list(pages)
    first, second = ({label.author for page in pages for label in page[side]} for side in (0, 1))
    if shared := ", ".join(sorted(first & second)):
        return [f"both sides have labels by {shared}; if one began as a copy of the other, the agreement is too high"]
    return []
