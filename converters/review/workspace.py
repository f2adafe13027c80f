"""What the page can ask for. Requests and answers are JSON values."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from inkformats import Ink, InkError, LabelSource
from inkformats.analysis.decoration_presets import PRESETS
from inkformats.analysis.decorations.detection import Detector
from inkformats.analysis.decorations.found import KINDS, Decoration
from inkformats.analysis.decorations.labels import from_node, with_labels, with_one_page_labelled, with_review
from inkformats.analysis.settings import adjusted, to_toml
from inkformats.errors import brief
from inkformats.files.discovery import Finder
from inkformats.files.inputs import gather
from inkformats.geometry.sheet import Sheet
from inkformats.geometry.strays import without_strays
from inkformats.model.review import DETECTED, PageView, is_guessed, page_views, standing_decorations
from inkformats.model.tree import DECORATION, HUMAN

from .document import Document
from .strokes import drawing_of
from .symbols import Symbols

Json = dict[str, Any]


def _record(found: Decoration, settled: bool = False) -> Json:
    return {
        "kind": found.kind,
        "strokes": found.stroke_indices,
        "reason": found.reason,
        "score": found.score,
        "settled": settled,
    }


def _has_proposals(ink: Ink, detector: Detector) -> bool:
    """Those of the rules, or of another model, do not stand in for those of a model that was asked for."""
    if (model := detector.model) and model.kinds:
        sources = (label.source for node in ink.walk() for label in node.labels if label.source)
        return any(source.settings == model.label_settings() for source in sources)
    return bool(ink.attributes.get(DETECTED)) or any(node.is_a(DECORATION) and is_guessed(node) for node in ink.walk())


def numbered(items: list[Any], number: Any, what: str) -> Any:
    if type(number) is not int:
        raise InkError(f"a {what} is named by a whole number such as 0, not {brief(number)}")
    if not 0 <= number < len(items):
        raise InkError(f"there is no {what} {brief(number)}")
    return items[number]


class Workspace:
    def __init__(
        self, path: Path, detector: Detector, person: str, reading: dict[str, Any], templates: Path | None = None
    ):
        inputs = gather(path, Finder(reading))
        files = inputs.pages
        self._names, self._documents = list(files), [Document(page.path, reading, detector) for page in files.values()]
        self._detector, self.person = detector, LabelSource(person, HUMAN)
        self._open, self._symbols = self._documents[0], Symbols(templates)
        self.warnings = [*inputs.unlisted, *self._open.current()[0].warnings] if len(files) == 1 else inputs.warnings
        self.actions: dict[str, Callable[[Json], Json]] = {
            "start": self._start,
            "page": self._page,
            "preview": self._preview,
            "save": self._save,
            "suggest": lambda request: self._symbols.suggest(self._symbol(request), bool(request["drawn"])),
            "keep": lambda request: self._symbols.keep(request["name"], self._symbol(request), self.person),
        }

    def _start(self, request: Json) -> Json:
        limits, defaults = self._detector.thresholds, PRESETS[self._detector.preset]
        sliders = [
            {
                "name": each.name,
                "meaning": each.metadata["meaning"],
                "value": getattr(limits, each.name),
                "most": max(3 * getattr(defaults, each.name), getattr(limits, each.name)),
                "whole": isinstance(each.default, int),
            }
            for each in fields(limits)
        ]
        if (model := self._detector.model) and model.kinds:
            return {"files": self._names, "thresholds": [], "kinds": list(dict.fromkeys([*KINDS, *model.kinds]))}
        return {"files": self._names, "thresholds": sliders, "kinds": KINDS}

    def document(self, request: Json) -> Document:
        document: Document = numbered(self._documents, request["file"], "file")
        if document is not self._open:
            self._open.forget()
            self._open = document
        return document

    def _page(self, request: Json) -> Json:
        document = self.document(request)
        ink, version = document.current()
        views = list(page_views(ink))
        number = len(views) - 1 if request["page"] == "last" else request["page"]
        view: PageView = numbered(views, number, "page")
        if not _has_proposals(ink, self._detector):
            view = list(page_views(with_one_page_labelled(ink, self._detector, number)))[number]
        sheet, strays = without_strays(Sheet.of(ink, view.indices))
        labels = [_record(from_node(node), not is_guessed(node)) for node in standing_decorations(view)]
        guessed = {index for node in view.nodes if node.is_a(DECORATION) for index in node.stroke_indices}
        return {
            "page": number,
            "pages": len(views),
            "version": version,
            "savesTo": document.destination(ink).name,
            "reviewed": view.reviewed,
            **drawing_of(ink, sheet),
            "labels": labels,
            "cleared": sorted(guessed - {index for label in labels for index in label["strokes"]}),
            "warnings": [*(warning.message for warning in ink.warnings), *([f"Not shown: {strays}"] if strays else [])],
        }

    def _symbol(self, request: Json) -> Ink:
        if request["drawn"]:
            return Ink.from_arrays(request["drawn"])
        strokes = list(self.document(request).current()[0].strokes)
        return Ink(tuple(numbered(strokes, index, "stroke") for index in request["strokes"]))

    def _tuned(self, request: Json) -> Detector:
        return replace(self._detector, thresholds=adjusted(self._detector.thresholds, request.get("thresholds") or {}))

    def _preview(self, request: Json) -> Json:
        detector = self._tuned(request)
        ink = self.document(request).current()[0]
        found = detector.on_page(ink, numbered(ink.page_strokes(), request["page"], "page")[1])
        return {"labels": [_record(each) for each in found], "toml": to_toml(detector.thresholds, detector.preset)}

    def _save(self, request: Json) -> Json:
        document = self.document(request)
        ink = document.unchanged(request["version"])
        on_page = set(numbered(ink.page_strokes(), request["page"], "page")[1])
        decorations = []
        for label in request["labels"]:
            strokes = sorted(set(label["strokes"]))
            if not (
                isinstance(label["kind"], str)
                and label["kind"]
                and strokes
                and all(type(i) is int and i in on_page for i in strokes)
            ):
                raise InkError("a label needs a kind, and strokes of this page as whole numbers")
            decorations.append(Decoration(label["kind"], strokes))
        if not _has_proposals(ink, self._detector):
            ink = with_labels(ink, self._tuned(request).run(ink))
        reviewed = with_review(ink, request["page"], decorations, self.person)
        version, warnings = document.save(lambda _: reviewed, request["version"])
        return {"version": version, "saved": document.path.name, "warnings": [each.message for each in warnings]}
