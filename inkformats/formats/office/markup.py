"""Office's XML. Elements are matched by local name, since strict and transitional files differ only in namespaces."""

import re
from collections.abc import Iterator

from ...errors import InkError, brief
from ...io.xml_input import Element, local_name
from ...model.context import MM_PER_UNIT

# Millimetres in the units that Office counts in. An EMU is the unit of drawings, a twip that of text.
EMU = 1 / 36_000
POINT = MM_PER_UNIT["pt"]
TWIP = POINT / 20
# The element that holds ink of Office 2007 and older.
OLD_INK = "{urn:schemas-microsoft-com:office:office}ink"

_NAMED_UNITS = MM_PER_UNIT | {"pi": MM_PER_UNIT["pc"], "%": 0.01}
_NUMBER = re.compile(r"\s*([+-]?\d{1,20}(?:\.\d*)?)(mm|cm|in|pt|pc|pi|%)?\s*", re.ASCII)


def children(element: Element | None, *names: str) -> Iterator[Element]:
    """The children with these names, or all. Of an AlternateContent, only one branch counts."""
    for each in () if element is None else element:
        name = local_name(each)
        if name == "AlternateContent":
            yield from children(_chosen_branch(each), *names)
        elif not names or name in names:
            yield each


def _chosen_branch(alternatives: Element) -> Element | None:
    """The one with InkML, or else with old ink, or else the first."""
    tags = ("{*}contentPart", OLD_INK)
    with_ink = (branch for tag in tags for branch in alternatives if branch.find(f".//{tag}") is not None)
    return next(with_ink, alternatives.find("*"))


def old_ink_in(element: Element | None) -> list[Element]:
    """Every <o:ink> but those that only repeat, for older programs, ink that the document holds as InkML."""
    return [each for each in descendants(element, "ink") if each.tag == OLD_INK]


def child(element: Element | None, *path: str) -> Element | None:
    """The first child with the first name, its first child with the second, and so on."""
    for name in path:
        element = next(children(element, name), None)
    return element


def descendants(element: Element | None, *names: str) -> Iterator[Element]:
    """The outermost elements with these names, in the document's order."""
    for each in children(element):
        if local_name(each) in names:
            yield each
        else:
            yield from descendants(each, *names)


def attribute(element: Element | None, name: str) -> str | None:
    pairs = () if element is None else element.items()
    return next((value for key, value in pairs if key.rpartition("}")[2] == name), None)


def relationship_id(element: Element) -> str | None:
    return next((value for key, value in element.items() if key.endswith("relationships}id")), None)


def is_true(text: str | None) -> bool:
    return text is not None and text.strip() in ("1", "true", "on")


def is_switched_on(element: Element | None) -> bool:
    """Word's switches, such as <w:titlePg/>, are on unless their value says otherwise."""
    return element is not None and is_true(attribute(element, "val") or "on")


def number(element: Element | None, name: str | None = None, unit: float = 1.0, default: float = 0.0) -> float:
    """An attribute, or with no name the text, times `unit`. "2cm" gives millimetres, and "50%" a share."""
    if element is None or (text := element.text if name is None else attribute(element, name)) is None:
        return default
    if not (match := _NUMBER.fullmatch(text)):
        message = f"the {name or 'text'} of <{local_name(element)}> is {brief(text)}, not a number"
        raise InkError(message, "bad-value", line=element.sourceline)
    return float(match[1]) * _NAMED_UNITS.get(match[2], unit)
