"""What the reader kept, checked before it is written: it may have come through a file that someone edited.

The ink, each page and each of a page's "layers" have "attributes", and as XML the "elements" that are not ink. A page
holds its layers' records, because a layer's node goes when its last stroke does; that node has only its "number".
A stroke has "items_below", the count of its layer's elements that lie under it, which no removal of strokes changes.
"""

import base64
from typing import Any, TypeVar

from lxml import etree

from ...errors import InkError, brief
from ...io.xml_input import Element, parse_markup
from ...model import Ink, Node, Stroke
from .strokes import NAME

Value = TypeVar("Value")


class Kept:
    def __init__(self, record: Any):
        if not isinstance(record, dict):
            raise _damaged("a record")
        self.record = record

    @classmethod
    def of(cls, holder: Ink | Node | Stroke | None) -> "Kept":
        return cls({} if holder is None else holder.kept.get(NAME, {}))

    def get(self, key: str, default: Value) -> Value:
        value = self.record.get(key, default)
        if not isinstance(value, type(default)):
            raise _damaged(brief(key))
        return value

    def layers(self) -> list["Kept"]:
        return [Kept(record) for record in self.get("layers", list[Any]())]

    def elements(self) -> list[Element]:
        try:
            return [parse_markup(str(text)) for text in self.get("elements", list[Any]())]
        except (etree.XMLSyntaxError, ValueError):
            raise _damaged("an element") from None

    def files(self, key: str) -> dict[str, bytes]:
        try:
            return {name: base64.b64decode(text, validate=True) for name, text in self.texts(key).items()}
        except ValueError:
            raise _damaged("an attached file") from None

    def texts(self, key: str) -> dict[str, str]:
        return {name: str(value) for name, value in self.get(key, dict[str, Any]()).items()}


def with_attributes(element: Element, attributes: dict[str, str]) -> Element:
    for name, value in attributes.items():
        try:
            element.set(name, value)
        except ValueError:
            raise _damaged(f"the attribute {brief(name)}") from None
    return element


def _damaged(what: str) -> InkError:
    return InkError(f"in the data kept from the Xournal original, {what} is damaged", "extension")
