"""Rows as Inks. A whole row group is decoded at once, and what repeats in it is decoded once."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise, repeat
from operator import getitem
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ...errors import InkError
from ...io.collector import collector_paused
from ...io.source import Source
from ...model import Ink, Node, Span, Stroke, records
from ...model.editing import concatenate
from ...model.tree import whole_strokes
from . import VERSION

_REPEATING = [
    "nodes.list.element.record",
    "nodes.list.element.id",
    "strokes.list.element.id",
    "strokes.list.element.look",
]
_NEEDED = ("nodes", "strokes", "values", "record", "version")
_look = lru_cache(256)(records.look_from_json)
_node = lru_cache(8192)(records.node_from_json)


def read(source: Source) -> Ink:
    """Where there are several rows, each becomes a page."""
    shard = Shard(pa.BufferReader(source.data), source.name)
    inks = [ink for group in range(len(shard.group_rows)) for ink in shard.inks(group)]
    if len(inks) == 1:
        return inks[0]
    pages = (
        ink if ink.pages else replace(ink, nodes=(Node("page", (), ink.nodes, whole_strokes(range(len(ink.strokes)))),))
        for ink in inks
    )
    return concatenate(list(pages))


class Shard:
    def __init__(self, file: Any, name: str):
        self._name = name
        with self._guarded():
            metadata = pq.read_metadata(file)
            paths = [metadata.schema.column(number).path for number in range(metadata.num_columns)]
            self._file = pq.ParquetFile(
                file, metadata=metadata, read_dictionary=[each for each in _REPEATING if each in paths]
            )
        if absent := [each for each in _NEEDED if each not in self._file.schema_arrow.names]:
            raise InkError(f"it is not an inkformats table: it has no column {absent[0]}", "unknown-format", name)
        self._columns = [path for path in paths if path.startswith(_NEEDED) and not path.endswith((".level", ".text"))]
        self.group_rows = [metadata.row_group(number).num_rows for number in range(metadata.num_row_groups)]

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (pa.ArrowException, OSError, ValueError, TypeError, LookupError, AttributeError):
            raise InkError("the Parquet data is damaged or cut short", "syntax", self._name) from None

    def inks(self, group: int) -> list[Ink]:
        with self._guarded(), collector_paused():
            table = self._file.read_row_group(group, self._columns, use_threads=False)
            if not len(table):
                return []
            nodes, strokes, values, record, version = (_whole(table[name]) for name in _NEEDED)
            if (newest := _numbers(version).max()) > VERSION:
                raise InkError(
                    f"it was written in format {newest} by a newer inkformats; upgrade to read it",
                    "extension",
                    self._name,
                )
            counts = np.diff(_numbers(strokes.offsets))
            return list(
                map(records.ink_from_json, record.to_pylist(), _strokes(strokes, values), _trees(nodes, counts))
            )


def _whole(column: Any) -> Any:
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def _numbers(array: Any) -> np.ndarray:
    """Not through `to_numpy`, which imports pandas."""
    if array.null_count:
        return np.array([np.nan if each is None else each for each in array.to_pylist()])
    kind = np.dtype(f"{'f' if pa.types.is_floating(array.type) else 'i'}{array.type.bit_width // 8}")
    numbers = np.frombuffer(array.buffers()[1] or b"", kind, len(array), array.offset * kind.itemsize)
    numbers.flags.writeable = False
    return numbers


def _objects(items: Sequence[Any]) -> np.ndarray:
    return np.fromiter(items, object, len(items))


def _coded(array: Any, decode: Callable[[str], Any] | None = None) -> tuple[list[Any], np.ndarray]:
    """The distinct values, and for each item which it is. Null is the last."""
    array = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
    distinct = array.dictionary.to_pylist()
    codes = np.frombuffer(array.indices.buffers()[1] or b"", np.int32, len(array), array.indices.offset * 4)
    if array.null_count:
        valid = np.unpackbits(np.frombuffer(array.indices.buffers()[0], np.uint8), bitorder="little")
        codes = np.where(valid[array.offset : array.offset + len(array)], codes, len(distinct))
        distinct.append(None)
    return (list(map(decode, distinct)) if decode else distinct), codes


def _spread(distinct: Sequence[Any], codes: np.ndarray) -> list[Any]:
    items: list[Any] = _objects(distinct).take(codes).tolist()
    return items


def _runs(items: Any, offsets: list[int]) -> Iterator[Any]:
    return map(getitem, repeat(items), map(slice, offsets, offsets[1:]))


def _strokes(column: Any, values: Any) -> Iterator[tuple[Stroke, ...]]:
    fields, numbers = column.values, _numbers(values.values)
    looks, codes = _coded(fields.field("look"), _look)
    widths = np.array([len(look[0].channels) for look in looks], dtype=np.intp)[codes]
    points = _numbers(fields.field("points"))
    offsets = np.append(0, np.cumsum(points * widths))
    if (points < 0).any() or not np.array_equal(offsets[_numbers(column.offsets)], _numbers(values.offsets)):
        raise ValueError("values does not hold the points that strokes counts")
    arrays: list[np.ndarray] = []
    for start, stop in pairwise(np.flatnonzero(np.diff(widths, prepend=-1, append=-1)).tolist()):
        rows = numbers[offsets[start] : offsets[stop]].reshape(-1, widths[start])
        arrays += _runs(rows, ((offsets[start : stop + 1] - offsets[start]) // widths[start]).tolist())
    contexts, kinds, brushes = (_spread([look[part] for look in looks], codes) for part in range(3))
    strokes = tuple(map(Stroke, arrays, contexts, _spread(*_coded(fields.field("id"))), kinds, brushes))
    if fields.field("record").null_count < len(strokes):
        for stroke, record in zip(strokes, fields.field("record").to_pylist(), strict=True):
            if record:
                stroke.time_offset, stroke.duration, stroke.kept = records.load(record)
    return _runs(strokes, _numbers(column.offsets).tolist())


def _trees(column: Any, stroke_counts: np.ndarray) -> Iterator[tuple[Node, ...]]:
    fields, offsets = column.values, _numbers(column.offsets)
    rows = np.repeat(np.arange(len(column)), np.diff(offsets))
    parents, own = _numbers(fields.field("parent")), fields.field("strokes")
    indices, span_offsets = _numbers(own.values), _numbers(own.offsets)
    if (parents >= np.arange(len(rows)) - offsets[rows]).any():
        raise ValueError("a node does not follow its parent")
    if (indices < 0).any() or (indices >= np.repeat(stroke_counts[rows], np.diff(span_offsets))).any():
        raise ValueError("a node names a stroke that its row does not have")
    spans = _runs(tuple(_spread(whole_strokes(range(indices.max(initial=-1) + 1)), indices)), span_offsets.tolist())
    distinct, codes = _coded(fields.field("record"), _node)
    levels, labels, writers, links, attributes, kept = (
        _spread([each[part] for each in distinct], codes) for part in range(6)
    )
    ids = _spread(*_coded(fields.field("id")))
    nodes = list(map(Node, levels, labels, repeat(()), spans, ids, writers, links, attributes, kept))
    partial: list[tuple[Span, ...] | None] = [each[6] for each in distinct]
    for number in np.flatnonzero(np.array([each is not None for each in partial], dtype=bool)[codes]).tolist():
        nodes[number].spans = partial[codes[number]] or ()
    # A row is one more parent, after all the nodes.
    owners = np.where(parents < 0, len(nodes) + rows, parents + offsets[rows])
    counts = np.bincount(owners, minlength=len(nodes) + len(column))
    ordered, starts = tuple(_spread(nodes, np.argsort(owners, kind="stable"))), np.append(0, np.cumsum(counts)).tolist()
    for number in np.flatnonzero(counts[: len(nodes)]).tolist():
        nodes[number].children = ordered[starts[number] : starts[number + 1]]
    return _runs(ordered, starts[len(nodes) :])
