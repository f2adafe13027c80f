"""The typed text of a page of version 6, and an estimate of how far down each character stands."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rmscene import CrdtId
from rmscene.crdt_sequence import CrdtSequence, CrdtSequenceItem
from rmscene.scene_items import END_MARKER, Text
from rmscene.text import expand_text_item

from .blocks import finite

# Anchors that are no characters: above all text, and below it.
TOP, BOTTOM = CrdtId(0, 2**48 - 2), CrdtId(0, 2**48 - 1)
USUAL_TOP_PIXELS = 234.0
# From the top of the text to its first anchor. Measured on one page that was saved with and without anchors.
FIRST_LINE_PIXELS = 33.6
# From the line above to a paragraph's first line, by the paragraph's style.
_PLAIN_STEP_PIXELS = 70.0
_STEP_PIXELS = {"heading": 150.0, **dict.fromkeys(("bullet", "bullet2", "checkbox", "checkbox_checked"), 35.0)}
# Rough figures for a paragraph that wraps.
_WRAPPED_STEP_PIXELS, _CHARACTER_PIXELS = 35.0, 15.0
_EMPHASIS = {1: "bold", 2: "end bold", 3: "italic", 4: "end italic"}


def lay_out(text: Text, anchors: set[CrdtId]) -> tuple[dict[str, Any], dict[CrdtId, float]]:
    """The text as JSON values, and the Y of each anchor that it holds. Raises ValueError if it has no order."""
    top, width = finite(text.pos_y), finite(text.width)
    y, column = top + FIRST_LINE_PIXELS, 0.0
    heights = {TOP: y, END_MARKER: y}
    paragraphs = [_paragraph(text, END_MARKER)]
    for name, value in CrdtSequence(_characters(text, anchors)).items():
        if value == "\n":
            paragraphs.append(_paragraph(text, name))
            y, column = y + _STEP_PIXELS.get(paragraphs[-1]["style"], _PLAIN_STEP_PIXELS), 0.0
        elif isinstance(value, int):
            paragraphs[-1].setdefault("emphasis", []).append([len(paragraphs[-1]["text"]), _EMPHASIS.get(value, value)])
        elif value:
            paragraphs[-1]["text"].append(value)
            column += _CHARACTER_PIXELS
            if 0 < width < column:
                y, column = y + _WRAPPED_STEP_PIXELS, _CHARACTER_PIXELS
        heights[name] = y
    heights[BOTTOM] = y
    for paragraph in paragraphs:
        paragraph["text"] = "".join(paragraph["text"])
    return {"x": finite(text.pos_x), "y": top, "width": width, "paragraphs": paragraphs}, heights


def _paragraph(text: Text, start: CrdtId) -> dict[str, Any]:
    return {"style": text.styles[start].value.name.lower() if start in text.styles else "plain", "text": []}


def _characters(text: Text, anchors: set[CrdtId]) -> Iterator[CrdtSequenceItem]:
    """A deleted run may claim any length, so it gives only those of its characters to which something refers."""
    items = text.items.sequence_items()
    wanted = sorted(anchors.union(*((item.item_id, item.left_id, item.right_id) for item in items)))
    spare = len(wanted)
    for item in items:
        if not item.deleted_length:
            yield from expand_text_item(item)
            continue
        end = CrdtId(item.item_id.part1, item.item_id.part2 + item.deleted_length)
        own = wanted[bisect_left(wanted, item.item_id) : bisect_left(wanted, end)]
        if (spare := spare - len(own)) < 0:
            raise ValueError("deleted runs overlap")
        for left, name, right in zip([item.left_id, *own], own, [*own[1:], item.right_id], strict=False):
            yield replace(item, item_id=name, left_id=left, right_id=right, value="")
