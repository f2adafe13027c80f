"""The strokes of a JIIX document, which may stand at any depth, and more than once."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

import numpy as np

from ...errors import InkError, brief
from ...io.json_records import as_list, column, without
from ...model import Brush, Channel, Context, Property, Stroke
from ...model.brushes import HIGHLIGHTER, PEN, TOOL
from ...model.colours import parse_colour

# The key of what stands in a stroke's place once it is taken: its index among the strokes.
INDEX = "stroke-index"
_CHANNELS = {
    "X": Channel("X", unit="mm"),
    "Y": Channel("Y", unit="mm"),
    "T": Channel("T", unit="ms"),
    "F": Channel("F", minimum=0.0, maximum=1.0),
}


def indices_in(value: Any) -> list[int]:
    """The strokes that were taken from this part of the document."""
    if isinstance(value, dict):
        return [value[INDEX]] if isinstance(value.get(INDEX), int) else indices_in(list(value.values()))
    return [index for each in value for index in indices_in(each)] if isinstance(value, list) else []


def objects_in(record: dict[str, Any], key: str) -> list[dict[str, Any]]:
    listed = record.get(key)
    return [each for each in listed if isinstance(each, dict)] if isinstance(listed, list) else []


class Strokes:
    def __init__(self, warn: Callable[[str, str], None]):
        self.found: list[Stroke] = []
        self._warn = warn
        self._indices: dict[tuple[str, str, bytes], int] = {}

    def taken_from(self, value: Any, place: str, style: str = "") -> Any:
        """The value with each stroke moved to `found`. `style` is the CSS that it inherits."""
        if isinstance(value, list):
            return [self.taken_from(each, f"{place}[{index}]", style) for index, each in enumerate(value)]
        if not isinstance(value, dict):
            return value
        style += f";{value.get('style', '')}"
        if isinstance(value.get("X"), list) or (value.get("type") == "stroke" and ("X" in value or "Y" in value)):
            return self._take(value, place, style)
        rest = without(value, INDEX)
        for key in sorted(rest, key=lambda key: key == "chars"):
            # Characters hold the strokes of their words again, whole or in pieces, so they stay as they are.
            if key == "chars" and indices_in(rest.get("words")):
                continue
            if key == "items" and isinstance(items := rest[key], list):
                rest[key] = [
                    self.taken_from(each, f"{place}.items[{index}]", style + _span_style(value, index))
                    for index, each in enumerate(items)
                ]
            else:
                rest[key] = self.taken_from(rest[key], f"{place}.{key}", style)
        return rest

    def _take(self, item: dict[str, Any], place: str, style: str) -> dict[str, Any]:
        keys = ("X", "Y", *(key for key in ("T", "F") if item.get(key)))
        columns = [column(as_list(item.get(key), f"{place}.{key}"), f"{place}.{key}[{{}}]") for key in keys]
        for key, values in zip(keys, columns, strict=True):
            if len(values) != len(columns[0]):
                raise InkError(f"{place} has {len(columns[0])} values of X but {len(values)} of {key}", "bad-value")
        if not len(columns[0]):
            return without(item, INDEX)
        points = np.column_stack(columns)
        identity = (str(item.get("id")), str(item.get("timestamp")), points.tobytes())
        if identity not in self._indices:
            self._indices[identity] = len(self.found)
            start = self._start(item.get("timestamp"), place)
            self.found.append(Stroke(points, _context(keys), brush=_brush(style), time_offset=start))
        return without(item, *keys) | {INDEX: self._indices[identity]}

    def _start(self, timestamp: Any, place: str) -> float | None:
        if timestamp is None:
            return None
        try:
            moment = datetime.fromisoformat(str(timestamp))
        except ValueError:
            self._warn("bad-value", f"{place}.timestamp is {brief(timestamp)}, not a date and time, and was not used")
            return None
        return round(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000, 3)


def _span_style(block: dict[str, Any], index: int) -> str:
    """The CSS that a block's spans give to one of its items."""
    ranges = ((each.get("first-item"), each.get("last-item"), each) for each in objects_in(block, "spans"))
    return "".join(
        f";{span.get('style', '')}"
        for first, last, span in ranges
        if isinstance(first, int) and isinstance(last, int) and first <= index <= last
    )


@lru_cache
def _context(keys: tuple[str, ...]) -> Context:
    return Context(tuple(_CHANNELS[key] for key in keys))


@lru_cache(256)
def _brush(style: str) -> Brush | None:
    said = {name.strip(): value.strip() for name, _, value in (each.partition(":") for each in style.split(";"))}
    properties = []
    if said.get("color") and (parsed := parse_colour(said["color"])):
        properties.append(Property("color", parsed[0].upper()))
        if parsed[1] < 1:
            properties.append(Property("transparency", str(round(255 * (1 - parsed[1])))))
    if width := re.fullmatch(r"(\d*\.?\d+)(mm|px)?", said.get("-myscript-pen-width", "")):
        properties.append(Property("width", width[1], width[2] or "mm"))
    tool = HIGHLIGHTER if "highlighter" in said.get("-myscript-pen-brush", "").lower() else PEN
    return Brush((*properties, Property(TOOL, tool))) if properties else None
