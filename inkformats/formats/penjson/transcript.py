"""Transcript lines as nodes."""

from typing import Any

from ... import limits
from ...errors import InkError
from ...model import Label, Node, Span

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
