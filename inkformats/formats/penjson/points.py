"""Dots and points to arrays and back. Placeholders and unknown keys are set aside and put back."""

import struct
from collections.abc import Callable, Sequence
from itertools import chain
from math import isfinite, nan
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ...errors import InkError, brief
from ...io.json_input import is_number
from ...model import Channel, Context
from ...model.context import MM_PER_NCODE_UNIT
from . import dots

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


def decode(
    lists: list[list[Any]], starts: list[Any], speller: dots.Speller | None, may_hold_booleans: bool, fail: Fail
) -> Decoded:
    """Dots need a `speller`, and their strokes' `starts`. `fail` takes [list number, point number] and a cause."""
    names = ["X", "Y", "F", "T"] if speller else ["X", "Y", "T", "F"]
    counts = list(map(len, lists))
    aside: dict[int, dict[str, Any]] = {}
    table = _uniform(list(chain.from_iterable(lists)), speller is not None, may_hold_booleans)
    if table is None:
        rows = []
        for number, points in enumerate(lists):
            own: dict[str, Any] = {}
            _check(points, number, speller is not None, fail)
            rows += _dot_rows(points, *speller.read(points, starts[number]), own) if speller else _rows(points, own)
            aside |= {number: own} if own else {}
        table = np.array(rows, dtype=np.float64).reshape(-1, len(names))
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
        if not (len(keys) == width and keys[:2] == ["x", "y"] if as_dots else width in (2, 3, 4)):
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


def _check(points: list[Any], number: int, as_dots: bool, fail: Fail) -> None:
    for place, point in enumerate(points):
        if type(point) not in ((dict,) if as_dots else (list,)):
            raise fail([number, place], f"expected {'an object' if as_dots else '[x, y]'}, found {brief(point)}")
        members = [point.get(key) for key in _DOT_KEYS] if as_dots else [*point, None, None, None][:3]
        if not (is_number(members[0]) and is_number(members[1])):
            raise fail([number, place], f"x and y must be numbers, in {brief(point)}")
        if any(not (member is None or is_number(member)) for member in members):
            raise fail([number, place], f"pressure and time must be numbers of at most 16 digits, in {brief(point)}")


def _rows(points: list[list[Any]], aside: dict[str, Any]) -> list[list[float]]:
    """A point is x, y, and perhaps time and pressure."""
    rows = []
    for place, point in enumerate(points):
        members = [member if is_number(member) else None for member in [*point, None, None][:4]]
        rows.append([nan if member is None else member for member in members])
        if rest := point[len(_trimmed(members)) :]:
            aside.setdefault("rest", []).append([place, rest])
    return rows


def _dot_rows(
    points: list[dots.Dot], keys: dict[str, str | None], times: list[Any] | None, aside: dict[str, Any]
) -> list[list[float]]:
    if unusual := {usual: key for usual, key in keys.items() if key != usual}:
        aside["keys"] = unusual
    read = ("x", "y", keys["f"], keys["timestamp"])
    rows = []
    for place, dot in enumerate(points):
        members: list[Any] = [dot.get(key) if key else times and times[place] for key in read]
        # What is not ink is set aside as a placeholder is.
        rows.append([nan if member is None else member for member in members] if dots.is_ink(dot) else [-1.0] * 4)
        if rest := {key: value for key, value in dot.items() if key not in read or value is None}:
            aside.setdefault("rest", []).append([place, rest])
    return rows


def _trimmed(row: Sequence[Any]) -> list[Any]:
    """Less the absent members at its end."""
    point = list(row)
    while point[-1] is None:
        point.pop()
    return point


def json_numbers(column: np.ndarray) -> list[Any]:
    """Whole numbers as integers, and None for NaN."""
    return [json_number(value) if isfinite(value) else None for value in column.tolist()]


def json_number(value: float) -> float | int:
    return int(value) if abs(value) <= 2**53 and value == int(value) else value


def encode(columns: dict[str, list[Any]], as_dots: bool, aside: dict[str, Any]) -> list[Any]:
    """`columns` is keyed as dots are. `aside` goes back only if the points are still those that it came from."""
    is_unchanged = aside.get("count") == len(columns["x"])
    for usual, key in aside.get("keys", {}).items():
        # Times that were added up from delays have no key, and the delays go back in their place.
        if usual in columns and (key or is_unchanged):
            column = columns[usual]
            columns = {name: each for name, each in columns.items() if name != usual} | ({key: column} if key else {})
    if not as_dots and "f" in columns:
        columns = {key: columns.get(key, [None] * len(columns["x"])) for key in ("x", "y", "timestamp", "f")}
    rows = zip(*columns.values(), strict=True)
    points: list[Any]
    if as_dots:
        points = [{key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows]
    else:
        points = [_trimmed(row) if row[-1] is None else list(row) for row in rows]
    if not is_unchanged:
        return points
    placeholders = dict(aside.get("placeholders", ()))
    for place, placeholder in placeholders.items():
        points.insert(place, placeholder)
    for place, rest in aside.get("rest", ()):
        if place not in placeholders:
            points[place] = points[place] | rest if as_dots else points[place] + rest
    return points
