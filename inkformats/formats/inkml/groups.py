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
_make = tuple.__new__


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
        document = self._document
        if depth > limits.NESTING:
            raise too_deep(self._source.name, element.sourceline)
        level: str | None = None
        labels: list[Label] = []
        nodes: list[Node] = []
        spans: list[Span] = []
        others: list[Element] = []
        whole_trace, name_of = document.by_reference.get, NAMES.get
        for member in element[:]:
            name = name_of(member.tag)
            if name == "traceView":
                attributes = member.items()
                if len(attributes) == 1 and attributes[0][0] == "traceDataRef" and not len(member):
                    if span := whole_trace(attributes[0][1]) or self._bare_trace(attributes[0][1], member):
                        spans.append(span)
                    else:
                        others.append(member)
                        spans += self._viewed(member) or ()
                elif len(member) or not attributes:
                    nodes.append(self.node(member, depth + 1))
                else:
                    others.append(member)
                    spans += self._viewed(member) or ()
            elif name == "annotation":
                attributes, text = member.items(), member.text
                if (
                    len(attributes) == 1
                    and attributes[0][0] == "type"
                    and text
                    and "\n" not in text
                    and not len(member)
                ):
                    kind = attributes[0][1]
                    if kind == "type" and level is None:
                        level = text
                    else:
                        labels.append(_make(Label, ((_make(Alternate, (text, None)),), kind, None, None, None, ())))
                elif len(member):
                    others.append(member)
                elif member.get("type") == "type" and level is None:
                    level = extension.read_text(self._source, member)
                else:
                    self.add_label(labels, member)
            elif name == "traceGroup":
                nodes.append(self.node(member, depth + 1))
            elif name == "trace" and (own := document.span_of(member)):
                spans.append(own)
            elif name not in DEFINABLE:
                others.append(member)
        if level is None:
            dialect = document.dialect
            level = (
                (depth == 1 and dialect.top_group_level) or (labels and not nodes and dialect.leaf_group_level) or None
            )
        attributes = element.items()
        if not attributes or (len(attributes) == 1 and attributes[0][0] == XML_ID):
            link = self._only_link(others) if others else None
            if link or not others:
                name = document.ids(attributes[0][1]) if attributes else None
                kept = {"inkml": {"xml": [link]}} if link else {}
                level = GROUP_LEVEL if level is None else level
                return Node(level, tuple(labels), tuple(nodes), tuple(spans), name, None, (), {}, kept)
        return self._detailed(element, others, level, labels, nodes, spans)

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

    def _detailed(
        self,
        element: Element,
        others: list[Element],
        level: str | None,
        labels: list[Label],
        nodes: list[Node],
        spans: list[Span],
    ) -> Node:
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
            tuple(nodes),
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
