"""Rows one at a time, for shuffled access. A plain row holds only texts, numbers and bytes, so it is quick to store.

`ink_of` must give what `reader.inks_in` gives. tests/datasets/test_corpus.py checks that on random ink.
"""

from typing import Any

import numpy as np

from ...model import Ink, Node, Span, Stroke, records
from .columns import StrokeColumns, TreeColumns, coded, field_of, look_from, node_from, numbers_of, runs, spread
from .reader import guarded

PlainRow = tuple[str, bytes, list[Any], list[Any]]


def plain_rows(batch: Any, name: str) -> list[PlainRow]:
    def texts(column: str, field: str) -> list[str | None]:
        return spread(*coded(field_of(batch[column], field)))

    with guarded(name):
        own, tree = StrokeColumns.of(batch), TreeColumns.of(batch)
        strokes = zip(own.points.tolist(), *(texts("strokes", each) for each in ("look", "id", "record")), strict=True)
        indices = runs(tree.indices.tolist(), tree.span_offsets.tolist())
        nodes = zip(tree.parents.tolist(), indices, texts("nodes", "id"), texts("nodes", "record"), strict=True)
        values = (each.tobytes() for each in runs(own.values, numbers_of(batch["values"].offsets).tolist()))
        by_row = runs(list(strokes), numbers_of(batch["strokes"].offsets).tolist())
        return list(
            zip(batch["record"].to_pylist(), values, by_row, runs(list(nodes), tree.offsets.tolist()), strict=True)
        )


def ink_of(row: PlainRow, name: str) -> Ink:
    record, values, strokes, nodes = row
    with guarded(name):
        return records.ink_from_json(record, _strokes(strokes, np.frombuffer(values)), _tree(nodes))


def _strokes(plain: list[Any], values: np.ndarray) -> tuple[Stroke, ...]:
    strokes, stop = [], 0
    for points, look, name, record in plain:
        context, kind, brush = look_from(look)
        width = len(context.channels)
        start, stop = stop, stop + points * width
        rest = records.load(record) if record else ()
        strokes.append(Stroke(values[start:stop].reshape(points, width), context, name, kind, brush, *rest))
    return tuple(strokes)


def _tree(plain: list[Any]) -> tuple[Node, ...]:
    nodes = []
    children: dict[int, list[Node]] = {}
    for parent, indices, name, record in plain:
        level, labels, writer, links, attributes, kept, partial = node_from(record)
        spans = tuple(map(Span, indices) if partial is None else partial)
        nodes.append(Node(level, labels, (), spans, name, writer, links, attributes, kept))
        children.setdefault(max(parent, -1), []).append(nodes[-1])
    top = children.pop(-1, ())
    for parent, own in children.items():
        nodes[parent].children = tuple(own)
    return tuple(top)
