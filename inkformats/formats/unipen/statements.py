"""One file's text as statements. The numbers of all its components are decoded together."""

import math
import re
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import brief
from ...io.decimals_in import scan
from ...io.source import Source

_KEYWORD = re.compile(rb"\n\.(?=[A-Za-z_])")
_NAME = re.compile(r"\w+")
_INDENTED = re.compile(rb"^[ \t]+(?=\.[A-Z_]+(?:\s|$))", re.M)
_NUMBER = re.compile(rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_PLAIN = b"0123456789.- \t\n;"
_BATCH_BYTES = 2**18


class Statement(NamedTuple):
    """`place` counts the file's statements. A run of components has the keyword PEN and no text."""

    keyword: str
    text: str
    place: int
    components: "list[Component] | None" = None


class Component(NamedTuple):
    """`per_line` is the number of values on each line where all lines have the same, else the count for each."""

    down: bool
    numbers: np.ndarray
    per_line: int | list[int]
    place: int


class File:
    def __init__(self, source: Source):
        self.name, self.size = source.name, len(source.data)
        text = source.utf8
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        text = text.rstrip(b"\x1a")
        if any(b"%b.PEN_DOWN\n" % space in text for space in (b" ", b"\t")) and b"\n.PEN_DOWN" not in text:
            source.warn("indented-keywords", "keywords do not start their lines; they were read all the same", 1)
            text = _INDENTED.sub(b"", text)
        self._text = b"\n" + text
        del text
        source.release()
        self.statements: list[Statement] = []
        self._split(source)

    @cached_property
    def _lines(self) -> list[int]:
        newlines = (np.frombuffer(self._text, np.uint8) == ord("\n")).nonzero()[0]
        return (newlines.searchsorted([0, *(match.start() for match in _KEYWORD.finditer(self._text))]) + 1).tolist()

    def line(self, place: int) -> int:
        return self._lines[place]

    def _split(self, source: Source) -> None:
        pieces = _KEYWORD.split(self._text)
        if pieces[0].strip():
            source.warn("unknown-element", "text stands before the first keyword; it was kept as a comment", 1)
            self.statements.append(Statement("COMMENT", pieces[0].decode().strip(), 0))
        run: list[Component] | None = None
        batch: list[tuple[list[Component], bool, int]] = []
        bodies: list[bytes] = []
        size = 0
        for place, piece in enumerate(pieces):
            pieces[place] = b""
            if piece == b"PEN_UP" or not place:
                continue
            down = piece.startswith(b"PEN_DOWN")
            if down or piece.startswith(b"PEN_UP"):
                body = piece[8 if down else 6 :]
                if body[:1] in b" \t\n":
                    if body and not body.isspace():
                        if run is None:
                            run = []
                            self.statements.append(Statement("PEN", "", place, run))
                        batch.append((run, down, place))
                        bodies.append(body)
                        size += len(body)
                        if size > _BATCH_BYTES:
                            self._decode(source, batch, bodies)
                            batch, bodies, size = [], [], 0
                    continue
            run = None
            text = piece.decode()
            match = _NAME.match(text)
            assert match
            self.statements.append(Statement(match[0], text[match.end() :].strip(), place))
        if batch:
            self._decode(source, batch, bodies)

    def _decode(self, source: Source, batch: list[tuple[list[Component], bool, int]], bodies: list[bytes]) -> None:
        if not _decode_plain(batch, bodies):
            for entry, body in zip(batch, bodies, strict=True):
                if not _decode_plain([entry], [body]):
                    run, down, place = entry
                    run.append(Component(down, *self._decode_any(source, body, place), place))

    def _decode_any(self, source: Source, body: bytes, place: int) -> tuple[np.ndarray, int | list[int]]:
        values, counts = [], []
        for number, line in enumerate(body.split(b"\n")):
            words = line.split()
            for word in words:
                if not _NUMBER.fullmatch(word) or not math.isfinite(value := float(word)):
                    message = f"{brief(word.decode())} in a component is not a number"
                    raise source.error("trace-grammar", message, self.line(place) + number)
                if (
                    abs(value) >= 2**53
                    and word.lstrip(b"+-").isdigit()
                    and f"{abs(value):.0f}".encode() != word.lstrip(b"+-0")
                ):
                    source.warn(
                        "precision", f"{brief(word.decode())} was rounded to 16 digits", self.line(place) + number
                    )
                values.append(value)
            counts += [len(words)] if words else []
        numbers = np.array(values)
        numbers.flags.writeable = False
        return numbers, counts[0] if len(set(counts)) == 1 else counts


def _decode_plain(batch: list[tuple[list[Component], bool, int]], bodies: list[bytes]) -> bool:
    """The fast path: plain decimals, and the same number of them on every line."""
    text = b"\n;".join([*bodies, b""])
    numbers = None if text.translate(None, _PLAIN) else scan(text)
    if numbers is None or (numbers.starts[1:] == numbers.ends[:-1]).any():
        return False
    characters = numbers.characters
    before = numbers.starts.searchsorted((characters == ord("\n")).nonzero()[0])
    counts = before[1:] - before[:-1]
    width = int(counts.max(initial=before[0]))
    if before[0] not in (0, width) or np.count_nonzero(counts) * width + before[0] != len(numbers.starts):
        return False
    stops = numbers.starts.searchsorted((characters == ord(";")).nonzero()[0]).tolist()
    if len(stops) != len(bodies):
        return False
    values = numbers.floats()
    values.flags.writeable = False
    start, make = 0, tuple.__new__
    for (run, down, place), stop in zip(batch, stops, strict=True):
        run.append(make(Component, (down, values[start:stop], width, place)))
        start = stop
    return True
