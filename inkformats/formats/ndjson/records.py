"""Finds the records in a stream of JSON text, however it is divided into lines."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...errors import brief
from ...io.encodings import marked_encoding
from ...io.source import Source

PART_BYTES = 2**20
# A thousand times a large real drawing. Without a bound, a missing brace would bring the whole file into memory.
RECORD_BYTES = 64 * 2**20
# A whole string, a brace, or the quote that opens a string which does not end on its line.
_TOKEN = re.compile(rb'"[^"\\\n]*+(?:\\.[^"\\\n]*+)*+"|\{|\}|"')
_BETWEEN = b", \t\r\n"
# Files that were joined end to end have a byte-order mark each.
_GAP = re.compile(rb"(?:[,\s]|\xef\xbb\xbf)*+")
_DRAWING = re.compile(rb"\s*:\s*\[\s*(?:\[\s*\[|(\]))")
_PEN_KEYS = re.compile(rb'"(?:strokes|dots|dotArray|points|elements)"')


class Place(NamedTuple):
    offset: int
    line: int


class Record(NamedTuple):
    text: bytes
    line: int


def sniff(source: Source) -> bool:
    """Whether a record at the top has a "drawing" that is a list of strokes."""
    head, depth = source.head, 0
    for token in _TOKEN.finditer(head):
        depth += (token[0] == b"{") - (token[0] == b"}")
        if depth == 1 and token[0] == b'"drawing"' and (drawing := _DRAWING.match(head, token.end())):
            is_empty = drawing[1] is not None
            return not (is_empty and _PEN_KEYS.search(head))
    return False


def batches(source: Source, start: Place | None = None) -> Iterator[tuple[Place, list[Record]]]:
    """The records, about PART_BYTES of them at a time, each batch with the place at which it starts."""
    is_array = source.head.startswith(b"[")
    read, place = _reader(source, start, is_array)
    text = b""
    while more := read(max(PART_BYTES, len(text))):
        text += more
        records, end, line = _whole_records(source, text, place.line)
        if records:
            yield place, records
        text, place = text[end:], Place(place.offset + end, line)
        if len(text) > RECORD_BYTES:
            message = f"the record is never closed, or is larger than the limit of {RECORD_BYTES // 2**20} MiB"
            raise source.error("limit", message, line)
    if text.startswith(b"{"):
        raise source.error("syntax", "the record is malformed or cut short: it is never closed", place.line)
    if text.rstrip(_BETWEEN) != (b"]" if is_array else b""):
        cause = f"{_quoted(text)} stands where a record must begin" if text else "the array is cut short"
        raise source.error("syntax", cause, place.line)


def _reader(source: Source, start: Place | None, is_array: bool) -> tuple[Callable[[int], bytes], Place]:
    """Reads UTF-8 from `start` on, or else from the first record. Text in another encoding is recoded whole."""
    read: Callable[[int], bytes] = source.read_bytes
    seek: Callable[[int], object] = source.seek
    seek(0)
    encoding = marked_encoding(read(len(codecs.BOM_UTF32))) or source.options.encoding or "utf-8"
    if not encoding.lower().replace("-", "").startswith("utf8"):
        recoded = io.BytesIO(source.utf8)
        read, seek = recoded.read, recoded.seek
    if start is None:
        seek(0)
        opening = read(PART_BYTES)
        offset = opening.find(b"[") + 1 if is_array else 0
        start = Place(offset, 1 + opening.count(b"\n", 0, offset))
    seek(start.offset)
    return read, start


def _whole_records(source: Source, text: bytes, line: int) -> tuple[list[Record], int, int]:
    """Also gives the offset and the line at which the rest of the text begins."""
    records: list[Record] = []
    end = 0
    while True:
        gap = _GAP.match(text, end)
        assert gap
        start, line = gap.end(), line + gap[0].count(b"\n")
        if text[start : start + 1] not in b"{]" and len(text) - start >= len(codecs.BOM_UTF8):
            raise source.error("syntax", f"{_quoted(text[start:])} stands where a record must begin", line)
        if not text.startswith(b"{", start) or (end := _record_end(source, text, start, line)) < 0:
            return records, start, line
        records.append(Record(text[start:end], line))
        line += text.count(b"\n", start, end)


def _record_end(source: Source, text: bytes, start: int, line: int) -> int:
    """Or -1 if the text ends first."""
    # Most records hold no other object and no escape, so they end at the first brace outside a string.
    end = text.find(b"}", start) + 1
    is_flat = end and text.find(b"{", start + 1, end) < 0 and text.find(b"\\", start, end) < 0
    if is_flat and text.count(b'"', start, end) % 2 == 0:
        return end
    depth = 0
    for token in _TOKEN.finditer(text, start):
        if token[0] == b'"':
            if text.find(b"\n", token.end()) < 0:
                break
            where = line + text.count(b"\n", start, token.start())
            raise source.error("syntax", "the record is malformed or cut short: a string is never closed", where)
        depth += (token[0] == b"{") - (token[0] == b"}")
        if not depth:
            return token.end()
    return -1


def _quoted(text: bytes) -> str:
    return brief(text[:20].decode(errors="replace"))
