"""The annotation tree as columns: each row names the nodes that its point belongs to."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...model import Label, Node, Span


@dataclass(eq=False)
class Entry:
    """A node, as the rows that it and its descendants cover, ascending."""

    level: str
    rows: np.ndarray
    text: str | None
    number: int
    attributes: dict[str, Any] = field(default_factory=dict)


def rows_by_value(cells: Sequence[object]) -> dict[Any, np.ndarray]:
    rows = defaultdict(list)
    for row, cell in enumerate(cells):
        if cell != "":
            rows[cell].append(row)
    return {cell: np.array(own) for cell, own in rows.items()}


def families(lanes: list[list[Entry]], row_count: int) -> dict[Entry | None, list[Entry]]:
    """The children of each entry, and under None the top ones. A lane is a column of entries that share no row.

    An entry's parent is the one in the nearest lane to its left that covers all its rows.
    """
    children: dict[Entry | None, list[Entry]] = defaultdict(list)
    left: list[tuple[list[Entry], np.ndarray]] = []
    for lane in lanes:
        owners = np.full(row_count, -1, np.int32)
        for place, entry in enumerate(lane):
            owners[entry.rows] = place
            covering = (
                others[first]
                for others, theirs in reversed(left)
                if (first := theirs[entry.rows[0]]) >= 0 and (theirs[entry.rows] == first).all()
            )
            children[next(covering, None)].append(entry)
        left.append((lane, owners))
    return {parent: _in_order(own) for parent, own in children.items()}


def _in_order(siblings: list[Entry]) -> list[Entry]:
    """By number within a level, and by first row between levels."""
    levels = Counter(entry.level for entry in siblings)
    ordered = sorted(siblings, key=lambda entry: entry.number)
    runs = ([entry for entry in ordered if entry.level == level] for level in levels)
    return list(heapq.merge(*runs, key=lambda entry: entry.rows[0]))


def nodes_of(lanes: list[list[Entry]], is_point: np.ndarray, bounds: np.ndarray) -> tuple[Node, ...]:
    """`bounds` has the number of each stroke's first point, and then the count of points."""
    children = families(lanes, len(is_point))
    point_of_row = np.cumsum(is_point) - 1

    def node(entry: Entry) -> Node:
        below = children.get(entry, [])
        rows = np.setdiff1d(entry.rows, np.concatenate([each.rows for each in below])) if below else entry.rows
        labels = () if entry.text is None else (Label.of(entry.text),)
        spans = _spans(point_of_row[rows[is_point[rows]]], bounds)
        return Node(entry.level, labels, tuple(map(node, below)), spans, attributes=entry.attributes)

    return tuple(map(node, children.get(None, [])))


def _spans(points: np.ndarray, bounds: np.ndarray) -> tuple[Span, ...]:
    if not len(points):
        return ()
    strokes = np.searchsorted(bounds, points, "right") - 1
    firsts = np.flatnonzero(np.r_[True, (np.diff(points) > 1) | (np.diff(strokes) > 0)])
    lasts, owners = np.r_[firsts[1:], len(points)] - 1, strokes[firsts]
    origins = bounds[owners]
    parts = (owners, points[firsts] - origins, points[lasts] + 1 - origins, bounds[owners + 1] - origins)
    return tuple(Span.within(*span) for span in zip(*(part.tolist() for part in parts), strict=True))
