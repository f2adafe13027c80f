"""Copies of files that are about to be replaced, where something in them could not be made again."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import INK_CHANGED, InkError, Notice
from ..formats.upx.sharing import is_upx_name, read_quietly, users_of
from ..io import extension
from ..io.ledger import recording
from ..io.source import Journal, ReadOptions, Source
from ..io.target import WriteOptions
from ..model import Ink
from ..model.work import labels_in, persons_work_in, strokes_in
from .names import free_name_for_copy
from .reading import read
from .sniffing import is_ink
from .writing import encode

COPY_KEPT = "copy-kept"


class Replacement(NamedTuple):
    """What takes a file's place. `ink` is what the new file will hold."""

    ink: Ink
    # The old file is the very input, so it may be the only copy.
    in_place: bool = False
    # The new ink can give the old strokes back, as after a cleanup.
    reversible: bool = False


class Copy(NamedTuple):
    files: dict[Path, bytes]
    notice: Notice


def copies_before_replacing(path: Path, new: Replacement) -> Iterator[Copy]:
    """Of the file itself, and of each UPX file that would lose its ink."""
    try:
        source = Source.open(path, ReadOptions(), Journal())
        is_xml_ink = source.root_name in ("ink", "upx", "UpxType")
        is_foreign = is_xml_ink and extension.NAMESPACE.encode() not in source.utf8
    except InkError:
        return
    if not (is_xml_ink or new.in_place or is_ink(path)):
        return
    old = _read(path)
    if old is None:
        # Nobody can tell what is in it.
        if is_xml_ink or new.in_place or not new.ink.strokes:
            yield _byte_copy(path, "its content, which cannot be read in full,")
        return
    # Nobody means a report or a picture to take the place of ink.
    if at_stake := _at_stake(old, new, is_original=new.in_place or is_foreign or not new.ink.strokes):
        is_our_pair = old.format == "upx" and not is_foreign
        yield _pair_copy(path, old, at_stake) if is_our_pair else _byte_copy(path, at_stake)
    if old.format == "inkml" and old.strokes != new.ink.strokes:
        for user in users_of(path):
            if ink := read_quietly(user):
                yield _pair_copy(user, ink, f"the ink that it had in {path.name}")


def _read(path: Path) -> Ink | None:
    try:
        with recording():
            ink = read(path)
    except InkError:
        return None
    return None if any(warning.code == INK_CHANGED for warning in ink.warnings) else ink


def _at_stake(old: Ink, new: Replacement, is_original: bool) -> str | None:
    if (work := persons_work_in(old)) and work - persons_work_in(new.ink):
        return "a person's labels"
    gives_back = new.reversible and new.ink.strokes
    if is_original and not gives_back and strokes_in(old) - strokes_in(new.ink):
        return "the original strokes"
    if is_original and labels_in(old, unsigned=True) - labels_in(new.ink, unsigned=True):
        return "the original labels"
    return None


def _byte_copy(path: Path, at_stake: str) -> Copy:
    copy = free_name_for_copy(path)
    return Copy({copy: path.read_bytes()}, _notice(path, copy, at_stake))


def _pair_copy(path: Path, ink: Ink, at_stake: str) -> Copy:
    """With ink of its own, so that it opens whatever becomes of the original's."""
    copy = free_name_for_copy(path if is_upx_name(path.name) else path.with_name(f"{path.name}.upx"))
    return Copy(encode(ink, copy, "upx", WriteOptions()).files, _notice(path, copy, at_stake))


def _notice(path: Path, copy: Path, at_stake: str) -> Notice:
    return Notice(COPY_KEPT, f"{at_stake} would have been lost, so a copy is kept as {copy}", str(path))
