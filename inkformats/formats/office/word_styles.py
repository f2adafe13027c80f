"""What a Word file says of its paper and paragraphs. Lengths are in millimetres."""

from collections.abc import Iterator
from typing import NamedTuple

from ...io.xml_input import Element
from .markup import POINT, TWIP, attribute, child, children, is_switched_on, is_true, number

_INCH = 25.4
_DEFAULT_FONT_MM = 11 * POINT
_LARGEST_FONT_MM = 1638 * POINT
# Rough figures for ordinary text fonts, as shares of the font's size.
_LINE_SHARE = 1.22
_CHARACTER_SHARE = 0.45
# w:line counts in these parts of a line, unless its rule makes it a length.
_SINGLE_SPACING = 240


class Section(NamedTuple):
    """A run of pages with one paper. `left`, `top`, `right` and `bottom` are the text's edges on the page."""

    width: float
    height: float
    left: float
    top: float
    right: float
    bottom: float
    header_top: float
    footer_bottom: float
    columns: float
    start: str

    @classmethod
    def of(cls, properties: Element | None) -> "Section":
        """From a <w:sectPr>. What it leaves out is as on Word's US Letter page."""
        size, margins = child(properties, "pgSz"), child(properties, "pgMar")
        width, height = number(size, "w", TWIP, 8.5 * _INCH), number(size, "h", TWIP, 11 * _INCH)
        # A negative margin is as wide as a positive one; it only lets the header overlap the text.
        left, top, right, bottom = (abs(number(margins, s, TWIP, _INCH)) for s in ("left", "top", "right", "bottom"))
        return cls(
            width,
            height,
            left + number(margins, "gutter", TWIP),
            top,
            width - right,
            height - bottom,
            header_top=number(margins, "header", TWIP, _INCH / 2),
            footer_bottom=height - number(margins, "footer", TWIP, _INCH / 2),
            columns=max(1.0, number(child(properties, "cols"), "num")),
            start=attribute(child(properties, "type"), "val") or "nextPage",
        )


class ParagraphStyle(NamedTuple):
    space_before: float
    space_after: float
    indent: float
    line_height: float
    character_width: float
    starts_page: bool


class Styles:
    def __init__(self, root: Element | None):
        styles = [each for each in children(root, "style") if attribute(each, "type") == "paragraph"]
        self._by_id = {attribute(each, "styleId"): each for each in styles}
        self._usual = next((attribute(each, "styleId") for each in styles if is_true(attribute(each, "default"))), None)
        self._defaults = list(children(child(root, "docDefaults")))

    def of(self, paragraph: Element) -> ParagraphStyle:
        sources = [paragraph, *self._inherited(paragraph), *self._defaults]

        def first(name: str, *path: str, among: list[Element | None] = sources) -> Element | None:
            """The nearest element at this path that sets the attribute `name`."""
            found = (child(source, *path) for source in among)
            return next((each for each in found if attribute(each, name) is not None), None)

        runs = [run for run in children(paragraph, "r") if child(run, "t") is not None]
        font_size = first("val", "rPr", "sz", among=[runs[0] if runs else child(paragraph, "pPr"), *sources])
        font = min(number(font_size, "val", POINT / 2, _DEFAULT_FONT_MM), _LARGEST_FONT_MM)
        page_breaks = (child(source, "pPr", "pageBreakBefore") for source in sources)
        return ParagraphStyle(
            space_before=number(first("before", "pPr", "spacing"), "before", TWIP),
            space_after=number(first("after", "pPr", "spacing"), "after", TWIP),
            indent=number(first("left", "pPr", "ind"), "left", TWIP),
            line_height=_line_height(first("line", "pPr", "spacing"), font * _LINE_SHARE),
            character_width=font * _CHARACTER_SHARE,
            starts_page=is_switched_on(next((each for each in page_breaks if each is not None), None)),
        )

    def _inherited(self, paragraph: Element) -> Iterator[Element]:
        name = attribute(child(paragraph, "pPr", "pStyle"), "val") or self._usual
        seen = set()
        while name in self._by_id and name not in seen:
            seen.add(name)
            yield self._by_id[name]
            name = attribute(child(self._by_id[name], "basedOn"), "val")


def _line_height(spacing: Element | None, single: float) -> float:
    rule = attribute(spacing, "lineRule")
    if rule == "exact":
        return number(spacing, "line", TWIP)
    if rule == "atLeast":
        return max(single, number(spacing, "line", TWIP))
    return number(spacing, "line", single / _SINGLE_SPACING, single)
