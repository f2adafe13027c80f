"""Suggestions for a drawn or selected symbol, and the templates that a person keeps."""

from pathlib import Path
from typing import Any

from inkformats import Ink, InkError, LabelSource
from inkformats.files.discovery import page_of_file
from inkformats.recognition.symbols import Recognizer
from inkformats.recognition.symbols.page import suggestions
from inkformats.recognition.symbols.scribbles import scribbles
from inkformats.recognition.symbols.templates import labelled_symbols, with_templates

from .document import Document

KEPT = "templates.upx"


class Symbols:
    """`templates` is a file or a folder, which need not exist yet. Without any, the starter set is used."""

    def __init__(self, templates: Path | None):
        given = templates or Path(KEPT)
        self._store = Document(given / KEPT if given.is_dir() else given, {})
        self._recognizer = Recognizer.load(self._stored(templates) if templates and templates.exists() else None)
        if templates is None and given.is_file():
            for label, sample in labelled_symbols(self._store.current()[0]):
                self._recognizer.add(label.text or "", sample)

    @staticmethod
    def _stored(templates: Path) -> Path:
        """Templates kept for a file of another format are in the UPX file beside it."""
        return templates if templates.is_dir() else page_of_file(templates, {}).path

    def suggest(self, ink: Ink, drawn: bool) -> dict[str, Any]:
        """If the last drawn stroke is a scribble, `erased` has it and what it covers."""
        last = len(ink.strokes) - 1
        covered = scribbles(ink).get(last) if drawn else None
        erased = [*covered, last] if covered else []
        rest = Ink(tuple(stroke for index, stroke in enumerate(ink.strokes) if index not in erased))
        return {"erased": erased, "alternates": [each._asdict() for each in suggestions(self._recognizer, rest)[:5]]}

    def keep(self, name: str, ink: Ink, person: LabelSource) -> dict[str, Any]:
        if not (isinstance(name, str) and name.strip() and ink.strokes):
            raise InkError("a template needs a name and some ink")
        added = [(name.strip(), ink, person)]
        self._store.start_if_absent()
        self._store.save(lambda stored: with_templates(stored, added))
        self._recognizer.add(name.strip(), ink, person)
        return {"saved": str(self._store.path)}
