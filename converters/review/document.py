"""One page file under review: where it is saved, and whether it has changed since it was shown."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import inkformats
from inkformats import Ink, InkError
from inkformats.analysis.decorations.detection import Detector
from inkformats.analysis.decorations.labels import with_new_writing_labelled
from inkformats.errors import Notice
from inkformats.files.discovery import namesakes, page_of_file
from inkformats.files.guard import Outputs
from inkformats.files.locking import locked
from inkformats.files.names import free_name_for_labels, named
from inkformats.files.page_files import PageFiles
from inkformats.files.writing import encode
from inkformats.formats.upx.sharing import is_upx_name
from inkformats.io.atomic import put_in_place
from inkformats.io.folders import files_of
from inkformats.io.target import WriteOptions
from inkformats.model.carrying import matching_strokes, onto_new_export
from inkformats.model.review import reviewed_strokes
from inkformats.model.work import labels_in, strokes_in


class Document:
    """`path` is any of the page's files. With a `detector`, labels are carried onto an export that has grown."""

    def __init__(self, path: Path, reading: dict[str, Any], detector: Detector | None = None):
        self._given, self._reading, self._detector = named(path), reading, detector
        self._page = PageFiles(self._given)
        self._ink: Ink | None = None
        self._version = ""

    @property
    def path(self) -> Path:
        return self._page.path

    def current(self) -> tuple[Ink, str]:
        """The ink as it is on disk, and a digest of its files."""
        while self._ink is None or self._digest(self._ink.files) != self._version:
            before = self._digest(())
            self._page = page_of_file(self._given, self._reading)
            ink = self._read()
            self._version = self._digest(ink.files)
            # Another program may have saved during the read.
            self._ink = ink if self._digest(()) == before else None
        return self._ink, self._version

    def forget(self) -> None:
        self._ink = None

    def _read(self) -> Ink:
        if self._page.newer is None or self._detector is None:
            return self._page.read(**self._reading)
        old, export = self._page.read(**self._reading), inkformats.read(self._page.newer, **self._reading)
        places = matching_strokes(old, export)
        seen = {places[index] for index in reviewed_strokes(old) if index in places}
        ink = with_new_writing_labelled(onto_new_export(old, export), self._detector, seen)
        message = f"{self._page.newer.name} has changed, so the labels were carried onto it; save to keep that"
        rest = [warning for warning in old.warnings if warning.code != "newer-export"]
        return replace(ink, warnings=[Notice("newer-export", message), *rest], files=old.files + export.files)

    def _digest(self, files: Iterable[str]) -> str:
        """Files of the same name count too, since another server may save the page as one of them."""
        digest = hashlib.sha256()
        paths = (*map(Path, files), *namesakes(self._given))
        for file in sorted({each.resolve() for path in paths for each in files_of(path)}):
            digest.update(file.read_bytes() if file.is_file() else b"absent")
        return digest.hexdigest()

    def destination(self, ink: Ink) -> Path:
        """A UPX file itself, or a new one beside the export."""
        is_upx = is_upx_name(self.path.name) and (ink.format == "upx" or self._page.newer is not None)
        return self.path if is_upx else free_name_for_labels(self.path)

    def unchanged(self, version: str) -> Ink:
        ink, now = self.current()
        if now != version:
            raise InkError(
                "the file has changed since this page was loaded, so nothing was saved; reload to see it",
                "changed",
                str(self.path),
            )
        return ink

    def save(self, change: Callable[[Ink], Ink], version: str | None = None) -> tuple[str, list[Notice]]:
        """Changes the ink of that version, or else the present one. Gives the new version, and any warnings."""
        with locked(self._given.parent):
            old = self.current()[0] if version is None else self.unchanged(version)
            ink, destination = change(old), self.destination(old)
            in_place = destination == self.path
            encoded = encode(ink, destination, "upx", WriteOptions(), lossless=True, overwrite=in_place)
            outputs = Outputs(force=in_place)
            # A person withdraws labels on purpose. Only a new export can take away what they never saw go.
            outputs.add_ink(ink, encoded, self.path, keeps_copy=self._loses_work(old))
            put_in_place(outputs.stage())
            self._given = destination
            self.forget()
            return self.current()[1], [*encoded.warnings, *outputs.warnings]

    def start_if_absent(self) -> None:
        """Writes a file with no ink, to add to."""
        self._given.parent.mkdir(parents=True, exist_ok=True)
        with locked(self._given.parent):
            if not self._given.exists():
                outputs = Outputs(force=False)
                outputs.add_ink(Ink(), encode(Ink(), self._given, "upx", WriteOptions()))
                outputs.write()

    def _loses_work(self, carried: Ink) -> bool:
        if self._page.newer is None:
            return False
        old = self._page.read(**self._reading)
        return bool(
            strokes_in(old) - strokes_in(carried) or labels_in(old, unsigned=True) - labels_in(carried, unsigned=True)
        )
