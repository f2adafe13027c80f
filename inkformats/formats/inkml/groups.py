"""traceGroup, traceView and their annotations, as nodes."""

from typing import Any

from ... import limits
from ...io import extension
from ...io.xml_input import XML_ID, Element, has_text, link_markup, too_deep
from ...model import Alternate, Label, LabelSource, Link, Node, Span
from ...model.editing import merge_kept
from . import office_labels
from .document import HEADER_TYPE, Document
from .elements import DEFINABLE, NAMES, id_of, number
from .leftovers import Leftovers
from .library import Library, view_reference

GROUP_LEVEL = "group"
_GROUP_ATTRIBUTES = {"contextRef", "brushRef", "traceDataRef", "traceRef", "href", "from", "to"}
# Makes a named tuple from all of its fields, more quickly than its class does.
_make = tuple.__new__


class _Contents:
    """What a group holds, sorted by kind. `others` are the elements that need a closer look."""

    __slots__ = ("children", "labels", "level", "others", "spans")

    def __init__(self) -> None:
        self.level: str | None = None
        self.labels: list[Label] = []
        self.children: list[Node] = []
        self.spans: list[Span] = []
        self.others: list[Element] = []


class NodeReader:
    def __init__(self, document: Document, library: Library):
        self._document, self._library, self._source = document, library, document.source
        with extension.guarded(self._source, document.root):
            records = document.header.get("sources", {})
            self._sources = {key: extension.source_from_json(record) for key, record in records.items()}
        self._strokes_by_id: dict[str, int] | None = None
        self._warned_of_bare = False
        self._dangling: set[Element] = set()

    def node(self, element: Element, depth: int = 1) -> Node:
        """Returns the node for a traceGroup or traceView, with all that it holds. `depth` is 1 at the top."""
        if depth > limits.NESTING:
            raise too_deep(self._source.name, element.sourceline)
        contents = self._contents(element, depth)
        if contents.level is None:
            contents.level = self._dialect_level(contents, depth)
        return self._plain_node(element, contents) or self._detailed_node(element, contents)

    def _contents(self, element: Element, depth: int) -> _Contents:
        contents = _Contents()
        for member in element[:]:
            name = NAMES.get(member.tag)
            if name == "traceView":
                self._add_view(contents, member, depth)
            elif name == "annotation":
                self._add_annotation(contents, member)
            elif name == "traceGroup":
                contents.children.append(self.node(member, depth + 1))
            elif name == "trace" and (span := self._document.span_of(member)):
                contents.spans.append(span)
            elif name not in DEFINABLE:
                contents.others.append(member)
        return contents

    def _add_view(self, contents: _Contents, view: Element, depth: int) -> None:
        """A view that only points at ink adds spans to its group. Any other is a node of its own."""
        attributes = view.items()
        if len(view) or not attributes:
            contents.children.append(self.node(view, depth + 1))
            return
        name, value = attributes[0]
        is_only_reference = len(attributes) == 1 and name == "traceDataRef"
        if is_only_reference and (
            whole_trace := self._document.by_reference.get(value) or self._bare_trace(value, view)
        ):
            contents.spans.append(whole_trace)
        else:
            contents.others.append(view)
            contents.spans += self._viewed(view) or ()

    def _add_annotation(self, contents: _Contents, annotation: Element) -> None:
        """The first annotation of the type "type" names the level. The rest are labels, unless they hold markup."""
        if len(annotation):
            contents.others.append(annotation)
            return
        attributes, text = annotation.items(), annotation.text
        has_only_type = len(attributes) == 1 and attributes[0][0] == "type"
        # Most are like this, and their text stands as written.
        is_plain = has_only_type and text and "\n" not in text
        kind = attributes[0][1] if has_only_type else annotation.get("type")
        if kind == "type" and contents.level is None:
            contents.level = text if is_plain else extension.read_text(self._source, annotation)
        elif is_plain:
            contents.labels.append(_make(Label, ((_make(Alternate, (text, None)),), kind, None, None, None, ())))
        else:
            self.add_label(contents.labels, annotation)

    def _dialect_level(self, contents: _Contents, depth: int) -> str | None:
        """What this producer means by a group that names no level."""
        dialect = self._document.dialect
        if depth == 1 and dialect.top_group_level:
            return dialect.top_group_level
        return dialect.leaf_group_level if contents.labels and not contents.children else None

    def _plain_node(self, element: Element, contents: _Contents) -> Node | None:
        """The fast path, for a group with at most an id and one link to keep. None for any other."""
        attributes = element.items()
        if attributes and (len(attributes) > 1 or attributes[0][0] != XML_ID):
            return None
        kept = {}
        if contents.others:
            if not (link := self._only_link(contents.others)):
                return None
            kept = {"inkml": {"xml": [link]}}
        name = self._document.ids(attributes[0][1]) if attributes else None
        level = GROUP_LEVEL if contents.level is None else contents.level
        labels, children, spans = tuple(contents.labels), tuple(contents.children), tuple(contents.spans)
        return Node(level, labels, children, spans, name, None, (), {}, kept)

    def _only_link(self, others: list[Element]) -> str | None:
        plain = len(others) == 1 and not self._document.ids.from_inkformats
        return link_markup(others[0]) if plain and NAMES.get(others[0].tag) == "annotationXML" else None

    def _bare_trace(self, reference: str, view: Element) -> Span | None:
        span = self._document.by_reference.get(f"#{reference}")
        if span and (not self._warned_of_bare or self._source.journal.exhaustive):
            self._warned_of_bare = True
            self._source.warn("bare-reference", "references to traces lack their #", view.sourceline)
        return span

    def _viewed(self, view: Element) -> list[Span] | None:
        reference = view_reference(view)
        spans = None if reference is None else self._library.spans(self._source, self._document, view, reference)
        if spans is None:
            self._dangling.add(view)
        if view.get("contextRef"):
            self._source.warn("view-context", "a view's contextRef was not applied to its traces", view.sourceline)
        return spans

    def _detailed_node(self, element: Element, contents: _Contents) -> Node:
        """Reads what `_plain_node` does not: a view's own reference, our data, Office's labels, unknown markup."""
        level, labels, spans, others = contents.level, contents.labels, contents.spans, contents.others
        document, source = self._document, self._source
        leftovers = Leftovers(source, document.ids)
        leftovers.attributes(element, _GROUP_ATTRIBUTES, own=True)
        if view_reference(element) is not None:
            spans = (self._viewed(element) or []) + spans
            others.append(element)
        data: dict[str, Any] = {}
        links: list[Link] = []
        for member in others:
            name = NAMES.get(member.tag)
            if name == "traceView" or member is element:
                if member in self._dangling:
                    leftovers.found.setdefault("dangling", []).append(view_reference(member))
                if member is not element:
                    leftovers.attributes(member, _GROUP_ATTRIBUTES)
            elif name != "annotationXML":
                leftovers.unknown(member)
            elif member.get("type") == HEADER_TYPE:
                data = extension.read_data(source, member.find(extension.DATA))
                links = [extension.read_link(source, each, self._stroke_ids()) for each in member.iter(extension.LINK)]
                restore_unknown(member, leftovers)
            else:
                keep_annotation_xml(member, leftovers)
                if len(member) and not document.ids.from_inkformats:
                    office_level, label = office_labels.read(member)
                    level = level or office_level
                    labels += [label] if label else []
        with extension.guarded(source, element):
            writer = extension.typed(data.get("writer"), str | None)
        return Node(
            GROUP_LEVEL if level is None else level,
            tuple(labels),
            tuple(contents.children),
            tuple(spans),
            document.ids(id_of(element)),
            writer,
            tuple(links),
            data.get("attributes", {}),
            merge_kept(data["kept"], leftovers.kept()) if "kept" in data else leftovers.kept(),
        )

    def _stroke_ids(self) -> dict[str, int]:
        if self._strokes_by_id is None:
            self._strokes_by_id = self._document.strokes_by_id()
        return self._strokes_by_id

    def add_label(self, labels: list[Label], element: Element) -> None:
        """Add an annotation as a label, or as a further alternate of the last one."""
        own = extension.OWN
        alternate = Alternate(extension.read_text(self._source, element), number(self._source, element, f"{own}score"))
        if element.get(f"{own}rank") and labels:
            labels[-1] = labels[-1]._replace(alternates=(*labels[-1].alternates, alternate))
            return
        source: LabelSource | None = self._sources.get(element.get(f"{own}source"))
        kind = None if element.get(f"{own}untyped") else element.get("type")
        time, name = element.get(f"{own}time"), element.get(f"{own}name")
        alternates = () if element.get(f"{own}empty") else (alternate,)
        labels.append(Label(alternates, kind, source, time, name, foreign_attributes(element)))


def foreign_attributes(annotation: Element) -> tuple[tuple[str, str], ...]:
    return tuple(
        (key, value) for key, value in annotation.items() if key != "type" and not key.startswith(extension.OWN)
    )


def keep_annotation_xml(element: Element, leftovers: Leftovers) -> None:
    """Where the schema would refuse it, it is written back inside an element of ours."""
    valid = set(element.keys()) <= {"type", "encoding", "href"} and not has_text(element)
    leftovers.keep(element, "xml" if valid else "unknown")


def restore_unknown(holder: Element, leftovers: Leftovers) -> None:
    for kept in holder.iterchildren(extension.KEPT):
        for element in kept:
            leftovers.keep(element)
