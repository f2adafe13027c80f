"""Where UPX keeps the model's dataset, writer and label-source fields. Both the reader and the writer use these."""

import re
from collections.abc import Mapping
from typing import Any

from ...io import extension
from ...io.source import Source
from ...io.xml_input import Element, local_name
from ...io.xml_output import Xml

DATASET = {
    "name": "name",
    "category": "category",
    "version": "version",
    "published": "version/@pubDate",
    "contact": "contact",
    "source": "source",
    "setup": "setup",
    "description": "dataInfo/contentDesc",
    "writers": "dataInfo/numWriters",
    "quality": "dataInfo/quality",
    "style": "dataInfo/style",
    "truth": "dataInfo/groundTruth",
    "id": "@datasetId",
}
WRITER = {
    "hand": "personal/hand",
    "education": "personal/educationLevel",
    "gender": "personal/gender",
    "profession": "personal/profession",
    "region": "personal/region",
    "born": "personal/dateOfBirth",
    "age": "personal/age",
    "skill": "skillDevice",
    "device": "skillDevice/@deviceType",
    "language": "skillContent/skillText/@language",
    "script": "skillContent/skillText/@script",
    "style": "skillContent/skillText/style",
}
LABEL_SOURCE = {"name": "name", "source": "source", "contact": "contact", "description": "desc"}

_SPELLINGS = {"personal/education": "personal/educationlevel", "skilldevice/value": "skilldevice"}
_STRUCTURAL = ("id", "writerid", "type", "href")


def name_of(element: Element) -> str:
    """The specification itself writes both hwData and hwdata."""
    return local_name(element).lower()


def members(element: Element | None, name: str) -> list[Element]:
    return [] if element is None else [child for child in element if name_of(child) == name.lower()]


def read_fields(source: Source, element: Element, table: Mapping[str, str]) -> dict[str, str]:
    """Fields may be elements or attributes. One that the table lacks is kept under its path."""
    keys = {path.replace("@", "").lower(): key for key, path in table.items()}
    found: dict[str, str] = {}

    def note(path: str, text: str) -> None:
        key = keys.get(_SPELLINGS.get(path.lower(), path.lower()), path)
        while key in found:
            key += "+"
        found[key] = text

    stack = [("", element)]
    while stack:
        path, current = stack.pop()
        for name, value in current.items():
            if not name.startswith(extension.OWN) and (path or name.lower() not in _STRUCTURAL):
                note(f"{path}/{name.rpartition('}')[2]}".lstrip("/"), value)
        if path and ((current.text or "").strip() or current.get(extension.EXACT)):
            note(path, extension.read_text(source, current))
        inner = [child for child in current if not child.tag.startswith(extension.OWN)]
        stack += ((f"{path}/{local_name(child)}".lstrip("/"), child) for child in reversed(inner))
    data = extension.read_data(source, element.find(extension.DATA))
    with extension.guarded(source, element):
        return found | extension.strings(data.get("fields"))


def write_fields(values: Mapping[str, str], table: Mapping[str, str], xml: Xml, **data: Any) -> tuple[str, str]:
    """The owner's attributes and its content. Fields that UPX has no place for go in our data element."""
    tree: dict[str, Any] = {}
    unplaced = {key: value for key, value in values.items() if key not in table}
    for key, path in table.items():
        if key in values and "@" in path and re.search(r"[^ -\ud7ff]", values[key]):
            unplaced[key] = values[key]
        elif key in values:
            branch = tree
            for step in path.split("/"):
                branch = branch.setdefault(step, {})
            branch[""] = values[key]
    attributes, body = _element_parts(tree, xml)
    return attributes, body + extension.data_element({"fields": unplaced} | data)


def _element_parts(branch: dict[str, Any], xml: Xml) -> tuple[str, str]:
    attributes, body = extension.text_with_exact(branch[""], xml) if "" in branch else ("", "")
    for name, inner in branch.items():
        if name.startswith("@"):
            attributes += xml.attributes([(name[1:], inner[""])])
        elif name:
            inner_attributes, inner_body = _element_parts(inner, xml)
            body += f"<{name}{inner_attributes}>{inner_body}</{name}>"
    return attributes, body
