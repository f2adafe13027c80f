"""The ink annotations of a PDF: ISO 32000-2, 12.5.6.13."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InkError, count_of
from ...geometry.curves import cubic_points
from ...io.compression import allowance
from ...io.source import Journal, ReadOptions, Source
from ...model import Brush, Channel, Context, Ink, Node, Property, Stroke
from ...model.brushes import HIGHLIGHTER, TOOL
from ...model.colours import to_hex
from ...model.context import MM_PER_UNIT
from ...model.tree import PAGE_SIZE, whole_strokes
from .document import damage_in, entry, number, numbers, open_document, pypdf_silenced, resolved
from .objects import PRODUCER, STROKE_ORDER, TEXT_LAYER

_CANVAS = (Channel("X", unit="mm"), Channel("Y", unit="mm"))
# Viewers show a page with no box as US Letter.
_LETTER = (0.0, 0.0, 612.0, 792.0)
_DEFAULT_WIDTH = 1.0
_HIDDEN_FLAG = 2
_STROKE_OVERHEAD_BYTES = 256
_KEPT_TEXTS = {
    "/T": "author",
    "/Contents": "comment",
    "/Subj": "subject",
    "/NM": "name",
    "/CreationDate": "created",
    "/M": "modified",
}
_NO_INK = (
    "the PDF has no ink annotations. Most note apps draw handwriting into the page when they export a PDF, and a scan"
    " is a picture; convert the app's own file instead"
)


def holds_ink(path: Path) -> bool:
    data = b""
    try:
        data = Source.open(path, ReadOptions(), Journal()).data
        with pypdf_silenced(), damage_in("the PDF"):
            return any(_is_ink(each) for page in open_document(data).pages for each in _annotations(page))
    except InkError:
        # A damaged or locked file is worth a report only if it shows signs of ink.
        return b"/InkList" in data


def read(source: Source) -> Ink:
    reader = _Reader(allowance(len(source.data)))
    with pypdf_silenced() as complaints:
        document = open_document(source.data)
        with damage_in("the PDF's list of pages"):
            pages = list(document.pages)
            is_ours = entry(document.trailer, "/Info", "/Producer") == PRODUCER
        for page_number, page in enumerate(pages, 1):
            with damage_in(f"page {page_number}"):
                reader.add_page(page)
    if not reader.strokes and complaints.count:
        raise source.error("no-ink", f"{_NO_INK}. The file also has faults, which may hide annotations")
    if not reader.strokes and not is_ours:
        raise source.error("no-ink", _NO_INK)
    if complaints.count:
        source.warn("pdf-repaired", "the PDF's structure has faults; ink in a part that is damaged may be missing")
    if reader.left:
        listed = ", ".join(count_of(count, noun) for noun, count in reader.left.items())
        source.warn("attachment", f"only ink annotations are read; these stay in the PDF: {listed}")
    return Ink(tuple(reader.strokes), tuple(reader.pages))


class _Reader:
    def __init__(self, allowed_bytes: int):
        self.strokes: list[Stroke] = []
        self.pages: list[Node] = []
        self.left: Counter[str] = Counter()
        self._allowed_bytes = allowed_bytes
        self._contexts: dict[Context, Context] = {}
        self._brushes: dict[Brush, Brush] = {}

    def add_page(self, page: Any) -> None:
        first = len(self.strokes)
        user_unit = max(number(entry(page, "/UserUnit"), 1.0), 0.0) or 1.0
        context, size = _placing(page, user_unit)
        context = self._contexts.setdefault(context, context)
        for annotation in sorted(_annotations(page), key=lambda each: number(entry(each, STROKE_ORDER), np.inf)):
            if _is_ink(annotation):
                self._add_annotation(annotation, context, user_unit)
            elif entry(annotation, "/Subtype") != "/Popup":
                self.left["other annotation"] += 1
        if entry(page, "/Contents") not in (None, []):
            self.left["page background" if entry(page, "/Contents", TEXT_LAYER) is None else "text layer"] += 1
        spans = whole_strokes(range(first, len(self.strokes)))
        self.pages.append(Node("page", spans=spans, attributes={PAGE_SIZE: size}))

    def _add_annotation(self, annotation: Any, context: Context, user_unit: float) -> None:
        brush = _brush(annotation, user_unit)
        brush = self._brushes.setdefault(brush, brush)
        details, first = _details(annotation), len(self.strokes)
        for points in _paths(annotation):
            # Many references may lead to one array.
            self._allowed_bytes -= points.nbytes + _STROKE_OVERHEAD_BYTES
            if self._allowed_bytes < 0:
                raise InkError("the annotations repeat their points past the limit for a file of this size", "limit")
            if len(points):
                points.flags.writeable = False
                self.strokes.append(Stroke(points, context, brush=brush, kept={"pdf": details} if details else {}))
        if len(self.strokes) == first:
            self.left["empty ink annotation"] += 1


def _annotations(page: Any) -> Iterator[Any]:
    return (each for each in map(resolved, entry(page, "/Annots") or ()) if each is not None)


def _is_ink(annotation: Any) -> bool:
    return bool(entry(annotation, "/Subtype") == "/Ink")


def _box(page: Any, key: str) -> tuple[float, ...] | None:
    """Left, bottom, right and top. A file may give any two opposite corners."""
    given = numbers(entry(page, key)) or []
    if len(given) != 4:
        return None
    (left, right), (bottom, top) = sorted(given[::2]), sorted(given[1::2])
    return (left, bottom, right, top) if left < right and bottom < top else None


def _placing(page: Any, user_unit: float) -> tuple[Context, list[float]]:
    """The context that puts stored points on the page as a viewer shows it, and that page's size in millimetres."""
    media = _box(page, "/MediaBox") or _LETTER
    crop = _box(page, "/CropBox") or media
    left, bottom, right, top = *map(max, media[:2], crop[:2]), *map(min, media[2:], crop[2:])
    if left >= right or bottom >= top:
        left, bottom, right, top = media
    clockwise_turns = round(number(entry(page, "/Rotate"), 0.0) / 90) % 4
    upright = (
        (1, 0, -left, 0, -1, top),
        (0, 1, -bottom, 1, 0, -left),
        (-1, 0, right, 0, 1, -bottom),
        (0, -1, top, -1, 0, right),
    )[clockwise_turns]
    mm = MM_PER_UNIT["pt"] * user_unit
    a, b, c, d, e, f = (value * mm + 0.0 for value in upright)
    size = [(right - left) * mm, (top - bottom) * mm]
    return Context(transform=(a, b, c, d, e, f), canvas=_CANVAS), size[::-1] if clockwise_turns % 2 else size


def _pairs(array: Any) -> np.ndarray:
    if (given := numbers(array)) is None or len(given) % 2:
        raise InkError("an ink annotation has a path that is not pairs of numbers", "trace-grammar")
    return np.array(given, dtype=np.float64).reshape(-1, 2)


def _paths(annotation: Any) -> Iterator[np.ndarray]:
    if listed := entry(annotation, "/InkList"):
        yield from map(_pairs, listed)
    elif steps := entry(annotation, "/Path"):
        # PDF 2.0: a start, and then one point for each line and three for each curve.
        pieces: list[np.ndarray] = []
        for step in map(_pairs, steps):
            is_curve = len(step) == 3 and bool(pieces)
            if len(step) != 1 and not is_curve:
                raise InkError("an ink annotation's /Path has a step that is no line or curve", "trace-grammar")
            pieces.append(cubic_points(np.vstack([pieces[-1][-1], step])) if is_curve else step)
        yield np.vstack(pieces)


def _brush(annotation: Any, user_unit: float) -> Brush:
    border = entry(annotation, "/Border")
    width = number(border[2], _DEFAULT_WIDTH) if isinstance(border, list) and len(border) > 2 else _DEFAULT_WIDTH
    if entry(annotation, "/BS") is not None:
        width = number(entry(annotation, "/BS", "/W"), _DEFAULT_WIDTH)
    properties = []
    if colour := _colour(numbers(entry(annotation, "/C")) or []):
        properties.append(Property("color", colour))
    if width > 0:
        properties.append(Property("width", f"{width * user_unit:g}", "pt"))
    if (opacity := number(entry(annotation, "/CA"), 1.0)) < 1:
        properties.append(Property("transparency", str(round(255 * (1 - max(opacity, 0))))))
    if _is_highlighter(annotation):
        properties.append(Property(TOOL, HIGHLIGHTER))
    return Brush(tuple(properties))


def _colour(parts: list[float]) -> str | None:
    """From grey, RGB or CMYK."""
    if len(parts) == 4:
        parts = [1 - part - parts[3] for part in parts[:3]]
    parts = parts * 3 if len(parts) == 1 else parts
    return to_hex([round(255 * min(max(part, 0), 1)) for part in parts]).upper() if len(parts) == 3 else None


def _is_highlighter(annotation: Any) -> bool:
    """Some apps say so. Others only let the colour mix with what lies below."""
    states = entry(annotation, "/AP", "/N", "/Resources", "/ExtGState")
    painters = [annotation, *(map(resolved, states.values()) if isinstance(states, dict) else ())]
    return entry(annotation, "/IT") == "/InkHighlight" or any(
        entry(each, "/BM") in ("/Multiply", "/Darken") for each in painters
    )


def _details(annotation: Any) -> dict[str, Any]:
    texts = {name: entry(annotation, key) for key, name in _KEPT_TEXTS.items()}
    details: dict[str, Any] = {name: str(text) for name, text in texts.items() if text and isinstance(text, str)}
    if int(number(entry(annotation, "/F"), 0)) & _HIDDEN_FLAG:
        details["hidden"] = True
    return details
