"""A page's outline as JSON records that a person's browser can edit.

A record has `level`, `spans` (each a stroke, a start and a stop), `children`, and what the page shows of the node. All
else about the node travels with it as the text `stored`, so that an edit can be applied at any later time, even to a
node that an earlier save removed. corrections.py turns records back into nodes.
"""

import json
from collections.abc import Iterable, Mapping
from itertools import filterfalse
from typing import Any, NamedTuple

from ..model import Ink, Node, Span
from ..model.cutting import runs_of_points
from ..model.readings import MADE_BY, RECOGNITION, is_ours, is_settled
from ..model.records import dump, node_from_json, node_to_json
from ..model.review import is_guessed
from ..model.text_lines import is_line
from ..model.tree import CONFIRMED, walk
from ..model.work import is_persons
from .pages import NotebookPage
from .proposals import is_writing

Record = dict[str, Any]
# Who vouches for a node's strokes or text.
PERSON, FILE, GUESS = "person", "file", "guess"
# An attribute of a node: its strokes have changed since its text was given.
TEXT_UNCHECKED = "textUnchecked"


class Stored(NamedTuple):
    """A node as it was shown, less its children. `ranges` are its points with those of its descendants."""

    node: Node
    ranges: list[list[int]]


def grouped_by(node: Node) -> str:
    if is_persons(node):
        return PERSON
    return GUESS if (MADE_BY in node.attributes or is_guessed(node)) and not is_settled(node) else FILE


def text_by(node: Node) -> str | None:
    if not (label := node.label):
        return None
    return PERSON if label.by_person or node.attributes.get(CONFIRMED) else GUESS if label.is_guess else FILE


def outline_records(page: NotebookPage, proposed: Iterable[Node], scores: Mapping[int, float]) -> list[Record]:
    """Where the file's own words and a layout of ours lie on the same strokes, ours is `hidden`."""
    own_writing = filter(is_writing, walk(filterfalse(is_ours, page.outline)))
    theirs = {index for node in own_writing for index in node.stroke_indices}
    loose = set(map(id, page.loose))
    records = [
        _record(page.ink, top, scores)
        | {"loose": id(top) in loose, "hidden": is_ours(top) and not theirs.isdisjoint(top.stroke_indices)}
        for top in page.outline
    ]
    return records + [_record(page.ink, top, scores) | {"proposed": True} for top in proposed]


def _record(ink: Ink, node: Node, scores: Mapping[int, float]) -> Record:
    guesses = (
        each for label in node.labels if label.is_guess and label.type == RECOGNITION for each in label.alternates
    )
    return {
        "level": node.level,
        "role": "line" if is_line(node) else node.level.casefold(),
        "spans": [ends_of(ink, span) for span in node.spans],
        "children": [_record(ink, child, scores) for child in node.children],
        "stored": dump([node_to_json(node), node.id, node.spans, ranges_of(ink, node)]),
        "ours": is_ours(node),
        "groupedBy": grouped_by(node),
        "score": scores.get(id(node)),
        "text": node.text,
        "textBy": text_by(node),
        "stale": bool(node.attributes.get(TEXT_UNCHECKED)),
        "alternates": [each._asdict() for each in guesses],
    }


def restored(text: str) -> Stored:
    own, name, spans, ranges = json.loads(text)
    level, labels, writer, links, attributes, kept, _ = node_from_json(own)
    return Stored(
        Node(level, labels, (), tuple(Span(*each) for each in spans), name, writer, links, attributes, kept), ranges
    )


def ends_of(ink: Ink, span: Span) -> list[int]:
    return [span.stroke, span.start, len(ink.strokes[span.stroke]) if span.stop is None else span.stop]


def ranges_of(ink: Ink, node: Node) -> list[list[int]]:
    """Each a stroke, a start and a stop. Equal points give equal ranges, however the spans divide them."""
    return [[index, *run] for index, runs in runs_of_points(ink, node).items() for run in runs]
