"""What Hugging Face's `imagefolder` loader needs of a folder of pictures and its label file."""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from inkformats.files.guard import refuse_inputs

LABEL_FILE = "metadata.jsonl"
SET_ASIDE = ".earlier-export"

# One path with such a word makes the loader divide the folder into splits, and leave out the label file.
_SPLIT_WORD = re.compile(
    r"(?<![^-._ 0-9/])(?:train|training|validation|valid|dev|val|test|testing|eval|evaluation)(?=[-._ 0-9/])"
)
_SPLIT_SHARD = re.compile(r"^data/[^/]*-[0-9]{5}-of(?=-[0-9]{5}[^/]*\.[^/]*$)")
_UNSEEN = re.compile(r"(?:^|/)(?:\.+[^./]|__[^/]*/)")
# The loader reads a backslash as a slash, :: as a chain of URLs, and $NAME as an environment variable.
# Surrogates stand for bytes that are not UTF-8.
_MISREAD = re.compile("\\\\|:(?=:)|[$](?=[A-Za-z_{])|[\ud800-\udfff]")
_MARK = "~"
# The loader takes each column's type from this much of the label file.
_TYPED_BYTES = 10 * 2**20
_LIKE_A_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d(?::\d\d){0,2}(?:Z|[-+]\d\d(?::?\d\d)?)?)?")
# The loader passes over a folder whose name begins with two underscores.
_NOT_IN_FOLDER_NAMES = re.compile(r"[^\w-]|^_")
_WINDOWS_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_LONGEST_FOLDER_BYTES = 100
_NO_LABEL = "_unlabelled"
_TEXT_COLUMNS = ("label", "writer")


def loadable_name(name: str) -> str:
    """A picture's path within the folder, changed only where the loader would misread it."""
    name = _MISREAD.sub(lambda match: f"%{ord(match[0]) % 256:02X}", name)
    if name.startswith(f"{LABEL_FILE}/"):
        name = name.replace("/", f"{_MARK}/", 1)
    return _without_splits(name)


def class_folder(label: str | None) -> str:
    """One folder's name for a label, safe on any system. Signs become %XX, as in a URL."""
    if not label:
        return _NO_LABEL
    name = _NOT_IN_FOLDER_NAMES.sub(lambda match: _escaped(match[0]), label)
    if len(name.encode()) > _LONGEST_FOLDER_BYTES:
        digest = hashlib.sha256(name.encode()).hexdigest()[:8]
        name = f"{name.encode()[:_LONGEST_FOLDER_BYTES].decode(errors='ignore')}{_MARK}{digest}"
    return f"{name}{_MARK}" if _WINDOWS_DEVICE.fullmatch(name) else name


def _escaped(text: str) -> str:
    return "".join(f"%{byte:02X}" for byte in text.encode("utf-8", "surrogatepass"))


def _without_splits(name: str) -> str:
    if _UNSEEN.search(name):
        return name
    return _SPLIT_SHARD.sub(rf"\g<0>{_MARK}", _SPLIT_WORD.sub(rf"\g<0>{_MARK}", name))


class LabelRows:
    """The lines of the label file, gathered in a scratch file."""

    def __init__(self, scratch: IO[bytes]):
        self._scratch = scratch
        self._filled: set[str] = set()
        # By column, the offset of the first row that shows it to be text.
        self._first_text: dict[str, int] = {}

    def __bool__(self) -> bool:
        return self._scratch.tell() > 0

    def add(self, row: dict[str, Any]) -> None:
        for column in _TEXT_COLUMNS:
            if row[column] is not None and column not in self._first_text:
                self._filled.add(column)
                if not _LIKE_A_DATE.fullmatch(row[column]):
                    self._first_text[column] = self._scratch.tell()
        # One lone surrogate makes the loader refuse the file.
        row = {key: text and text.encode("utf-8", "backslashreplace").decode() for key, text in row.items()}
        self._scratch.write(f"{json.dumps(row)}\n".encode())

    @property
    def date_columns(self) -> list[str]:
        """Those that the loader will take for timestamps."""
        return sorted(self._filled - self._first_text.keys())

    def copy_to(self, file: IO[bytes]) -> None:
        """In order, except that a row goes first if the loader would otherwise miss that a column is text."""
        leading = sorted(set(self._first_text.values()))
        if max(leading, default=0) < _TYPED_BYTES:
            leading = []
        for offset in leading:
            self._scratch.seek(offset)
            file.write(self._scratch.readline())
        offset = self._scratch.seek(0)
        for line in self._scratch:
            if offset not in leading:
                file.write(line)
            offset += len(line)


def misleading_pictures(folder: Path) -> set[str]:
    """The names in the folder's label file that the loader would misread."""
    names = set()
    if (folder / LABEL_FILE).is_file():
        with (folder / LABEL_FILE).open("rb") as lines:
            for line in lines:
                try:
                    name = json.loads(line)["file_name"]
                    if loadable_name(name) != name:
                        names.add(name)
                except (ValueError, KeyError, TypeError):
                    continue
    return names


def clear_splits(folder: Path, earlier: set[str]) -> tuple[int, list[Path]]:
    """Move an earlier export's misleading pictures to where the loader does not look.

    Returns how many were moved, and the misleading files that stay because no export is known to have made them.
    """
    moved, foreign = 0, []
    for name in sorted(_misleading_files(folder)):
        path, aside = folder / name, folder / SET_ASIDE / name
        is_ours = path.suffix == ".png" and (name in earlier or (folder / loadable_name(name)).exists())
        if not is_ours:
            foreign.append(path)
            continue
        refuse_inputs([path])
        while os.path.lexists(aside):
            aside = aside.with_stem(aside.stem + _MARK)
        os.renames(path, aside)
        moved += 1
    return moved, foreign


def _misleading_files(folder: Path) -> Iterator[str]:
    for parent, folders, files in os.walk(folder):
        folders[:] = [each for each in folders if each != SET_ASIDE]
        for file in files:
            name = Path(parent, file).relative_to(folder).as_posix()
            is_other_label_file = file in (LABEL_FILE, "metadata.csv", "metadata.parquet") and name != LABEL_FILE
            mended = loadable_name(name) if file.endswith(".png") else _without_splits(name)
            if mended != name or (is_other_label_file and not _UNSEEN.search(name)):
                yield name
