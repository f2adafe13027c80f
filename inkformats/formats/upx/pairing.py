"""Writes a UPX file and its ink. An ink file is replaced only if it belongs to the replaced UPX file alone."""

import os
import re
import stat
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path
from urllib.parse import quote

from ...errors import InkError, Notice
from ...io.ledger import is_same_file
from ...io.target import KnownInkFile, Target
from ...model import Ink, Node
from ...model.fingerprint import checksum
from ..inkml.writer import InkmlWriter
from .ink_search import InkFile, companion_name, look_at
from .sharing import is_upx_name, read_quietly, users_of
from .writer import UpxWriter

_PLAIN_ID = re.compile(r"[A-Za-z0-9_.-]+")


def write(ink: Ink, target: Target) -> bytes:
    name = companion_name(target.name)
    if name.lower() == target.name.lower():
        raise InkError("a UPX file cannot take the suffix .inkml, which its ink file needs")
    if (known := target.known_ink) and serves(known, ink):
        if known.data is not None and not target.replaces:
            target.companions[name] = known.data
            return UpxWriter(ink, target, _uri(name), known.trace_ids, known_checksum=known.checksum).encode()
        if known.name is not None and target.replaces:
            target.unchanged.append(target.replaces.with_name(known.name))
            return UpxWriter(ink, target, _uri(known.name), known.trace_ids, known_checksum=known.checksum).encode()
    strokes = InkmlWriter(_ink_part(ink), target)
    data = strokes.encode()
    if (path := target.replaces) and not _holds(path.with_name(name), data):
        present_path, present = _present_ink(path)
        if present_path and present and not target.options.coding and (over := _over(present, ink)):
            target.unchanged.append(present_path)
            reference = Path(os.path.relpath(present_path, path.parent.resolve())).as_posix()
            return UpxWriter(over[0], target, _uri(reference), over[1], present.ink.attributes).encode()
        replaceable = present_path if present and present.is_companion else None
        name = _free_name(path, data, replaceable, target)
    if path and _holds(path.with_name(name), data):
        target.unchanged.append(path.with_name(name))
    else:
        target.companions[name] = data
    return UpxWriter(ink, target, _uri(name), strokes.trace_ids).encode()


def prepared_ink_file(ink: Ink) -> KnownInkFile | None:
    """The ink file that a new UPX file would get. None if writing it has anything to report."""
    part, target = _ink_part(ink), Target("")
    try:
        strokes = InkmlWriter(part, target)
        data = strokes.encode()
    except InkError:
        return None
    if target.losses or target.warnings:
        return None
    return KnownInkFile(part, strokes.trace_ids, checksum(ink.strokes), data=data)


def present_ink_file(upx: Path, ink: Ink, trace_ids: list[str] | None) -> KnownInkFile | None:
    """The ink file beside `upx`, from which `ink` was just read with these ids in its journal."""
    if trace_ids is None or len(trace_ids) != len(ink.strokes) or not all(map(_PLAIN_ID.fullmatch, trace_ids)):
        return None
    read = next((Path(file) for file in ink.files[1:] if not is_upx_name(file)), None)
    for name in (companion_name(upx.name), read.name) if read else ():
        if read and is_same_file(upx.with_name(name), read):
            return KnownInkFile(_ink_part(ink), trace_ids, checksum(ink.strokes), name=name)
    return None


def serves(known: KnownInkFile, ink: Ink) -> bool:
    """Whether only labels have changed. It is quick for strokes that are the same objects."""
    return known.ink == _ink_part(ink)


def _uri(path: str) -> str:
    return quote(path, errors="surrogateescape")


def _ink_part(ink: Ink) -> Ink:
    """What goes into the InkML file: nothing that labelling changes."""
    kept = {format: kept for format, kept in ink.kept.items() if format != "upx"}
    return Ink(ink.strokes, annotations=ink.annotations, kept=kept)


def _holds(path: Path, data: bytes) -> bool:
    try:
        return path.stat().st_size == len(data) and path.read_bytes() == data
    except OSError:
        return False


def _present_ink(upx: Path) -> tuple[Path | None, InkFile | None]:
    """The one ink file of the UPX file that is about to be replaced."""
    old = read_quietly(upx) if upx.is_file() else None
    files = [Path(file) for file in (old.files[1:] if old else ()) if not is_upx_name(file)]
    return (files[0], look_at(files[0])) if len(files) == 1 else (None, None)


def _over(present: InkFile, ink: Ink) -> tuple[Ink, list[str]] | None:
    """What the UPX file must hold if the ink file is to stay, and its trace ids. None if the ink file will not do."""
    ids = {index: name for name, index in present.strokes_by_id.items() if _PLAIN_ID.fullmatch(name)}
    if _ink_part(present.ink) != _ink_part(ink) or sorted(ids) != list(range(len(ink.strokes))):
        return None
    if any(writer not in ink.writers for writer in present.ink.writers):
        return None
    # A reader adds the ink file's own groups after the UPX file's nodes.
    own: list[Node] = list(ink.nodes)
    for group in present.ink.nodes:
        if group not in own or group.is_a("page"):
            return None
        own.remove(group)
    return replace(ink, nodes=tuple(own)), [ids[index] for index in range(len(ids))]


def _free_name(upx: Path, data: bytes, replaceable: Path | None, target: Target) -> str:
    def is_free(path: Path) -> bool:
        if not os.path.lexists(path) or _holds(path, data):
            return True
        return (
            replaceable is not None
            and is_same_file(path, replaceable)
            and bool(path.stat().st_mode & stat.S_IWUSR)
            and all(is_same_file(user, upx) for user in users_of(path))
        )

    usual = companion_name(upx.name)
    name = next(name for name in _names_from(usual) if is_free(upx.with_name(name)))
    if name != usual:
        message = f"{usual} is read-only, an original or the ink of another file, so it stays; the ink is in {name}"
        target.warnings.append(Notice("ink-beside", message, str(upx)))
    return name


def _names_from(usual: str) -> Iterator[str]:
    yield usual
    yield from (f"{usual.removesuffix('.inkml')}.ink-{number}.inkml" for number in count(2))
