"""Transcript lines to nodes and back."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Any

from ... import limits
from ...errors import InkError
from ...geometry.text import text_pages
from ...model import Ink, Label, Node, Span
from ...model.spelling import tidy
from ...model.text_lines import is_from_pen_app, is_line

LEVEL = "line"
# The version of a stored page with a transcript. The app refuses any other.
PAGE_VERSION = "2.0"


def to_nodes(lines: list[dict[str, Any]], strokes_of: dict[str, list[Span]]) -> tuple[Node, ...]:
    """Lines nest by parentId. One whose parent is absent, or is its own descendant, stands at the top."""
    position_of: dict[str, int] = {}
    for position, line in enumerate(lines):
        if isinstance(line.get("id"), str):
            position_of.setdefault(line["id"], position)
    parents = [position_of.get(name) if isinstance(name := line.get("parentId"), str) else None for line in lines]
    for position in range(len(lines)):
        ancestor, depth = parents[position], 0
        while ancestor not in (None, position) and depth < limits.NESTING:
            ancestor, depth = parents[ancestor or 0], depth + 1
        if ancestor == position:
            parents[position] = None
    children: dict[int | None, list[int]] = {}
    for position, parent in enumerate(parents):
        children.setdefault(parent, []).append(position)

    def build(position: int, depth: int) -> Node:
        if depth >= limits.NESTING:
            raise InkError(f"transcript lines nest deeper than the limit of {limits.NESTING}", "limit")
        rest = dict(lines[position])
        name = rest.pop("id") if isinstance(rest.get("id"), str) else None
        labels = (Label.of(rest.pop("text"), "transcription"),) if isinstance(rest.get("text"), str) else ()
        if parents[position] is not None:
            del rest["parentId"]
        inner = []
        for child in children.get(position, ()):
            inner.append(build(child, depth + 1))
        spans = tuple(strokes_of.get(name, ())) if name is not None and position_of[name] == position else ()
        return Node(LEVEL, labels, tuple(inner), spans, name, kept={"json": {"position": position, "rest": rest}})

    nodes = tuple(build(position, 1) for position in children.get(None, ()))
    if sum(1 for node in nodes for _ in node.walk()) < len(lines):
        raise InkError(f"transcript lines form a circle longer than the limit of {limits.NESTING}", "limit")
    return nodes


@dataclass
class Line:
    """A line to write. `text` is None only for a line of the app's that has none."""

    node: Node
    text: str | None
    strokes: list[int]
    parent: "Line | None"
    id: str = ""

    @property
    def depth(self) -> int:
        return self.parent.depth + 1 if self.parent else 0


def lines_of(ink: Ink) -> list[Line]:
    """The transcript's own lines, all as they are, and then in reading order those for ink that it does not cover."""
    lines = list(_own_lines(ink.nodes, None))
    if any(is_line(node) and not is_from_pen_app(node) for node in ink.walk()):
        lines += _new_lines(ink, {index for line in lines for index in line.strokes})
    taken = {line.node.id for line in lines}
    for number, line in enumerate(lines, 1):
        line.id = line.node.id or next(name for later in count(number) if (name := f"line{later}") not in taken)
        taken.add(line.id)
    return lines


def _own_lines(nodes: tuple[Node, ...], parent: Line | None) -> Iterator[Line]:
    for node in nodes:
        line = Line(node, node.text, node.stroke_indices, parent) if is_from_pen_app(node) else None
        if line:
            yield line
        yield from _own_lines(node.children, line or parent)


def _new_lines(ink: Ink, tied: set[int]) -> list[Line]:
    """An item of a list is the child of the item that it is indented under, and so is its own second line."""
    made: dict[int, Line] = {}
    for row in (row for page in text_pages(ink) for row in page.rows()):
        outer = row.item.parent if row.item else row.continues
        for found in row.lines:
            node, free = found.node, [index for index in found.strokes if index not in tied]
            if is_line(node) and not is_from_pen_app(node) and 2 * len(free) >= len(found.strokes):
                parent = made.get(id(found.holder)) or (made.get(id(outer.lines[0].node)) if outer else None)
                text = node.text if tidy(node.text or "") == found.text else found.text
                made[id(node)] = Line(node, text, free, parent)
    return list(made.values())
