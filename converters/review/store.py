"""What a review keeps between runs, beside the ink: unsaved work, typed classes and the trained model."""

import hashlib
import json
from pathlib import Path
from typing import Any

from inkformats import InkError
from inkformats.io.atomic import write_files
from inkformats.labelling.classes import LabelClass, with_classes

# Hidden, so that no command takes its files for ink.
FOLDER = ".inkformats-review"
_DIGEST_DIGITS = 16


class Store:
    def __init__(self, home: Path, person: str):
        self._home, self._person = home, person
        self.model = home / FOLDER / "trained.model"

    def classes(self) -> list[LabelClass]:
        """A file that is damaged holds none: classes that are in use come back from the labels themselves."""
        entries = _read(self._home / FOLDER / "classes.json")
        try:
            return with_classes([], entries) if isinstance(entries, list) else []
        except InkError:
            return []

    def keep_classes(self, classes: list[LabelClass]) -> None:
        _write(self._home / FOLDER / "classes.json", [each._asdict() for each in classes])

    def name_in_browser(self, stem: Path, page: int) -> str:
        """A name for this person's work on one page. `stem` is the path of its file, less the suffix."""
        return _digest(str(self._path(stem.resolve(), page)))

    def unsaved(self, stem: Path, page: int) -> Any:
        return _read(self._path(stem, page))

    def keep_unsaved(self, stem: Path, page: int, work: Any) -> None:
        """None forgets it."""
        if work is None:
            self._path(stem, page).unlink(missing_ok=True)
        else:
            _write(self._path(stem, page), work)

    def pages_with_unsaved_work(self, stem: Path) -> list[int]:
        numbers = (path.stem.rpartition("-")[2] for path in (stem.parent / FOLDER).glob(f"{self._prefix(stem)}*.json"))
        return sorted(int(number) for number in numbers if number.isdecimal())

    def _prefix(self, stem: Path) -> str:
        return f"unsaved-{_digest(stem.name, self._person)}-"

    def _path(self, stem: Path, page: int) -> Path:
        # Beside the file, so that it is found whether the file or a folder above it is reviewed.
        return stem.parent / FOLDER / f"{self._prefix(stem)}{page}.json"


def _digest(*texts: str) -> str:
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:_DIGEST_DIGITS]


def _read(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return None


def _write(path: Path, value: Any) -> None:
    path.parent.mkdir(exist_ok=True)
    write_files({path: json.dumps(value).encode()})
