"""Neo Notes archives: a zip with one binary file for each page."""

import html
import re
import struct
from typing import Any

import numpy as np

from ..errors import brief
from ..io.compression import Zip
from ..io.source import Source
from ..model import Annotation, Brush, Channel, Context, Ink, Node, Property, Stroke
from ..model.context import MM_PER_NCODE_UNIT
from ..model.editing import concatenate
from ..model.tree import whole_strokes

_PAGE = re.compile(r"(?:^|/)(\d{1,9})\.page_store/page\.data$")
_DOT = np.dtype([("x", "<f4"), ("y", "<f4"), ("pressure", "<f4"), ("delay", "u1")])
_STROKE, _VOICE_MEMO = 0, 1
# The longer side of an A4 page in Ncode units, for a header that gives no size.
_USUAL_SIDE = 125.0


def sniff(source: Source) -> bool:
    return holds_notebook(Zip(source.data).names)


def holds_notebook(names: list[str]) -> bool:
    return any(_PAGE.search(name) or name.endswith("NoteInfo.xml") for name in names)


def read(source: Source) -> Ink:
    archive = Zip(source.data)
    pages = sorted((int(match[1]), name) for name in archive.names if (match := _PAGE.search(name)))
    texts = {
        name: archive.read(name).decode("utf-8", "replace")
        for name in archive.names
        if name.endswith((".xml", ".ameta"))
    }
    if not pages and not texts:
        raise source.error("unknown-format", "the archive holds no Neo Notes pages")
    if skipped := [name for name in archive.names if name not in texts and not _PAGE.search(name)]:
        source.warn("attachment", f"audio and pictures stay in the archive: {brief(', '.join(skipped), 200)}")
    titles = (title for text in texts.values() for title in re.findall(r"<notebookTitle>([^<]+)", text))
    notebook = Ink(
        annotations=tuple(Annotation("title", html.unescape(title)) for title in titles),
        kept={"neonotes": {"files": texts}},
    )
    return concatenate(
        [notebook, *(_PageReader(source.member(name, archive.read(name)), number).ink() for number, name in pages)]
    )


class _PageReader:
    def __init__(self, source: Source, number: int):
        self._source, self._number, self._offset = source, number, 0

    def _bytes(self, count: int) -> bytes:
        if not 0 <= count <= len(self._source.data) - self._offset:
            raise self._source.error("syntax", f"the page is damaged or cut short at byte {self._offset}")
        self._offset += count
        return self._source.data[self._offset - count : self._offset]

    def _take(self, layout: str) -> tuple[Any, ...]:
        return struct.unpack(f"<{layout}", self._bytes(struct.calcsize(f"<{layout}")))

    def ink(self) -> Ink:
        source = self._source
        magic, version = self._take("3si")
        if magic != b"neo":
            raise source.error("unknown-format", "the page does not begin with 'neo'")
        book, number = self._take("ii") if version >= 2 else (None, self._number)
        width, height, created, modified, _, count = self._take("ffqqBI")
        records, memos = [], []
        for _ in range(count):
            (kind,) = self._take("B")
            if kind == _STROKE:
                records.append(self._stroke(version))
            elif kind == _VOICE_MEMO:
                time, name, status, *_ = self._take("q60sBi30si")
                memos.append(
                    {"time": time, "file": name.partition(b"\0")[0].decode("utf-8", "replace"), "status": status}
                )
            else:
                raise source.error("syntax", f"unknown record type {kind} at byte {self._offset - 1}")
        guid = self._bytes(self._take("i")[0]) if self._offset < len(source.data) else b""
        if self._offset < len(source.data):
            raise source.error("syntax", f"the page goes on past its last record, at byte {self._offset}")
        size = [side if 1 < side < 1e5 else _USUAL_SIDE for side in (width, height)]
        strokes = self._placed(records, max(size))
        own = {"size": size, "created": created, "modified": modified, "memos": memos, "guid": guid.decode("latin-1")}
        info = {"page": number} if book is None else {"book": book, "page": number}
        page = Node(
            "page", spans=whole_strokes(range(len(strokes))), attributes={"pageInfo": info}, kept={"neonotes": own}
        )
        return Ink(tuple(strokes), (page,))

    def _stroke(self, version: int) -> Stroke:
        blue, green, red, alpha, thickness, count, start = self._take("4BBIq")
        dots = np.frombuffer(self._bytes(count * _DOT.itemsize), _DOT)
        extra = self._bytes(self._take("B")[0]) if version >= 3 else b""
        with np.errstate(invalid="ignore"):
            columns = [dots[name].astype(np.float64) for name in ("x", "y", "pressure")]
        values = np.column_stack([*columns, np.cumsum(dots["delay"], dtype=np.float64) + start])
        values[~np.isfinite(values)] = np.nan
        values.flags.writeable = False
        properties = [Property("color", f"#{red:02X}{green:02X}{blue:02X}"), Property("thickness", str(thickness))]
        properties += [Property("transparency", str(255 - alpha))] if alpha < 255 else []
        properties += [Property("neoExtra", extra.hex())] if extra else []
        return Stroke(values, Context(), brush=Brush(tuple(properties)), time_offset=float(start))

    def _placed(self, strokes: list[Stroke], side: float) -> list[Stroke]:
        """Give the strokes their scale, and flag those that no hand drew."""
        reaches = [float(np.abs(stroke.values[:, :2]).max(initial=0)) for stroke in strokes]
        real = [reach for reach, stroke in zip(reaches, strokes, strict=True) if len(stroke) > 3 and reach < 4 * side]
        # The specification has positions as fractions of the longer side; real files have Ncode units.
        normalised = bool(real) and max(real) <= 1
        resolution = 1 / MM_PER_NCODE_UNIT / (side if normalised else 1)
        position = (Channel(name, unit="mm", resolution=resolution) for name in "XY")
        context = Context((*position, Channel("F", maximum=1.0), Channel("T", unit="ms")), time_origin=0.0)
        for number, (stroke, reach) in enumerate(zip(strokes, reaches, strict=True)):
            stroke.context = context
            extent = reach * (side if normalised else 1)
            if len(stroke) and (not extent < 4 * side or (len(stroke) <= 3 and extent < 2)):
                message = f"stroke {number} is off the page or at its origin; it was kept, but is not drawn or measured"
                self._source.warn("junk-stroke", message)
                stroke.kept = {"junk": {"reason": "off the page"}}
        return strokes
