"""Follows Word's text down its pages, to learn where each drawing hangs.

Breaks that the file records are exact. Heights and wrapping are estimates, since we measure no fonts.
"""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...io.xml_input import Element, local_name
from . import vml
from .markup import OLD_INK, TWIP, attribute, child, children, descendants, number
from .placement import Frame, PlacedInk
from .shapes import Shapes, box_of, frame_of
from .word_anchors import Reference, anchored_box, vml_box
from .word_styles import ParagraphStyle, Section, Styles

_TAB_MM = 12.7
_LEAST_TEXT_WIDTH_MM = 5.0
# Properties, and what tracked changes have removed.
_NOT_SHOWN = ("pPr", "rPr", "del", "moveFrom")


class PagedInk(NamedTuple):
    page: int
    ink: PlacedInk


@dataclass
class _Cursor:
    """The top of the current line, and how far along it the text has come."""

    page: int
    top: float
    used_width: float = 0.0
    line_height: float = 0.0
    paragraph_top: float = 0.0
    page_is_empty: bool = True
    # Whether the file records no break before this page, and whether that is so of this or any earlier page.
    break_is_estimated: bool = False
    page_is_estimated: bool = False


@dataclass
class Flow:
    """The text of one part, from `start_at` on. What it finds gathers in `found`."""

    shapes: Shapes
    part: str
    styles: Styles
    section: Section
    # Headers and text boxes stay on their page however long they are.
    turns_pages: bool = True
    # When Word saves, it marks where pages broke in the text. It leaves no mark in empty paragraphs.
    has_page_marks: bool = False
    found: list[PagedInk] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.cursor = _Cursor(1, self.section.top)
        self._column = self._text_column()
        self._in_cell = False

    def start_at(self, page: int, top: float) -> None:
        self.cursor = _Cursor(page, top)

    def start_section(self, section: Section) -> None:
        self.section = section
        self._column = self._text_column()
        if section.start not in ("continuous", "nextColumn"):
            self._turn_page()
            if section.start == ("evenPage" if self.cursor.page % 2 else "oddPage"):
                self._turn_page()

    def add_blocks(self, container: Element | None) -> None:
        for block in descendants(container, "p", "tbl"):
            self.add_block(block)

    def add_block(self, block: Element) -> None:
        """Adds a paragraph or a table."""
        if local_name(block) == "p":
            self._add_paragraph(block)
        else:
            widths = [number(each, "w", TWIP) for each in children(child(block, "tblGrid"), "gridCol")]
            for row in descendants(block, "tr"):
                self._add_row(row, widths)

    def _text_column(self) -> Reference:
        return Reference(self.section.left, self.section.right, is_estimated=self.section.columns > 1)

    def _add_row(self, row: Element, widths: list[float]) -> None:
        outer, was_in_cell, start = self._column, self._in_cell, self.cursor
        cells = list(descendants(row, "tc"))
        widths = widths or [(outer.end - outer.start) / len(cells) for _ in cells]
        ends = [replace(start, top=start.top + number(child(row, "trPr", "trHeight"), "val", TWIP))]
        first = 0
        for cell in cells:
            stop = first + int(number(child(cell, "tcPr", "gridSpan"), "val", default=1))
            self._column = Reference(outer.start + sum(widths[:first]), outer.start + sum(widths[:stop]), True)
            self.cursor, self._in_cell, first = replace(start), True, stop
            self.add_blocks(cell)
            ends.append(self.cursor)
        self.cursor = replace(max(ends, key=lambda end: (end.page, end.top)), page_is_empty=False)
        self._column, self._in_cell = outer, was_in_cell

    def _add_paragraph(self, paragraph: Element) -> None:
        style, cursor = self.styles.of(paragraph), self.cursor
        if style.starts_page and not cursor.page_is_empty:
            self._turn_page()
        has_runs = paragraph.find(".//{*}r") is not None
        ends_section = child(paragraph, "pPr", "sectPr") is not None
        if not ends_section and not (self.has_page_marks and has_runs):
            self._make_room(style.line_height)
        first_page = cursor.page
        cursor.paragraph_top = cursor.top
        cursor.top += style.space_before
        self._add_content(paragraph, style)
        ends_with_page_break = cursor.page != first_page and cursor.page_is_empty
        if not ends_with_page_break:
            self._end_line(style)
            cursor.top += style.space_after

    def _add_content(self, container: Element, style: ParagraphStyle) -> None:
        for element in children(container):
            name = local_name(element)
            if name == "t":
                self._add_text(len(element.text or "") * style.character_width, style)
            elif name == "tab":
                self._add_text(_TAB_MM - self.cursor.used_width % _TAB_MM, style)
            elif name in ("br", "cr"):
                self._add_break(attribute(element, "type"), style)
            elif name == "lastRenderedPageBreak":
                self._follow_page_mark()
            elif name == "anchor":
                self._add_floating(element, style)
            elif name == "inline":
                self._add_inline(element, box_of(None, child(element, "extent")), style)
            elif name == "contentPart":
                self._add_inline(element, frame_of(element) or Frame(), style)
            elif vml.is_shape(element) and next(element.iter(OLD_INK), None) is not None:
                if vml.style_of(element).get("position") == "absolute":
                    self._add_floating(element, style)
                else:
                    self._add_inline(element, vml.frame_of(element), style)
            elif name == "txbxContent":
                self._add_text_box(element, Frame(self._column.start, self.cursor.top, self._line_width(style)))
            elif name not in _NOT_SHOWN:
                self._add_content(element, style)

    def _line_width(self, style: ParagraphStyle) -> float:
        return max(_LEAST_TEXT_WIDTH_MM, self._column.end - self._column.start - style.indent)

    def _add_text(self, width: float, style: ParagraphStyle) -> None:
        cursor = self.cursor
        full_lines, rest = divmod(cursor.used_width + width, self._line_width(style))
        for _ in range(math.floor(full_lines)):
            self._end_line(style)
            if not self.has_page_marks:
                self._make_room(style.line_height)
        cursor.used_width, cursor.page_is_empty = rest, False

    def _add_break(self, kind: str | None, style: ParagraphStyle) -> None:
        if kind == "page" or (kind == "column" and self.section.columns == 1):
            self._turn_page()
        else:
            self._end_line(style)

    def _end_line(self, style: ParagraphStyle) -> None:
        cursor = self.cursor
        cursor.top += max(cursor.line_height, style.line_height)
        cursor.used_width, cursor.line_height, cursor.page_is_empty = 0.0, 0.0, False

    def _make_room(self, height: float) -> None:
        if self.cursor.top + height > self.section.bottom and not self.cursor.page_is_empty:
            self._turn_page(is_estimated=True)

    def _follow_page_mark(self) -> None:
        """A mark may only repeat a break that we have made: an explicit one, or one estimated a little early."""
        cursor = self.cursor
        if cursor.break_is_estimated and cursor.top < self.section.height / 2:
            self._turn_page(pages=0)
        elif not cursor.page_is_empty:
            self._turn_page()
        cursor.page_is_empty = False

    def _turn_page(self, pages: int = 1, is_estimated: bool = False) -> None:
        if not self.turns_pages:
            return
        cursor = self.cursor
        cursor.page += pages
        cursor.top = cursor.paragraph_top = self.section.top
        cursor.used_width, cursor.line_height, cursor.page_is_empty = 0.0, 0.0, True
        cursor.break_is_estimated = is_estimated
        cursor.page_is_estimated |= is_estimated

    def _add_inline(self, drawing: Element, size: Frame, style: ParagraphStyle) -> None:
        cursor = self.cursor
        if cursor.used_width and cursor.used_width + size.width > self._line_width(style):
            self._end_line(style)
        if not self.has_page_marks:
            self._make_room(size.height)
        left = self._column.start + style.indent + cursor.used_width
        self._add_drawing(drawing, size._replace(left=left, top=cursor.top), is_estimated=True)
        cursor.used_width += size.width
        cursor.line_height, cursor.page_is_empty = max(cursor.line_height, size.height), False

    def _add_floating(self, anchor: Element, style: ParagraphStyle) -> None:
        cursor = self.cursor
        character = self._column.start + style.indent + cursor.used_width
        in_text = {
            "column": self._column,
            "character": Reference(character, character, True),
            "paragraph": Reference(cursor.paragraph_top, cursor.paragraph_top, True),
            "line": Reference(cursor.top, cursor.top + style.line_height, True),
        }
        find_box = vml_box if vml.is_shape(anchor) else anchored_box
        box, is_estimated = find_box(anchor, self.section, cursor.page % 2 == 1, in_text)
        self._add_drawing(anchor, box, is_estimated or self._in_cell)
        if child(anchor, "wrapTopAndBottom") is not None and box.top <= cursor.top + style.line_height:
            cursor.line_height = max(cursor.line_height, box.top + box.height - cursor.top)

    def _add_drawing(self, drawing: Element, box: Frame, is_estimated: bool) -> None:
        inks = self.shapes.ink_in(self.part, drawing, box)
        if inks and (is_estimated or self.cursor.page_is_estimated):
            what = "place" if is_estimated else "page"
            message = f"the ink's {what} depends on how Word lays out the text, and was estimated"
            self.shapes.package.warn(self.part, "position-estimated", message, drawing)
        self.found += (PagedInk(self.cursor.page, ink) for ink in inks)
        for text_box in descendants(drawing, "txbxContent"):
            self._add_text_box(text_box, box)

    def _add_text_box(self, text_box: Element, box: Frame) -> None:
        section = self.section._replace(left=box.left, right=box.left + box.width)
        inner = Flow(self.shapes, self.part, self.styles, section, turns_pages=False, found=self.found)
        inner.start_at(self.cursor.page, box.top)
        inner.add_blocks(text_box)
