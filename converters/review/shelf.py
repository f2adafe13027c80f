"""The files under review. One is open at a time."""

import time
from pathlib import Path
from typing import Any

from inkformats import Ink, InkError
from inkformats.analysis.decorations.detection import Detector
from inkformats.errors import brief
from inkformats.files.discovery import Finder
from inkformats.files.inputs import gather
from inkformats.files.names import page_name, stem_of
from inkformats.formats.upx.sharing import is_upx_name
from inkformats.labelling.pages import NotebookPage, pages_of
from inkformats.labelling.status import reviewed_parts

from .document import Document

# Other requests wait while files are read for the list of pages, so each turn is short.
_SURVEY_TURN_S = 0.1


def numbered(items: list[Any], number: Any, what: str) -> Any:
    if type(number) is not int:
        raise InkError(f"a {what} is named by a whole number such as 0, not {brief(number)}")
    if not 0 <= number < len(items):
        raise InkError(f"there is no {what} {brief(number)}")
    return items[number]


class Shelf:
    def __init__(self, path: Path, reading: dict[str, Any], detector: Detector):
        inputs = gather(path, Finder(reading))
        self.names, self.home = list(inputs.pages), inputs.root
        self._documents = [Document(page.path, reading, detector) for page in inputs.pages.values()]
        self._open = self._documents[0]
        self._pages: list[NotebookPage] = []
        is_alone = len(self.names) == 1
        self.warnings = [*inputs.unlisted, *self._open.current()[0].warnings] if is_alone else inputs.warnings

    def open(self, file: Any) -> Document:
        document: Document = numbered(self._documents, file, "file")
        if document is not self._open:
            self._open.forget()
            self._open = document
        return document

    def pages(self, ink: Ink) -> list[NotebookPage]:
        if not self._pages or self._pages[0].ink is not ink:
            self._pages = pages_of(ink)
        return self._pages

    def stem(self, file: Any) -> Path:
        """The file's path with no suffix, which stays the same when an export is saved as UPX."""
        path = numbered(self._documents, file, "file").path
        return path.with_name(page_name(path.name, ()) if is_upx_name(path.name) else stem_of(path).name)

    def saved_files(self) -> list[Path]:
        return [each.path for each in self._documents if is_upx_name(each.path.name)]

    def survey(self, first: Any, stop: Any) -> dict[int, list[list[str]] | None]:
        """For some files from `first` on and before `stop`, the reviewed parts of each page.

        Only UPX is read for this, and the open file. For any other, and one that cannot be read, there is None.
        """
        numbered(self._documents, first, "file")
        found, deadline = {}, time.monotonic() + _SURVEY_TURN_S
        for number, document in enumerate(self._documents[first:stop], first):
            found[number] = self._parts_of(document)
            if time.monotonic() > deadline:
                break
        return found

    def _parts_of(self, document: Document) -> list[list[str]] | None:
        try:
            if document is self._open:
                return [reviewed_parts(page.view) for page in self.pages(document.current()[0])]
            if is_upx_name(document.path.name):
                return [reviewed_parts(page.view) for page in pages_of(document.current()[0])]
        except (InkError, OSError):
            pass
        finally:
            if document is not self._open:
                document.forget()
        return None
