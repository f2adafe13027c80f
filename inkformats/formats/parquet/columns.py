"""Arrow columns as numpy arrays and lists, whichever tool wrote them."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import repeat
from operator import getitem
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from ...model import Brush, Context, records

look_from = lru_cache(256)(records.look_from_json)
node_from = lru_cache(8192)(records.node_from_json)


def numbers_of(array: Any) -> np.ndarray:
    """Not through `to_numpy`, which imports pandas."""
    # pandas gives no type to the items of lists that are all empty.
    if pa.types.is_null(array.type) and not len(array):
        return np.empty(0, np.intp)
    if array.null_count:
        return np.array([np.nan if each is None else each for each in array.to_pylist()])
    kind = np.dtype(f"{'f' if pa.types.is_floating(array.type) else 'i'}{array.type.bit_width // 8}")
    numbers = np.frombuffer(array.buffers()[1] or b"", kind, len(array), array.offset * kind.itemsize)
    numbers.flags.writeable = False
    return numbers


def field_of(column: Any, name: str) -> Any:
    """One field of all the structs in a column of lists."""
    return column.values if pa.types.is_null(column.values.type) else column.values.field(name)


def coded(array: Any, wanted: np.ndarray | None = None) -> tuple[list[Any], np.ndarray]:
    """The distinct values of the items, or of the `wanted` ones, and for each item which it is."""
    if array.null_count == len(array):
        count = len(array if wanted is None else wanted)
        return [None] if count else [], np.zeros(count, np.intp)
    array = array if pa.types.is_dictionary(array.type) else array.dictionary_encode()
    dictionary = array.dictionary
    codes: np.ndarray = np.frombuffer(array.indices.buffers()[1] or b"", np.int32, len(array), array.indices.offset * 4)
    null = len(dictionary)
    if array.null_count:
        valid = np.unpackbits(np.frombuffer(array.indices.buffers()[0], np.uint8), bitorder="little")
        codes = np.where(valid[array.offset : array.offset + len(array)], codes, null)
    # The dictionary also holds the values of the earlier batches of its row group.
    used, codes = np.unique(codes if wanted is None else codes[wanted], return_inverse=True)
    has_null = null in used[-1:]
    return _texts_at(dictionary, used[: len(used) - has_null]) + [None] * has_null, codes


def _texts_at(array: Any, wanted: np.ndarray) -> list[Any]:
    """Not through `take`, which imports pandas."""
    if not (pa.types.is_string(array.type) or pa.types.is_large_string(array.type)):
        return [array[number].as_py() for number in wanted.tolist()]
    _, offsets, data = array.buffers()
    bounds = np.frombuffer(offsets, np.int32 if pa.types.is_string(array.type) else np.int64, len(array) + 1)
    text = memoryview(data or b"")
    starts, stops = bounds[wanted].tolist(), bounds[wanted + 1].tolist()
    return [str(text[start:stop], "utf-8") for start, stop in zip(starts, stops, strict=True)]


def spread(distinct: Sequence[Any], codes: np.ndarray) -> list[Any]:
    items: list[Any] = np.fromiter(distinct, object, len(distinct)).take(codes).tolist()
    return items


def decoded(array: Any, decode: Callable[[str], Any]) -> tuple[list[Any], np.ndarray]:
    distinct, codes = coded(array)
    return list(map(decode, distinct)), codes


def runs(items: Any, offsets: list[int]) -> Iterator[Any]:
    return map(getitem, repeat(items), map(slice, offsets, offsets[1:]))


class StrokeColumns(NamedTuple):
    """The strokes of some rows. Stroke k has `looks[codes[k]]`, and its values begin at `values[offsets[k]]`."""

    looks: list[tuple[Context, str, Brush | None]]
    codes: np.ndarray
    widths: np.ndarray
    points: np.ndarray
    offsets: np.ndarray
    values: np.ndarray

    @classmethod
    def of(cls, batch: Any) -> "StrokeColumns":
        strokes, values = batch["strokes"], batch["values"]
        looks, codes = decoded(field_of(strokes, "look"), look_from)
        widths = np.array([len(look[0].channels) for look in looks], dtype=np.intp)[codes]
        points = numbers_of(field_of(strokes, "points"))
        offsets = np.append(0, np.cumsum(points * widths))
        if (points < 0).any() or not np.array_equal(offsets[numbers_of(strokes.offsets)], numbers_of(values.offsets)):
            raise ValueError("values does not hold the points that strokes counts")
        return cls(looks, codes, widths, points, offsets, numbers_of(values.values).astype(np.float64, copy=False))

    def points_of(self, start: int, stop: int) -> np.ndarray:
        """A row for each point of the strokes `start:stop`, which have one number of channels."""
        return self.values[self.offsets[start] : self.offsets[stop]].reshape(-1, self.widths[start])


def run_bounds(codes: np.ndarray) -> list[int]:
    """Where each run of equal codes begins, and where the last ends."""
    bounds: list[int] = np.flatnonzero(np.diff(codes, prepend=-1, append=-1)).tolist()
    return bounds


class TreeColumns(NamedTuple):
    """The nodes of some rows. Node k is in row `rows[k]`, and its strokes begin at `indices[span_offsets[k]]`."""

    offsets: np.ndarray
    rows: np.ndarray
    parents: np.ndarray
    indices: np.ndarray
    span_offsets: np.ndarray

    @classmethod
    def of(cls, batch: Any) -> "TreeColumns":
        nodes, stroke_counts = batch["nodes"], np.diff(numbers_of(batch["strokes"].offsets))
        offsets, parents = numbers_of(nodes.offsets), numbers_of(field_of(nodes, "parent"))
        rows = np.repeat(np.arange(len(nodes)), np.diff(offsets))
        indices, span_offsets = np.empty(0, np.intp), np.zeros(1, np.intp)
        if len(own := field_of(nodes, "strokes")):
            indices, span_offsets = numbers_of(own.values), numbers_of(own.offsets)
        if (parents >= np.arange(len(rows)) - offsets[rows]).any():
            raise ValueError("a node does not follow its parent")
        if (indices < 0).any() or (indices >= np.repeat(stroke_counts[rows], np.diff(span_offsets))).any():
            raise ValueError("a node names a stroke that its row does not have")
        return cls(offsets, rows, parents, indices, span_offsets)
