"""Unpacks zip and tar archives into a scratch folder, so that their files can refer to each other."""

import lzma
import os
import shutil
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from inkformats import InkError, limits
from inkformats.errors import cause_of
from inkformats.formats.registry import all_formats
from inkformats.io.folders import is_hidden

_DAMAGED = "it is damaged, cut short or locked with a password"
_FAULTS = (
    zipfile.BadZipFile,
    tarfile.TarError,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    ValueError,
    RuntimeError,
)
# A name, a size, and the way to its bytes; None for a link or a device.
Member = tuple[str, int, Callable[[], IO[bytes] | None] | None]


def is_notebook(path: Path) -> bool:
    """Whether the zip holds one notebook and no other ink."""
    try:
        names = ["/".join(_parts(name)) for name, _, _ in _members(path)]
    except _FAULTS:
        return False
    readable = [each for each in all_formats() if each.read]
    roots = [root for each in readable if each.roots for root in each.roots(names)]
    if len(roots) != 1:
        return False
    ink_suffixes = tuple(suffix for each in readable for suffix in each.suffixes)
    return path.name.lower().endswith(ink_suffixes) or all(
        is_hidden(name) or _belongs(name, roots[0], ink_suffixes) for name in names
    )


def _belongs(name: str, root: str, ink_suffixes: tuple[str, ...]) -> bool:
    """A notebook owns every file that is named after it. Into one that is a folder, other ink may have been put."""
    if root and not root.endswith("/"):
        return name.startswith((f"{root}.", f"{root}/"))
    return name.startswith(root) and not name.lower().removesuffix(".gz").endswith(ink_suffixes)


def _parts(name: str) -> list[str]:
    return [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]


def _members(path: Path) -> Iterator[Member]:
    if path.name.lower().endswith(".zip"):
        with zipfile.ZipFile(path) as zipped:
            for entry in zipped.infolist():
                if not entry.is_dir():
                    is_link = stat.S_ISLNK(entry.external_attr >> 16)
                    yield entry.filename, entry.file_size, None if is_link else partial(zipped.open, entry)
        return
    with tarfile.open(path) as tar:
        while (member := tar.next()) is not None:
            # It would remember every member.
            tar.members.clear()  # type: ignore[attr-defined]
            if not member.isdir():
                yield member.name, member.size, partial(tar.extractfile, member) if member.isfile() else None
        tar.fileobj.seek(tar.offset)
        if tar.fileobj.read(512) != bytes(512):
            raise EOFError("it has no end mark")


def unpack(path: Path, folder: Path) -> Iterator[tuple[str, str]]:
    """Gives each member that was left out, and why."""
    status = path.stat()
    allowed = max(limits.EXPANSION_FREE_BYTES, status.st_size * limits.EXPANSION_RATIO)
    try:
        for name, size, opened in _members(path):
            parts = _parts(name)
            if opened is None or not parts or ".." in parts or ":" in parts[0][1:2]:
                yield name, "it is a link or leads out of the archive, so it was left out"
            elif size > limits.FILE_BYTES:
                yield name, f"it is larger than the limit of {limits.FILE_BYTES // 2**20} MiB"
            elif (allowed := allowed - size) < 0:
                raise InkError(
                    f"it expands past the limit of {limits.EXPANSION_RATIO} times its size", "limit", str(path)
                )
            elif os.path.lexists(target := folder.joinpath(*parts)):
                raise InkError(f"it holds two members named {name}, which would get one output", "exists", str(path))
            elif cause := _extract(opened, target, status.st_mtime_ns):
                yield name, cause
    except _FAULTS as error:
        raise InkError(f"the archive cannot be unpacked: {cause_of(error, _DAMAGED)}", "syntax", str(path)) from None


def _extract(opened: Callable[[], IO[bytes] | None], target: Path, modified: int) -> str | None:
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        stream = opened()
        assert stream
        with stream, open(target, "xb") as file:
            shutil.copyfileobj(stream, file)
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        target.unlink(missing_ok=True)
        return f"it cannot be unpacked: {cause_of(error, _DAMAGED)}"
    os.utime(target, ns=(modified, modified))
    return None
