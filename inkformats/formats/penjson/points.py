"""Dots and points to arrays and back. Placeholders and unknown keys are set aside and put back."""

import struct
from collections.abc import Callable
from itertools import chain
from math import isfinite, nan
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ...errors import InkError, brief
from ...model import Channel, Context
from ...model.context import MM_PER_NCODE_UNIT
from .values import is_number

NCODE = tuple(Channel(name, unit="mm", resolution=1 / MM_PER_NCODE_UNIT) for name in "XY")
_BATCH_POINTS = 4096
_DOT_KEYS = ("x", "y", "f", "timestamp")

Fail = Callable[[list[str | int], str], InkError]


class Decoded(NamedTuple):
    """`aside` holds, by list number, what did not go into `values`."""

    context: Context
    values: np.ndarray
    counts: list[int]
    aside: dict[int, dict[str, Any]]


def decode(lists: list[list[Any]], as_dots: bool, may_hold_booleans: bool, fail: Fail) -> Decoded:
    """`fail` takes [list number, point number] and a cause."""
    names = ["X", "Y", "F", "T"] if as_dots else ["X", "Y", "T"]
    counts = list(map(len, lists))
    aside: dict[int, dict[str, Any]] = {}
    table = _uniform(list(chain.from_iterable(lists)), as_dots, may_hold_booleans)
    if table is None:
        rows = [_rows(points, number, as_dots, aside, fail) for number, points in enumerate(lists)]
        table = np.array(list(chain.from_iterable(rows)), dtype=np.float64).reshape(-1, len(names))
    placeholders = ((table[:, 0] == -1) & (table[:, 1] == -1)).nonzero()[0]
    if len(placeholders):
        stops = np.cumsum(counts)
        for row, number in zip(placeholders.tolist(), stops.searchsorted(placeholders, "right").tolist(), strict=True):
            place = int(row - stops[number]) + len(lists[number])
            aside.setdefault(number, {}).setdefault("placeholders", []).append([place, lists[number][place]])
            counts[number] -= 1
        table = np.delete(table, placeholders, axis=0)
    for number, record in aside.items():
        record["count"] = counts[number]
    channels, columns = _channels(table, names)
    values = table if columns == list(range(table.shape[1])) else table[:, columns]
    values.flags.writeable = False
    return Decoded(
        Context(channels, time_origin=0.0 if "T" in (each.name for each in channels) else None), values, counts, aside
    )


def _channels(table: np.ndarray, names: list[str]) -> tuple[tuple[Channel, ...], list[int]]:
    optional = []
    for column in range(2, table.shape[1]):
        missing = np.count_nonzero(np.isnan(table[:, column]))
        if missing < len(table):
            name = names[column]
            optional.append((Channel(name, unit="ms" if name == "T" else None, intermittent=bool(missing)), column))
    optional.sort(key=lambda pair: pair[0].intermittent)
    return (*NCODE, *(channel for channel, _ in optional)), [0, 1, *(column for _, column in optional)]


def _uniform(points: list[Any], as_dots: bool, may_hold_booleans: bool) -> np.ndarray | None:
    """The fast path: every point has the same known members, all numbers."""
    try:
        widths = set(map(len, points))
        if len(widths) != 1:
            return None
        width = widths.pop()
        keys = [key for key in _DOT_KEYS if key in points[0]] if as_dots else []
        if not (len(keys) == width and keys[:2] == ["x", "y"] if as_dots else width in (2, 3)):
            return None
        table = np.empty((len(points), width))
        for start in range(0, len(points), _BATCH_POINTS):
            some = points[start : start + _BATCH_POINTS]
            flat = list(chain.from_iterable(map(itemgetter(*keys), some) if as_dots else some))
            if may_hold_booleans and bool in set(map(type, flat)):
                return None
            struct.pack_into(f"{len(flat)}d", table.data, start * width * 8, *flat)
    except (TypeError, KeyError, struct.error, OverflowError):
        return None
    if keys == ["x", "y", "timestamp"]:
        table = np.insert(table, 2, nan, axis=1)
    return table if max(np.nanmax(table), -np.nanmin(table)) < 2**53 else None


def _rows(
    points: list[Any], number: int, as_dots: bool, aside: dict[int, dict[str, Any]], fail: Fail
) -> list[list[float]]:
    rows = []
    for place, point in enumerate(points):
        if type(point) not in ((dict,) if as_dots else (list,)):
            raise fail([number, place], f"expected {'an object' if as_dots else '[x, y]'}, found {brief(point)}")
        members = [point.get(key) for key in _DOT_KEYS] if as_dots else [*point, None, None, None][:3]
        if not (is_number(members[0]) and is_number(members[1])):
            raise fail([number, place], f"x and y must be numbers, in {brief(point)}")
        if any(not (member is None or is_number(member)) for member in members):
            raise fail([number, place], f"pressure and time must be numbers of at most 16 digits, in {brief(point)}")
        rows.append([nan if member is None else member for member in members])
        if as_dots:
            rest: Any = {key: value for key, value in point.items() if key not in _DOT_KEYS or value is None}
        else:
            rest = point[2 if members[2] is None else 3 :]
        if rest:
            aside.setdefault(number, {}).setdefault("rest", []).append([place, rest])
    return rows


def json_numbers(column: np.ndarray) -> list[Any]:
    """Whole numbers as integers, and None for NaN."""
    return [json_number(value) if isfinite(value) else None for value in column.tolist()]


def json_number(value: float) -> float | int:
    return int(value) if abs(value) <= 2**53 and value == int(value) else value


def encode(columns: dict[str, list[Any]], as_dots: bool, aside: dict[str, Any]) -> list[Any]:
    """`columns` is keyed as dots are. `aside` goes back only if the points are still those that it came from."""
    rows = zip(*columns.values(), strict=True)
    points: list[Any]
    if as_dots:
        points = [{key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows]
    else:
        points = [list(row[:2] if row[-1] is None else row) for row in rows]
    if aside.get("count") != len(points):
        return points
    placeholders = dict(aside.get("placeholders", ()))
    for place, placeholder in placeholders.items():
        points.insert(place, placeholder)
    for place, rest in aside.get("rest", ()):
        if place not in placeholders:
            points[place] = points[place] | rest if as_dots else points[place] + rest
    return points
