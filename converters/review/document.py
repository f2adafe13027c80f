"""One file under review: where it is saved, and whether it has changed since it was shown."""

import hashlib
import os
from pathlib import Path
from typing import Any

import inkformats
from inkformats import Ink, InkError
from inkformats.formats.discovery import REVIEWED_STEM, stem_of
from inkformats.formats.upx.writer import companion_name
from inkformats.formats.writing import without_gz


class Document:
    def __init__(self, path: Path, reading: dict[str, Any]):
        self.path, self._reading = path, reading
        self._ink: Ink | None = None
        self._version = ""

    def current(self) -> tuple[Ink, str]:
        """The ink as it is on disk, and a digest of its files."""
        if self._ink is None or self._digest(self._ink) != self._version:
            before = self.path.stat().st_mtime_ns if self.path.exists() else None
            ink = inkformats.read(self.path, **self._reading)
            self._ink, self._version = ink, self._digest(ink)
            if self.path.stat().st_mtime_ns != before:
                self.forget()
                return self.current()
        return self._ink, self._version

    def forget(self) -> None:
        self._ink = None

    @staticmethod
    def _digest(ink: Ink) -> str:
        digest = hashlib.sha256()
        for file in ink.files:
            digest.update(Path(file).read_bytes() if os.path.exists(file) else b"absent")
        return digest.hexdigest()

    def destination(self, ink: Ink) -> Path:
        """A UPX file itself, or one beside the export. Never a name whose pair would replace another file."""
        if ink.format == "upx" and without_gz(self.path).suffix.lower() == ".upx":
            companion = self.path.with_name(companion_name(without_gz(self.path).name))
            if not companion.exists() or any(
                os.path.samefile(companion, file) for file in ink.files if os.path.exists(file)
            ):
                return self.path
        stem = stem_of(self.path)
        if stem.name == self.path.name or not os.path.lexists(f"{stem}.inkml"):
            return Path(f"{stem}.upx")
        return Path(f"{stem}{REVIEWED_STEM}.upx")

    def save(self, ink: Ink) -> None:
        destination = self.destination(ink)
        if destination != self.path and os.path.lexists(destination):
            raise InkError(
                "it exists already, so nothing was saved; review that file instead", "changed", str(destination)
            )
        inkformats.write(ink, destination, "upx", lossless=True, overwrite=destination == self.path)
        if destination != self.path:
            self.path, self._reading = destination, {}
        self.forget()

    def unchanged(self, version: str) -> Ink:
        ink, now = self.current()
        if now != version:
            raise InkError(
                "the file has changed since this page was loaded, so nothing was saved; reload to see it",
                "changed",
                str(self.path),
            )
        return ink
