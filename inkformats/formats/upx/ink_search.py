"""Finds the ink that a UPX file's labels were made for, after files have been renamed or copied."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, NamedTuple

from ...errors import InkError
from ...io.source import Journal, ReadOptions, Source
from ...model import Ink
from ...model.fingerprint import checksum

# Writing a new pair needs this module's names, but not the InkML reader.
if TYPE_CHECKING:
    from ..inkml.document import Document
    from ..inkml.library import Library

# Each try is a whole read, and a folder may hold thousands of pages.
_MOST_FILES_TRIED = 64


def companion_name(upx_name: str) -> str:
    """The usual name of a UPX file's ink: x.inkml for x.upx and x.upx.gz."""
    name = PurePath(upx_name)
    return f"{(name.with_suffix('') if name.suffix.lower() == '.gz' else name).stem}.inkml"


class InkFile(NamedTuple):
    """An InkML file, read on its own."""

    ink: Ink
    checksum: str
    strokes_by_id: dict[str, int]
    is_ours: bool

    @property
    def is_companion(self) -> bool:
        """Whether we wrote it as the ink of a UPX file, so that it has no labels of its own."""
        return self.is_ours and not self.ink.nodes


def look_at(path: Path, options: ReadOptions | None = None) -> InkFile | None:
    """None unless it is readable InkML with one <ink>."""
    from ..inkml.library import Library
    from ..inkml.reader import assemble

    library = Library()
    try:
        source = Source.open(path, options or ReadOptions(), Journal())
        with source.blamed():
            document, *others = library.load(source)
            ink = assemble(library, [document], Ink())
    except InkError:
        return None
    if others:
        return None
    return InkFile(ink, checksum_of(library, document), document.strokes_by_id(), document.ids.from_inkformats)


def checksum_of(library: "Library", document: "Document") -> str:
    return checksum([library.strokes[index] for index in dict.fromkeys(span.stroke for span in document.spans)])


class InkSearch:
    """The search for one UPX file, whose header gives the name and the checksum that its ink had."""

    def __init__(self, source: Source, name: str, wanted: str | None):
        self._source, self._name, self._wanted = source, name, wanted

    def twin(self) -> Path | None:
        """The InkML file that has the UPX file's present name."""
        path = self._source.path
        return self._in_reach(path.with_name(companion_name(path.name))) if path else None

    def fitting(self, path: Path) -> InkFile | None:
        """The file, if it has the right points under the ids that the labels use."""
        from ..inkml.library import view_reference

        found = look_at(path, self._source.options)
        if found is None or self._wanted not in (None, found.checksum):
            return None
        references = (view_reference(view) or "" for view in self._source.parsed.root.iter("{*}traceView"))
        used = {each.rpartition("#")[2] for each in references if each.startswith(f"{self._name}#")}
        return found if used <= found.strokes_by_id.keys() else None

    def elsewhere(self) -> Path | None:
        """Any file of the folder that fits. One without labels of its own is preferred, since they would be added."""
        labelled = None
        for path in islice(self._neighbours(), _MOST_FILES_TRIED) if self._wanted else ():
            if found := self.fitting(path):
                if not found.ink.nodes:
                    return path
                labelled = labelled or path
        return labelled

    def _neighbours(self) -> Iterator[Path]:
        """Those that belong to no UPX file of their own come first, and of them those with a similar name."""
        try:
            names = {each.name for each in self._source.folder.iterdir()} if self._source.path else set()
        except OSError:
            return
        stem = self._name.partition(".")[0]
        for name in sorted(
            (name for name in names if name.lower().endswith(".inkml") and not name.startswith(".")),
            key=lambda name: (f"{PurePath(name).stem}.upx" in names, not name.startswith(stem), name),
        ):
            if path := self._in_reach(self._source.folder / name):
                yield path

    def _in_reach(self, path: Path) -> Path | None:
        try:
            return self._source.find([path], "", None)
        except InkError:
            return None
