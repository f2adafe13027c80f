"""Notices that a page's files have changed, without reading them each time."""

import hashlib
import os
import time
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ..io.folders import files_of
from .discovery import namesakes

# Two writes may get the same time if they are this close. FAT has the coarsest clock, of two seconds.
CLOCK_TICK_NS = 3 * 10**9
_ABSENT = b"absent"


class Stamp(NamedTuple):
    """What the file system tells of a file or folder without opening it."""

    identity: tuple[int, int]
    size: int
    modified_ns: int
    changed_ns: int


class _Seen(NamedTuple):
    stamp: Stamp | None
    at_ns: int

    def still_holds(self, path: Path) -> bool:
        """What was seen within a tick of a write is looked at once more when that tick is over."""
        if stamp_of(path) != self.stamp:
            return False
        tick_ends = max(self.stamp.modified_ns, self.stamp.changed_ns) + CLOCK_TICK_NS if self.stamp else 0
        return not self.at_ns < tick_ends <= time.time_ns()


class Watch:
    """The digests of one page's files. A file is read again only when its stamp changes, or after `distrust`."""

    def __init__(self) -> None:
        self._contents: dict[Path, tuple[_Seen, bytes]] = {}
        self._asked: tuple[Path, tuple[str, ...]] | None = None
        self._seen: dict[Path, _Seen] = {}
        self._digests: dict[Path, bytes] = {}

    def digests(self, path: Path, files: tuple[str, ...] = ()) -> dict[Path, bytes]:
        """Of `files`, and of `path` with its namesakes, since another server may save the page as one of them."""
        if self._asked != (path, files) or not all(seen.still_holds(each) for each, seen in self._seen.items()):
            self._asked = None
            self._seen = {path.parent: _look(path.parent)}
            paths = [*map(Path, files), *namesakes(path)]
            self._seen |= {each: _look(each) for each in (*paths, *_folders_below(paths))}
            found = sorted({each.resolve() for given in paths for each in files_of(given)})
            self._digests = {file: self._digest(file) for file in found}
            self._seen |= {file: self._contents[file][0] for file in found}
            self._asked = path, files
        return self._digests

    def distrust(self) -> None:
        """Makes the next call read every file, for a change can leave a stamp as it was."""
        self._asked, self._contents = None, {}

    def note_written(self, files: Mapping[Path, bytes]) -> dict[Path, bytes]:
        """Takes the word of the caller for what these files hold. Gives their digests."""
        written = {path.resolve(): hashlib.sha256(data).digest() for path, data in files.items()}
        self._contents |= {path: (_look(path), digest) for path, digest in written.items()}
        self._asked = None
        return written

    def _digest(self, file: Path) -> bytes:
        if file not in self._contents or not self._contents[file][0].still_holds(file):
            # The stamp comes first, so that a write during the read shows in the next one.
            self._contents[file] = _look(file), digest_of(file)
        return self._contents[file][1]


def version_of(digests: Mapping[Path, bytes]) -> str:
    return hashlib.sha256(b"".join(digests.values())).hexdigest()


def digest_of(file: Path) -> bytes:
    if not file.is_file():
        return _ABSENT
    with open(file, "rb") as opened:
        return hashlib.file_digest(opened, "sha256").digest()


def stamp_of(path: Path) -> Stamp | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return Stamp((status.st_dev, status.st_ino), status.st_size, status.st_mtime_ns, status.st_ctime_ns)


def _look(path: Path) -> _Seen:
    now = time.time_ns()
    return _Seen(stamp_of(path), now)


def _folders_below(paths: Iterable[Path]) -> list[Path]:
    return [Path(folder) for path in paths for folder, _, _ in os.walk(path)]
