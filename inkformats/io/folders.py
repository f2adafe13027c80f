"""A folder that is read as one document, as an unpacked archive is."""

import os
from collections.abc import Iterator
from pathlib import Path

from .. import limits
from ..errors import InkError


def is_hidden(name: str) -> bool:
    """Whether a file, or a member of an archive, is a system's own note or lies in a folder of them."""
    return any(part == "__MACOSX" or (part.startswith(".") and part != ".") for part in name.split("/"))


def files_in(folder: Path) -> Iterator[Path]:
    """Every file below it, in a fixed order. Hidden files and linked folders are left out."""

    def refuse(error: OSError) -> None:
        raise InkError(f"cannot list the folder: {error.strerror}", "unreadable", error.filename)

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not is_hidden(name))
        paths = (Path(parent, name) for name in sorted(names) if not is_hidden(name))
        # A link that cannot be followed is kept, so that reading it says why.
        yield from (path for path in paths if os.path.isfile(path) or not os.path.exists(path))


def files_of(path: Path) -> list[Path]:
    """A file itself, or the files below a folder."""
    return [each for each in files_in(path) if os.path.isfile(each)] if os.path.isdir(path) else [path]


class Folder:
    """Has the `names` and `read` of a Zip. The path of each file that is read is added to `opened`."""

    def __init__(self, path: Path, opened: list[str]):
        self._path, self._opened, self._allowed = path, opened, limits.EXPANDED_BYTES
        self.names = [file.relative_to(path).as_posix() for file in files_in(path)]

    def read(self, name: str) -> bytes:
        file = self._path / name
        try:
            self._allowed -= file.stat().st_size
            if self._allowed < 0:
                raise InkError(f"it holds more than the limit of {limits.EXPANDED_BYTES // 2**20} MiB", "limit")
            data = file.read_bytes()
        except OSError as error:
            raise InkError(f"cannot read it: {error.strerror}", "unreadable", str(file)) from None
        self._opened.append(str(file))
        return data
