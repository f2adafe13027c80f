"""Where a floating drawing (<wp:anchor>, or a VML shape) stands on its page."""

from typing import NamedTuple

from ...io.xml_input import Element
from . import vml
from .markup import EMU, attribute, child, children, is_true, number
from .placement import Frame
from .shapes import box_of
from .word_styles import Section

# Offsets given as shares count in thousandths of a percent.
_SHARE_PER_STEP = 1 / 100_000
_SHARE_BY_ALIGNMENT = {"left": 0.0, "top": 0.0, "center": 0.5, "right": 1.0, "bottom": 1.0}
# VML's names for what a position counts from, where they differ from DrawingML's.
_VML_REFERENCES = {
    "char": "character",
    "left-margin-area": "leftMargin",
    "right-margin-area": "rightMargin",
    "top-margin-area": "topMargin",
    "bottom-margin-area": "bottomMargin",
    "inner-margin-area": "insideMargin",
    "outer-margin-area": "outsideMargin",
}


class Reference(NamedTuple):
    """The stretch of the page, across or down, that a position counts from."""

    start: float
    end: float
    is_estimated: bool = False


def anchored_box(
    anchor: Element, section: Section, is_odd_page: bool, in_text: dict[str, Reference]
) -> tuple[Frame, bool]:
    """The box, and whether it is an estimate. `in_text` has the "column", "character", "paragraph" and "line"."""
    box = box_of(child(anchor, "simplePos"), child(anchor, "extent"))
    if is_true(anchor.get("simplePos")):
        return box, False
    across, down = _paper_references(section, is_odd_page)
    horizontal, vertical = child(anchor, "positionH"), child(anchor, "positionV")
    from_side = (across | in_text).get(attribute(horizontal, "relativeFrom") or "", in_text["character"])
    from_top = (down | in_text).get(attribute(vertical, "relativeFrom") or "", in_text["paragraph"])
    box = box._replace(
        left=_position(horizontal, from_side, box.width, is_odd_page),
        top=_position(vertical, from_top, box.height, is_odd_page),
    )
    return box, from_side.is_estimated or from_top.is_estimated


def vml_box(shape: Element, section: Section, is_odd_page: bool, in_text: dict[str, Reference]) -> tuple[Frame, bool]:
    """The same as `anchored_box`, for a VML shape."""
    box, style = vml.frame_of(shape), vml.style_of(shape)

    def place(axis: str, on_paper: dict[str, Reference], usual: str, offset: float, size: float) -> tuple[float, bool]:
        name = style.get(f"mso-position-{axis}-relative", "")
        reference = (on_paper | in_text).get(_VML_REFERENCES.get(name, name), in_text[usual])
        if (share := _alignment_share(style.get(f"mso-position-{axis}", ""), is_odd_page)) is not None:
            offset = (reference.end - reference.start - size) * share
        return reference.start + offset, reference.is_estimated

    across, down = _paper_references(section, is_odd_page)
    left, left_is_estimated = place("horizontal", across, "column", box.left, box.width)
    top, top_is_estimated = place("vertical", down, "paragraph", box.top, box.height)
    return box._replace(left=left, top=top), left_is_estimated or top_is_estimated


def _paper_references(section: Section, is_odd_page: bool) -> tuple[dict[str, Reference], dict[str, Reference]]:
    return (
        _on_paper(section.width, section.left, section.right, ("leftMargin", "rightMargin"), is_odd_page),
        _on_paper(section.height, section.top, section.bottom, ("topMargin", "bottomMargin"), is_odd_page),
    )


def _alignment_share(alignment: str, is_odd_page: bool) -> float | None:
    return (_SHARE_BY_ALIGNMENT | {"inside": float(not is_odd_page), "outside": float(is_odd_page)}).get(alignment)


def _on_paper(
    size: float, text_start: float, text_end: float, margin_names: tuple[str, str], is_odd_page: bool
) -> dict[str, Reference]:
    before, after = Reference(0.0, text_start), Reference(text_end, size)
    return {
        "page": Reference(0.0, size),
        "margin": Reference(text_start, text_end),
        margin_names[0]: before,
        margin_names[1]: after,
        "insideMargin": before if is_odd_page else after,
        "outsideMargin": after if is_odd_page else before,
    }


def _position(position: Element | None, reference: Reference, size: float, is_odd_page: bool) -> float:
    length = reference.end - reference.start
    if (alignment := child(position, "align")) is not None:
        return reference.start + (length - size) * (_alignment_share((alignment.text or "").strip(), is_odd_page) or 0)
    if (share := next(children(position, "pctPosHOffset", "pctPosVOffset"), None)) is not None:
        return reference.start + length * number(share, unit=_SHARE_PER_STEP)
    return reference.start + number(child(position, "posOffset"), unit=EMU)
