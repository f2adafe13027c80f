"""What a traceView selects: a tree of spans, cut by `from` and `to`."""

import re
from collections.abc import Iterator

from ...errors import brief
from ...io.source import Source
from ...io.xml_input import Element
from ...model import Span, Stroke

Selection = Span | list["Selection"]
_PATH = re.compile(r"\s*-?[0-9]{1,18}(\s*:\s*-?[0-9]{1,18})*\s*")


def leaves(selection: Selection) -> Iterator[Span | None]:
    """The spans in order. A group gives None, so that a caller who counts sees all the work."""
    stack = [selection]
    while stack:
        item = stack.pop()
        if isinstance(item, Span):
            yield item
        else:
            yield None
            stack.extend(reversed(item))


class Cutter:
    def __init__(self, source: Source, view: Element, strokes: list[Stroke]):
        self._source, self._line, self._strokes = source, view.sourceline, strokes
        self._first, self._last = self._path(view, "from"), self._path(view, "to")
        self._range = " ".join(f"{name}={brief(view.get(name))}" for name in ("from", "to") if view.get(name))

    def _path(self, view: Element, attribute: str) -> list[int]:
        text = view.get(attribute, "")
        if not text.strip():
            return []
        if not _PATH.fullmatch(text):
            raise self._source.error("range", f"{attribute}={brief(text)} is not a list of integers", self._line)
        base = 0 if self._source.options.zero_based else 1
        path = [int(part) - base for part in text.split(":")]
        if min(path) < -base:
            raise self._source.error("range", f"{attribute}={brief(text)} is negative", self._line)
        if min(path) < 0:
            message = f"{attribute}={brief(text)} holds 0, but ranges count from 1; if this file counts from 0, "
            raise self._source.error("zero-index", message + "read it with --zero-based (zero_based=True)", self._line)
        return path

    def cut(self, selection: Selection) -> Selection:
        return self._cut(selection, self._first, self._last)

    def _cut(self, item: Selection, first: list[int], last: list[int]) -> Selection:
        if not first and not last:
            return item
        if isinstance(item, Span):
            if len(first) > 1 or len(last) > 1:
                raise self._source.error("range", f"{self._range} selects within a single point", self._line)
            length = len(self._strokes[item.stroke])
            start, stop = self._bounds(first, last, (length if item.stop is None else item.stop) - item.start)
            return Span.within(item.stroke, item.start + start, item.start + stop, length) if start < stop else []
        start, stop = self._bounds(first, last, len(item))
        result = []
        for index in range(start, stop):
            inner_last = last[1:] if last and index == last[0] else []
            result.append(self._cut(item[index], first[1:] if index == start else [], inner_last))
        return result

    def _bounds(self, first: list[int], last: list[int], length: int) -> tuple[int, int]:
        start, stop = first[0] if first else 0, last[0] + 1 if last else length
        if start >= stop or stop > length:
            message = f"{self._range} is out of bounds or backwards for {length} items; only what exists was taken"
            self._source.warn("range", message, self._line)
        return start, min(stop, length)
