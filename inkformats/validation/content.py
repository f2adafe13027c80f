"""Checks on what was read, and on ids: faults that a reader has no need to repair."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np

from ..errors import brief
from ..io.json_input import line_of
from ..io.source import Journal, Source
from ..io.xml_input import SEVERAL_ROOTS
from ..model import Stroke
from .findings import MOST_FINDINGS, Finding

_INK_IDS = "descendant-or-self::*/@xml:id | descendant::*[local-name() = 'trace'][not(@xml:id)]/@id"
_UPX_IDS = "descendant::*[local-name() != 'hwData']/@id"


def of_strokes(journal: Journal) -> Iterator[Finding]:
    for strokes, line_of_stroke, file in journal.places:
        for number, code, message in islice(_stroke_faults(strokes), MOST_FINDINGS):
            yield Finding.of(code, message, line_of_stroke(number), file)


def _stroke_faults(strokes: list[Stroke]) -> Iterator[tuple[int, str, str]]:
    first = 0
    for _, run in groupby(strokes, key=lambda stroke: id(stroke.context)):
        alike = list(run)
        channels = alike[0].channels
        if any(each.name == "T" or each.type == "integer" for each in channels):
            values = np.concatenate([stroke.values for stroke in alike])
            owners = np.repeat(np.arange(first, first + len(alike)), [len(stroke.values) for stroke in alike])
            for channel, column in zip(channels, values.T, strict=True):
                if channel.name == "T":
                    backwards = (column[1:] < column[:-1]) & (owners[1:] == owners[:-1])
                    for number in sorted(set(owners[1:][backwards].tolist())):
                        yield number, "time-backwards", "time runs backwards within a stroke"
                if channel.type == "integer" and len(fractions := owners[column % 1 > 0]):
                    yield int(fractions[0]), "value-type", f"the integer channel {brief(channel.name)} holds fractions"
        first += len(alike)
    for number, stroke in enumerate(strokes):
        if (stroke.duration or 0) < 0:
            yield number, "time-backwards", "a stroke ends before it starts"


def of_ids(source: Source, format: str) -> Iterator[Finding]:
    root = source.parsed.root
    query = _UPX_IDS if format == "upx" else _INK_IDS
    for scope in root if root.tag == SEVERAL_ROOTS else [root]:
        names = scope.xpath(query, smart_strings=False)
        if len(set(names)) == len(names):
            continue
        seen = set()
        for name in scope.xpath(f"({query})[not(ancestor::*[local-name() = 'kept'])]"):
            if name in seen:
                message = f"the id {brief(str(name))} repeats; the first stands"
                yield Finding.of("duplicate-id", message, name.getparent().sourceline, source.name)
            seen.add(name)


def of_pen_json(source: Source, document: Any) -> Iterator[Finding]:
    for path, code, message in islice(_page_faults(document), MOST_FINDINGS):
        yield Finding.of(code, message, line_of(source.utf8.decode(), path), source.name)


def _page_faults(document: Any) -> Iterator[tuple[list[str | int], str, str]]:
    """The app itself writes such files, so these are warnings."""
    if not isinstance(document, dict):
        return
    strokes = document["strokes"]
    lines = (document.get("transcript") or {}).get("lines", [])
    parents = {line.get("id"): line.get("parentId") for line in lines}
    lists: tuple[tuple[list[str | int], Any, str], ...] = (
        (["strokes"], strokes, "lineId"),
        (["transcript", "lines"], lines, "parentId"),
    )
    for path, records, link in lists:
        seen = set()
        for number, record in enumerate(records):
            if record.get("id") in seen:
                yield [*path, number], "repeated-json-id", f"the id {brief(record['id'])} repeats"
            seen.update([record["id"]] if "id" in record else [])
            if record.get(link) is not None and record[link] not in parents:
                yield [*path, number], "unlinked-line", f"{link} {brief(record[link])} names no transcript line"
    for number, line in enumerate(lines):
        above, name = set(), line.get("parentId")
        while name is not None and name not in above:
            above.add(name)
            name = parents.get(name)
        if line.get("id") in above:
            yield ["transcript", "lines", number], "unlinked-line", f"the line {brief(line['id'])} is its own ancestor"
    if (stated := document.get("metadata", {}).get("totalStrokes", len(strokes))) != len(strokes):
        yield ["metadata"], "stale-metadata", f"totalStrokes is {stated}, but there are {len(strokes)}"
