"""Pen JSON to an Ink."""

import re
from collections.abc import Callable
from typing import Any

from ...errors import InkError, brief
from ...io.json_input import check_nesting, is_number, line_of, load, spell
from ...io.source import Source
from ...model import Ink, Node, Span, Stroke
from ...model.fingerprint import checksum
from . import dots, points, transcript

_PAGE_NAME = re.compile(r"B(\d{1,9})-P(\d{1,9})")
_PAGE_KEYS = ("section", "owner", "book", "note", "page")


def read(source: Source) -> Ink:
    document = load(source, source.utf8)
    return to_ink(source, document, lambda path: line_of(source.utf8.decode(), path))


def shape_of(document: Any) -> str | None:
    if isinstance(document, list):
        known = (*dots.LIST_KEYS, "pageInfo", "startTime", "dotType")
        return (
            "dots" if not document or any(isinstance(e, dict) and key in e for e in document for key in known) else None
        )
    if not isinstance(document, dict) or "strokes" not in document:
        return None
    return "export" if "slug" in document or not {"pageInfo", "version"} & document.keys() else "page"


def to_ink(source: Source, document: Any, locate: Callable[[list[str | int]], int | None]) -> Ink:
    shape = shape_of(document)
    if shape is None:
        raise source.error(
            "unknown-format", "the JSON is not a pen export: it has no list of strokes with dotArray, Dots or points", 1
        )
    is_stream = dots.is_stream(document)
    if is_stream:
        records = [{"dotArray": each} for each in dots.strokes_of_stream(document)]
    else:
        records = document if shape == "dots" else document["strokes"]

    def in_file(path: list[str | int]) -> list[str | int]:
        """From a path that begins with a stroke's number."""
        if is_stream:
            return [sum(len(each["dotArray"]) for each in records[: int(path[0])]) + sum(map(int, path[2:]))]
        return path if shape == "dots" else ["strokes", *path]

    def fail(path: list[str | int], cause: str) -> InkError:
        return source.error("bad-value", f"{spell(in_file(path))}: {cause}", locate(in_file(path)))

    keys = _list_keys(records, dots.LIST_KEYS if shape == "dots" else ("points",), fail)
    decoded = points.decode(
        [record.get(key) or [] for record, key in zip(records, keys, strict=True)],
        [record.get("startTime") for record in records],
        dots.Speller(source.warn) if shape == "dots" else None,
        b"ru" in source.utf8 or b"ls" in source.utf8,
        lambda path, cause: fail([path[0], keys[int(path[0])], path[1]], cause),
    )
    top = {} if shape == "dots" else {name: value for name, value in document.items() if name != "strokes"}
    lines = _take_lines(top) if shape == "page" else []
    groups = _PageSorter(shape, top, {line.get("id") for line in lines if isinstance(line.get("id"), str)})
    strokes: list[Stroke] = []
    empty = []
    start = 0
    for position, (record, key, count) in enumerate(zip(records, keys, decoded.counts, strict=True)):
        if not count:
            empty.append([position, record])
            continue
        rest = dict(record)
        del rest[key]
        stroke = Stroke(decoded.values[start : start + count], decoded.context)
        start += count
        _take_identity(stroke, rest)
        page_of_dots = _page_of_dots(record[key]) if shape == "dots" and "pageInfo" not in rest else None
        groups.take(rest if page_of_dots is None else {"pageInfo": page_of_dots}, Span(len(strokes)))
        if rest or position in decoded.aside or key in dots.LIST_KEYS[1:]:
            kept = {
                "rest": rest,
                "points": decoded.aside.get(position),
                "list": key in dots.LIST_KEYS[1:] and key,
                "pageInDots": page_of_dots is not None,
            }
            stroke.kept = {"json": {name: value for name, value in kept.items() if value}}
            check_nesting(source, stroke.kept)
        strokes.append(stroke)
    if source.journal.exhaustive:
        positions = [position for position, count in enumerate(decoded.counts) if count]
        source.note_places(strokes, lambda number: locate(in_file([positions[number]])))
    own: dict[str, Any] = {
        "shape": shape,
        "top": top,
        "empty": empty,
        "checksum": checksum(strokes) if "metadata" in top else None,
    }
    own = {name: value for name, value in (own | {"stream": is_stream}).items() if value}
    nodes = groups.pages(lines)
    check_nesting(source, [own, lines, [node.attributes for node in nodes]])
    return Ink(tuple(strokes), nodes, kept={"json": own})


def _list_keys(records: Any, known: tuple[str, ...], fail: points.Fail) -> list[str]:
    """The key under which each stroke holds its points."""
    if not isinstance(records, list):
        raise fail([], f"expected a list of strokes, found {brief(records)}")
    keys = []
    for position, record in enumerate(records):
        if not isinstance(record, dict):
            raise fail([position], f"expected a stroke object, found {brief(record)}")
        key = next(filter(record.get, known), None) or next(filter(record.__contains__, known), known[0])
        found = record.get(key)
        if not isinstance(found, list | None):
            raise fail([position, key], f"expected a list, found {brief(found)}")
        # Ink under another name would otherwise pass for an empty stroke.
        if found is None and (key == "points" or "points" in record or {"x", "y"} <= record.keys()):
            raise fail([position], f"the stroke has no {key}; its keys are {brief(list(record))}")
        keys.append(key)
    return keys


def _page_of_dots(stroke: list[dots.Dot]) -> dict[str, Any] | None:
    """The SDK names the page on each dot. A pen-down comes before the pen knows its page."""
    info = next(filter(dots.is_ink, stroke)).get("pageInfo")
    return info if isinstance(info, dict) else None


def _take_lines(top: dict[str, Any]) -> list[dict[str, Any]]:
    held = top.get("transcript")
    lines = held.get("lines") if isinstance(held, dict) else None
    if not isinstance(lines, list) or not all(isinstance(line, dict) for line in lines):
        return []
    top["transcript"] = top["transcript"] | {"lines": []}
    return lines


def _take_identity(stroke: Stroke, rest: dict[str, Any]) -> None:
    if type(rest.get("id")) is str:
        stroke.id = rest.pop("id")
    if is_number(rest.get("startTime")):
        start = stroke.time_offset = float(rest.pop("startTime"))
        if is_number(end := rest.get("endTime", "")) and start + (end - start) == end:
            stroke.duration = rest.pop("endTime") - start


class _PageSorter:
    """Sorts strokes onto pages and lines, taking the keys that say so out of their records."""

    def __init__(self, shape: str, top: dict[str, Any], line_ids: set[Any]):
        self._shape, self._top, self._line_ids = shape, top, line_ids
        self._pages: dict[str | None, tuple[Any, list[Span]]] = {}
        self._lines: dict[str, list[Span]] = {}
        self._last: tuple[Any, list[Span]] = ({}, [])

    def take(self, rest: dict[str, Any], span: Span) -> None:
        if self._shape == "dots":
            if isinstance(info := rest.get("pageInfo"), dict):
                if info != self._last[0] or not self._last[1]:
                    self._last = self._pages.setdefault(repr([info.get(key) for key in _PAGE_KEYS]), (info, []))
                self._last[1].append(span)
                if info == self._last[0]:
                    del rest["pageInfo"]
            return
        name = rest.pop("pageGroup") if self._shape == "export" and type(rest.get("pageGroup")) is str else None
        self._pages.setdefault(name, (None, []))[1].append(span)
        if type(rest.get("lineId")) is str and rest["lineId"] in self._line_ids:
            self._lines.setdefault(rest.pop("lineId"), []).append(span)

    def pages(self, lines: list[dict[str, Any]]) -> tuple[Node, ...]:
        if self._shape == "page":
            info = self._top.get("pageInfo")
            spans = tuple(self._pages.get(None, (None, []))[1])
            attributes = {"pageInfo": info} if isinstance(info, dict) else {}
            return (Node("page", (), transcript.to_nodes(lines, self._lines), spans, attributes=attributes),)
        nodes = []
        for name, (info, members) in self._pages.items():
            if self._shape == "export" and (match := _PAGE_NAME.fullmatch(name or str(self._top.get("slug")))):
                info = {"book": int(match[1]), "page": int(match[2])}
            kept = {"json": {"pageGroup": name}} if self._shape == "export" and name is not None else {}
            nodes.append(
                Node("page", spans=tuple(members), attributes={} if info is None else {"pageInfo": info}, kept=kept)
            )
        return tuple(nodes)
