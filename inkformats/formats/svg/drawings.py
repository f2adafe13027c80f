"""Walks a general SVG, or a document of the app Write, and collects its strokes page by page."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import InkError, brief
from ...io.compression import allowance
from ...io.source import Source
from ...io.xml_input import Element, local_name, too_deep
from ...model import Node, Stroke
from ...model.brushes import ELLIPSE, RECTANGLE
from ...model.tree import PAGE_SIZE, whole_strokes
from . import write_app
from .paths import LARGEST, Subpath, affine, numbers_in, subpaths, transform_of
from .strokes import brush_for, context_for
from .styles import MM_PER_PIXEL, Style, Styles, is_physical, length, paint
from .write_app import Trace

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_GROUPS = ("g", "a", "svg", "switch")
_LINES = ("path", "polyline", "polygon", "line")
_NOT_INK = {"text": "text", "flowRoot": "text", "foreignObject": "text", "image": "picture"} | dict.fromkeys(
    ("rect", "circle", "ellipse"), "shape"
)
_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}
_ELEMENT_OVERHEAD_BYTES = 256
Size = tuple[float | None, float | None]


class _Place(NamedTuple):
    """What an element gets from those around it. `users` are the <use> elements that led here."""

    matrix: np.ndarray
    style: Style
    viewport: Size = (None, None)
    users: tuple[Element, ...] = ()
    depth: int = 0


class Drawing:
    """`left` counts what is not ink, and `outlines` the strokes that are only the edge of a filled shape."""

    def __init__(self, source: Source, root: Element, size_in_bytes: int):
        self.strokes: list[Stroke] = []
        self.pages: list[Node] = []
        self.left: Counter[str] = Counter()
        self.outlines = 0
        self.styles = Styles(root)
        self._source = source
        self._by_id = {each.get("id"): each for each in reversed(root.xpath("//*[@id]"))}
        self._reusable_bytes = allowance(size_in_bytes)
        self._layers: list[Node] = []
        self._has_scale = self._only_marked = False
        # Overflow is refused where a stroke is made.
        with np.errstate(all="ignore"):
            for canvas, content in _pages(root):
                self._add_page(canvas, content)

    def _add_page(self, canvas: Element, content: Element) -> None:
        first, self._layers = len(self.strokes), []
        self._has_scale = is_physical(canvas.get("width")) or is_physical(canvas.get("height"))
        # In Write's old files nothing but this mark tells ink from the paper's ruling.
        self._only_marked = bool(content.xpath(f"boolean(.//*[@{write_app.STROKE_MARK}]) and not(.//*[@class])"))
        unit = MM_PER_PIXEL if self._has_scale else 1.0
        with self._source.blamed(canvas.sourceline):
            size, fit, viewport = _viewport(canvas, canvas, (None, None))
            style = self.styles.of(canvas, {})
            matrix = affine(unit, 0, 0, unit, 0, 0) @ transform_of(style.get("transform", "")) @ fit
        for child in content:
            self._visit(child, _Place(matrix, style, viewport))
        layered = {span.stroke for layer in self._layers for span in layer.spans}
        spans = whole_strokes(index for index in range(first, len(self.strokes)) if index not in layered)
        sides = [round(side * unit, 6) for side in size if side and side > 0]
        paper = {name: value for each in content if "papercolor" in each.attrib for name, value in each.items()}
        self.pages.append(
            Node(
                "page",
                children=tuple(self._layers),
                spans=spans,
                attributes={PAGE_SIZE: sides} if len(sides) == 2 else {},
                kept={"svg": {"paper": paper}} if paper else {},
            )
        )

    def _visit(self, element: Element, around: _Place) -> None:
        if around.depth > limits.NESTING:
            raise too_deep(self._source.name, element.sourceline)
        if around.users:
            self._count_reuse(element, _ELEMENT_OVERHEAD_BYTES + sum(map(len, element.values())))
        name = local_name(element)
        is_used_symbol = name == "symbol" and bool(around.users) and self._target(around.users[-1]) is element
        is_group = name in _GROUPS or is_used_symbol
        if not (is_group or name in (*_LINES, *_NOT_INK, "use")) or _is_write_furniture(element):
            return
        style = self.styles.of(element, around.style)
        if style.get("display") == "none" or (name in _LINES and style.get("visibility") in ("hidden", "collapse")):
            self.left["hidden element"] += 1
            return
        if name in _NOT_INK:
            self.left[_NOT_INK[name]] += bool(name == "image" or paint(style, "fill") or paint(style, "stroke"))
            return
        with self._source.blamed(element.sourceline):
            place = self._inside(element, name, style, around)
            if name in _LINES:
                self._add_line(element, name, place)
        if name == "use":
            self._follow(element, place)
        elif is_group:
            first = len(self.strokes)
            for child in _shown_children(element, name):
                self._visit(child, place)
            if not around.depth and element.get(f"{_INKSCAPE}groupmode") == "layer":
                spans, title = whole_strokes(range(first, len(self.strokes))), element.get(f"{_INKSCAPE}label")
                self._layers.append(Node("layer", spans=spans, attributes={"name": title} if title else {}))

    def _inside(self, element: Element, name: str, style: Style, around: _Place) -> _Place:
        matrix, viewport = around.matrix, around.viewport
        if "transform" in style:
            matrix = matrix @ transform_of(style["transform"])
        if name in ("use", "svg"):
            x, y = (length(element.get(axis), side) or 0.0 for axis, side in zip("xy", viewport, strict=True))
            matrix = matrix @ affine(1, 0, 0, 1, x, y)
        if name in ("svg", "symbol"):
            is_used = around.users and self._target(around.users[-1]) is element
            _, fit, viewport = _viewport(element, around.users[-1] if is_used else element, viewport)
            matrix = matrix @ fit
        return _Place(matrix, style, viewport, around.users, around.depth + 1)

    def _target(self, use: Element) -> Element | None:
        reference = use.get("href") or use.get(_XLINK_HREF) or ""
        return self._by_id.get(reference[1:]) if reference.startswith("#") else None

    def _follow(self, use: Element, place: _Place) -> None:
        if use in place.users:
            raise self._source.error("circular-reference", "a <use> leads back to itself", use.sourceline)
        if len(place.users) >= limits.REFERENCE_DEPTH:
            message = f"<use> elements nest deeper than the limit of {limits.REFERENCE_DEPTH}"
            raise self._source.error("limit", message, use.sourceline)
        if (target := self._target(use)) is None:
            reference = brief(use.get("href") or use.get(_XLINK_HREF) or "")
            self._source.warn(
                "dangling-reference", f"<use> names {reference}, which is not in this file", use.sourceline
            )
        else:
            self._visit(target, place._replace(users=(*place.users, use)))

    def _count_reuse(self, element: Element, size_in_bytes: int) -> None:
        self._reusable_bytes -= size_in_bytes
        if self._reusable_bytes < 0:
            message = "<use> elements repeat the drawing past the limit for a file of this size"
            raise self._source.error("limit", message, element.sourceline)

    def _add_line(self, element: Element, name: str, place: _Place) -> None:
        is_marked = write_app.STROKE_MARK in element.attrib
        if (self._only_marked and not is_marked) or not (lines := subpaths(_path_data(element, name, place))):
            return
        if place.users:
            self._count_reuse(element, sum(each.points.nbytes + _ELEMENT_OVERHEAD_BYTES for each in lines))
        width = length(place.style.get("stroke-width", "1"))
        stroke = None if width == 0 else paint(place.style, "stroke")
        fill = None if name == "line" else paint(place.style, "fill")
        traces = [Trace(each.points) for each in lines]
        if fill and (recovered := write_app.traces_in(element, lines)):
            self._add_strokes(element, recovered, fill, width, place)
        elif stroke:
            self._add_strokes(element, traces, stroke, width, place)
        elif not fill:
            self.left["hidden element"] += 1
        elif _is_rectangle(lines) and not is_marked:
            self.left["shape"] += 1
        else:
            self.outlines += len(traces)
            self._add_strokes(element, traces, fill, None, place, is_outline=True)

    def _add_strokes(
        self,
        element: Element,
        traces: list[Trace],
        painted: tuple[str | None, float],
        width: float | None,
        place: _Place,
        is_outline: bool = False,
    ) -> None:
        if not (np.abs(place.matrix) < LARGEST).all():
            raise InkError("the transforms around a shape make it too large to place", "bad-value")
        a, b, c, d, e, f = (value + 0.0 for value in place.matrix[:2].ravel().tolist())
        zoom = math.sqrt(abs(a * e - b * d))
        if place.style.get("vector-effect") == "non-scaling-stroke":
            zoom = MM_PER_PIXEL if self._has_scale else 1.0
        time = write_app.start_time(element)
        for points, widths, tip in traces:
            values = points if widths is None else np.column_stack([points, (widths * zoom).round(4)])
            values.flags.writeable = False
            across, down = (side * zoom if side and side > 0 else None for side in tip or (width, width))
            brush = brush_for(*painted, across, "mm" if self._has_scale else "px", down, RECTANGLE if tip else ELLIPSE)
            context = context_for((a, b, c, d, e, f), self._has_scale, widths is not None, time is not None)
            kept = {"svg": {"outline": True}} if is_outline else {}
            self.strokes.append(Stroke(values, context, brush=brush, time_offset=time, kept=kept))


def _pages(root: Element) -> list[tuple[Element, Element]]:
    """For each page: the <svg> that gives its size, and the element that holds its drawing."""
    canvases = list(root.iter("{*}svg"))
    outermost = [each for each in canvases if next(each.iterancestors("{*}svg"), None) is None]
    if written := [each for each in canvases if "write-page" in each.get("class", "").split()]:
        return [(each, each) for each in written if each in outermost or each.getparent() in outermost]
    return [(each, page) for each in outermost for page in each.findall("{*}pageSet/{*}page") or [each]]


def _is_write_furniture(element: Element) -> bool:
    return "ruleline" in element.get("class", "").split() or element.get("id") == "write-doc-background"


def _shown_children(group: Element, name: str) -> list[Element]:
    if name == "switch":
        return [each for each in group if "requiredExtensions" not in each.attrib][:1]
    return list(group)


def _viewport(canvas: Element, sizer: Element, around: Size) -> tuple[Size, np.ndarray, Size]:
    """An <svg>'s size, the matrix that fits its viewBox into that, and the size that its children see."""
    width, height = (
        length(sizer.get(name) or canvas.get(name, "100%"), side)
        for name, side in zip(("width", "height"), around, strict=True)
    )
    box = numbers_in(canvas.get("viewBox", "").replace("px", ""))
    if len(box) != 4 or min(box[2:]) < 1 / LARGEST:
        return (width, height), np.eye(3), (width, height)
    left, top, across, down = box
    width = width or (height * across / down if height else across)
    height = height or width * down / across
    zoom_x, zoom_y = width / across, height / down
    rule = canvas.get("preserveAspectRatio", "").strip()
    if not rule.startswith("none"):
        zoom_x = zoom_y = max(zoom_x, zoom_y) if "slice" in rule else min(zoom_x, zoom_y)
    x = (width - across * zoom_x) * _ALIGNMENTS.get(rule[1:4], 0.5) - left * zoom_x
    y = (height - down * zoom_y) * _ALIGNMENTS.get(rule[5:8], 0.5) - top * zoom_y
    return (width, height), affine(zoom_x, 0, 0, zoom_y, x, y), (across, down)


def _path_data(element: Element, name: str, place: _Place) -> str:
    if name == "path":
        return str(element.get("d", ""))
    if name == "line":
        ends = zip(("x1", "y1", "x2", "y2"), place.viewport * 2, strict=True)
        return "M" + " ".join(str(length(element.get(key), side) or 0.0) for key, side in ends)
    points = element.get("points", "").strip()
    return f"M{points}{'Z' if name == 'polygon' else ''}" if points else ""


def _is_rectangle(lines: list[Subpath]) -> bool:
    """Exports draw their background so."""
    return len(lines) == 1 and all(len(set(axis)) <= 2 for axis in lines[0].points.T.tolist())
