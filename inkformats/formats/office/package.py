"""An Office file as a package: a zip of parts, each with a content type and relationships to other parts."""

import posixpath
import re
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from ...errors import InkError
from ...io.source import Source
from ...io.xml_input import Element
from ...io.zips import Zip
from .markup import children, old_ink_in, relationship_id

CONTENT_TYPES = "[Content_Types].xml"
# The package's own relationships are those of a part with no name.
ROOT = ""
_INK_TYPE = "application/inkml+xml"
_VAGUE_TYPES = ("application/xml", "text/xml")
_OLD_INK_START = re.compile(rb"<[\w.-]+:ink\s")


class Relationship(NamedTuple):
    """`kind` is the last word of the type, such as "slide". `part` is None where the package lacks the target."""

    kind: str
    target: str
    part: str | None


class Package:
    """Parts are known by their names in the zip."""

    def __init__(self, source: Source):
        self.source = source
        self._zip = Zip(source.data)
        self.parts = self._zip.names
        self._by_key = {_key(name): name for name in self.parts}
        self._members: dict[str, Source] = {}
        self._roots: dict[str, Element | None] = {}
        self._relationships: dict[str, dict[str, Relationship]] = {}

    def member(self, part: str) -> Source:
        if part not in self._members:
            self._members[part] = self.source.member(part, self._zip.read(part))
        return self._members[part]

    def warn(self, part: str, code: str, message: str, element: Element | None = None) -> None:
        line = None if element is None else element.sourceline
        self.source.warn(code, message, line, f"{self.source.name}!{part}")

    def root(self, part: str | None) -> Element | None:
        """The part's XML. A damaged part gives None and a warning, so that the ink can still be read."""
        if part is None:
            return None
        if part not in self._roots:
            try:
                self._roots[part] = self.member(part).parsed.root
            except InkError as error:
                if error.code not in ("syntax", "encoding"):
                    raise
                self.warn(part, error.code, f"this part was passed over: {error.message}")
                self._roots[part] = None
        return self._roots[part]

    def relationships(self, part: str) -> dict[str, Relationship]:
        """The part's relationships by id."""
        if part not in self._relationships:
            folder, name = posixpath.split(part)
            listing = self.root(self._by_key.get(_key(f"{folder}/_rels/{name}.rels")))
            self._relationships[part] = {
                each.get("Id"): self._relationship(each, folder) for each in children(listing, "Relationship")
            }
        return self._relationships[part]

    def _relationship(self, element: Element, folder: str) -> Relationship:
        target = element.get("Target", "")
        path = posixpath.join(folder, target.partition("#")[0].replace("\\", "/"))
        part = None if element.get("TargetMode") == "External" else self._by_key.get(_key(path))
        return Relationship(element.get("Type", "").rpartition("/")[2], target, part)

    def related(self, part: str, *kinds: str) -> list[str]:
        return [each.part for each in self.relationships(part).values() if each.part and each.kind in kinds]

    def follow(self, part: str, element: Element) -> str | None:
        """The part that an element of `part` names by its r:id."""
        relationship = self.relationships(part).get(relationship_id(element) or "")
        return relationship.part if relationship else None

    @cached_property
    def content_types(self) -> dict[str, str]:
        """By part; empty text where the package gives none."""
        listing = self.root(self._by_key.get(_key(CONTENT_TYPES)))
        by_suffix = {each.get("Extension", "").lower(): each for each in children(listing, "Default")}
        by_name = {_key(each.get("PartName", "")): each for each in children(listing, "Override")}
        return {
            part: by_name.get(key, by_suffix.get(key.rpartition(".")[2], {})).get("ContentType", "").lower()
            for key, part in self._by_key.items()
        }

    @cached_property
    def ink_parts(self) -> set[str]:
        """The parts that hold InkML. Where the content type is vague or absent, the content decides."""

        def holds_ink(part: str, content_type: str) -> bool:
            is_vague = content_type in _VAGUE_TYPES or (not content_type and part.lower().endswith(".xml"))
            return self.member(part).root_name == "ink" if is_vague else content_type.startswith(_INK_TYPE)

        return {part for part, content_type in self.content_types.items() if holds_ink(part, content_type)}

    @cached_property
    def old_ink(self) -> dict[str, list[Element]]:
        """The <o:ink> elements of each part that has some: VML drawings, and Word's text."""
        found = {}
        for part, content_type in self.content_types.items():
            is_drawing = "vmldrawing" in content_type or part.lower().endswith(".vml")
            is_text = content_type in _VAGUE_TYPES or ("wordprocessingml" in content_type and "+xml" in content_type)
            may_hold_ink = (is_drawing or is_text) and _OLD_INK_START.search(self.member(part).data)
            if may_hold_ink and (elements := old_ink_in(self.root(part))):
                found[part] = elements
        return found

    def may_show_ink(self, part: str) -> bool:
        """Tells without parsing a part that has no ink. A lost ink part counts, so that it is reported."""
        return part in self.old_ink or any(
            each.part in self.ink_parts or (each.part is None and each.kind == "customXml")
            for each in self.relationships(part).values()
        )


def _key(name: str) -> str:
    """Part names are the same whatever their case and percent-encoding."""
    return posixpath.normpath("/" + unquote(name).lstrip("/")).lower()
