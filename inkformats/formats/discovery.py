"""Finds the ink files in a folder."""

import glob
import gzip
import os
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path, PurePath
from urllib.parse import quote

from ..errors import InkError
from . import registry
from .source import DEFINITIONS, MANIFEST, Journal, ReadOptions, Source

REVIEWED_STEM = ".reviewed"
# A file with one of these is ink, and a fault in it is reported. Any other is taken only if its content is ink.
_INK_SUFFIXES = (".inkml", ".upx", ".unp", ".unipen", ".dat", ".neonotes", ".parquet")
_PEN_KEYS = re.compile(rb'"(dotArray|points|pageInfo)"|"strokes"\s*:\s*\[\s*[{\]]')
_HEAD_BYTES = 65536


def stem_of(name: PurePath) -> PurePath:
    """A relative path less its suffix, and any .gz."""
    if name.suffix.lower() == ".gz":
        name = name.with_suffix("")
    return name.with_suffix("") if re.fullmatch(r"\.\d*[A-Za-z]\w*", name.suffix) else name


def walk_files(folder: Path, skipped: Path | None = None) -> Iterator[Path]:
    """In no particular order. Hidden files and linked folders are left out."""
    pending = [folder]
    while pending:
        with os.scandir(pending.pop()) as entries:
            for entry in entries:
                if entry.name.startswith(".") or entry.name == "__MACOSX":
                    continue
                if entry.is_dir(follow_symlinks=False):
                    if skipped is None or Path(entry.path).resolve() != skipped:
                        pending.append(Path(entry.path))
                elif entry.is_file() or not os.path.exists(entry.path):
                    yield Path(entry.path)


def is_pattern(path: Path) -> bool:
    return any(sign in str(path) for sign in "*?[") and not os.path.lexists(path)


def glob_root(pattern: Path) -> Path:
    return next(parent for parent in pattern.parents if parent.is_dir() or not is_pattern(parent))


def glob_files(pattern: Path) -> Iterator[Path]:
    root = glob_root(pattern)
    for name in glob.iglob(str(pattern.relative_to(root)), root_dir=root, recursive=True):
        yield from walk_files(root / name) if (root / name).is_dir() else [root / name]


def is_support_file(path: Path) -> bool:
    """Whether other files bring it with them: the ink of a UPX file, a dataset's definitions, a UNIPEN include."""
    name = path.name
    if name in (DEFINITIONS, MANIFEST):
        return path.with_name(DEFINITIONS).exists() and path.with_name(MANIFEST).exists()
    if name.lower().endswith(".inkml"):
        spellings = (os.fsencode(name), quote(name, errors="surrogateescape").encode())
        for suffix in (".upx", ".UPX", ".upx.gz"):
            if os.path.isfile(upx := str(path)[:-6] + suffix):
                try:
                    text = Source.open(upx, ReadOptions(), Journal()).utf8
                except InkError:
                    return False
                return any(spelling in text for spelling in spellings)
        return False
    return "include" in path.parts and any(p.name == "include" and p.with_name("data").is_dir() for p in path.parents)


def is_ink(path: Path) -> bool:
    name = path.name.lower().removesuffix(".gz")
    if name.endswith(_INK_SUFFIXES):
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD_BYTES)
            if head.startswith(b"PK"):
                head += file.read(2**29)
        if head.startswith(b"\x1f\x8b"):
            with gzip.open(path) as unpacked:
                head = unpacked.read(_HEAD_BYTES)
    except (OSError, EOFError, zlib.error):
        return True
    source = Source(head, str(path), None, ReadOptions(), Journal())
    try:
        if registry.for_content(source).name != "json":
            return True
    except InkError:
        return name.endswith((".json", ".neonotes.zip"))
    # Other programs' JSON, and our own reports, lie among exports.
    return bool(_PEN_KEYS.search(source.head)) or (name.endswith(".json") and b'"' not in source.head)


def ink_files(path: Path, wanted: Callable[[Path], bool] = is_ink) -> list[Path]:
    """A file itself, or the ink of a folder or glob in order of name."""
    if not path.is_dir() and not is_pattern(path):
        return [path]
    candidates = walk_files(path) if path.is_dir() else set(glob_files(path))
    found = sorted(each for each in candidates if wanted(each) and not is_support_file(each))
    if not found:
        raise InkError("there are no ink files in it", "unreadable", str(path))
    return found


def by_stem(path: Path, wanted: Callable[[Path], bool] = is_ink) -> dict[str, Path]:
    """One file for each page name. A UPX file stands for the export beside it, and a reviewed one for both."""
    ranked: dict[str, list[tuple[int, Path]]] = {}
    for file in ink_files(path, wanted):
        stem = stem_of(file.relative_to(path) if path.is_dir() else PurePath(file.name)).as_posix()
        rank = 0 if ".upx" not in file.name.lower()[-7:] else 2 if stem.endswith(REVIEWED_STEM) else 1
        ranked.setdefault(stem.removesuffix(REVIEWED_STEM) if rank else stem, []).append((rank, file))
    for files in ranked.values():
        files.sort()
        if len(files) > 1 and files[-1][0] == files[-2][0]:
            raise InkError(f"it has the same name as {files[-2][1].name}; rename one", "exists", str(files[-1][1]))
    return {stem: files[-1][1] for stem, files in ranked.items()}
