"""The inputs of a run and the outputs that they claim. They are kept on disk, so that any number costs no memory."""

import os
import pickle
import sqlite3
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from inkformats import InkError
from inkformats.files.discovery import (
    Finder,
    Found,
    PassedOver,
    Why,
    glob_matches,
    is_pattern,
    names_in,
    support_files,
)
from inkformats.files.guard import refuse_inputs
from inkformats.files.inputs import home_of
from inkformats.files.names import named
from inkformats.files.page_files import PageFiles
from inkformats.files.sniffing import is_collection
from inkformats.formats.upx.sharing import ink_files_of, is_upx_name
from inkformats.io.folders import files_of
from inkformats.io.ledger import is_same_file

from .archives import unpack
from .sources import archive_stem

OUTPUT_EXISTS = "the file exists; --resume does what is left, --force replaces all"


class Item(NamedTuple):
    """`name` is its place in the tree that is mirrored, and `shown` what the user calls it."""

    path: str
    name: str
    shown: str
    size: int = 0
    error: str | None = None
    # Only where other files belong to its page.
    files: PageFiles | None = None

    @property
    def page(self) -> PageFiles:
        return self.files or PageFiles(Path(self.path))


def _members_of(path: str) -> list[Path]:
    """The files of an input that is a folder."""
    try:
        return files_of(Path(path)) if os.path.isdir(path) else []
    except InkError:
        # Reading it says why.
        return []


class Plan:
    def __init__(self, sources: Sequence[Path], scratch: Path, destination: Path | None, finder: Finder):
        # An empty name gives a temporary file that the system removes.
        self._db = sqlite3.connect("")
        self._db.executescript(
            "pragma journal_mode = off; pragma cache_size = -2000;"
            "create table items (path blob primary key, name blob, shown blob, size int,"
            " error blob, source int, files blob);"
            "create table claims (output blob primary key, shown blob);"
        )
        self._scratch, self._destination = scratch, destination
        self._ignores_case = (scratch / ".." / scratch.name.upper()).exists()
        self._finder = replace(finder, skipped_folder=destination and destination.resolve())
        self._support_in = cache(lambda folder: support_files(folder, names_in(folder)))
        # By reason: the number of files, and the first.
        self.passed_over: dict[Why, tuple[int, str]] = {}
        self._base = os.path.commonpath([os.path.abspath(home_of(source)) for source in sources])
        for number, source in enumerate(sources):
            self._number = number
            self._add_source(source, len(sources) > 1)
        self.count: int = self._db.execute("select count(*) from items").fetchone()[0]
        if not self.count:
            raise InkError("there are no ink files in it", "unreadable", str(sources[0]))

    def close(self) -> None:
        self._db.close()

    def _name(self, path: str) -> str:
        return path[len(self._base) :].lstrip(os.sep).replace(os.sep, "/")

    def _add_source(self, source: Path, among_others: bool) -> None:
        if (stem := archive_stem(source)) is not None:
            self._add_archive(source, f"{self._name(os.path.abspath(source.with_name(stem)))}/" if among_others else "")
            return
        if is_collection(source):
            self._add_found(self._finder.in_tree(source))
        elif is_pattern(source):
            archives = [path for path in glob_matches(source) if archive_stem(path) is not None]
            self._add_found(self._finder.among(path for path in glob_matches(source) if path not in archives))
            for archive in archives:
                self._add_source(archive, True)
        # A shell's * names the ink of UPX files too.
        elif among_others and self._destination and source.name in self._support_in(source.parent):
            self._add_found([PassedOver(source, Why.SUPPORT)])
        else:
            self._add_found([PageFiles(named(source))])

    def _add_archive(self, archive: Path, prefix: str) -> None:
        folder = self._scratch / f"archive{self._number}" / prefix
        folder.mkdir(parents=True, exist_ok=True)
        for name, cause in unpack(archive, folder):
            self._add(Item(f"{archive}!{name}", name, f"{archive}!{name}", error=cause))

        def names(file: Path) -> tuple[str, str]:
            if file == folder:
                return prefix.rstrip("/") or archive_stem(archive) or archive.name, str(archive)
            name = file.relative_to(folder).as_posix()
            return prefix + name, f"{archive}!{name}"

        self._add_found(self._finder.in_tree(folder), names)

    def _add_found(self, found: Iterable[Found], names: Callable[[Path], tuple[str, str]] | None = None) -> None:
        """`names` gives a file's place in the mirrored tree, and what the user calls it."""
        for each in found:
            path = os.path.abspath(each.path)
            name, shown = names(each.path) if names else (self._name(path), str(each.path))
            if isinstance(each, PassedOver):
                self._pass_over(each, shown)
                continue
            for ink_file in ink_files_of(each.path) if is_upx_name(each.path.name) else ():
                self._protect(ink_file)
            error = None if each.error is None else str(each.error).removeprefix(f"{each.path}:").strip()
            self._add(Item(path, name, shown, error=error, files=each.absolute() if each.others else None))

    def _pass_over(self, file: PassedOver, shown: str) -> None:
        if file.why is not Why.NOT_INK:
            self._protect(file.path)
        if file.why is not Why.SUPPORT:
            count, first = self.passed_over.get(file.why, (0, shown))
            self.passed_over[file.why] = (count + 1, min(first, shown))

    def _protect(self, path: Path) -> None:
        """It is no item, but still an input, which no output may replace."""
        self._db.execute("insert or ignore into claims values (?, null)", [os.fsencode(os.path.realpath(path))])

    def _add(self, item: Item) -> None:
        size = os.path.getsize(item.path) if os.path.isfile(item.path) else 0
        for member in _members_of(item.path):
            size += member.stat().st_size
            self._protect(member)
        texts = map(os.fsencode, (item.path, item.name, item.shown))
        row = [*texts, size, item.error and os.fsencode(item.error), self._number, pickle.dumps(item.files)]
        self._db.execute("insert or ignore into items values (?, ?, ?, ?, ?, ?, ?)", row)

    def items(self) -> Iterator[Item]:
        for *texts, size, error, _, files in self._db.execute("select * from items order by source, name"):
            path, name, shown = map(os.fsdecode, texts)
            yield Item(path, name, shown, size, error and os.fsdecode(error), pickle.loads(files))

    def check_report(self, report: Path) -> None:
        """After `check_claims`, so that the outputs are known."""
        place = os.path.realpath(report)
        claim = self._db.execute("select shown from claims where output = ?", [self._key(place)]).fetchone()
        is_item = os.path.exists(place) and any(is_same_file(item.path, place) for item in self.items())
        if claim or is_item:
            what = f"the output for {os.fsdecode(claim[0])}" if claim and claim[0] else "this input"
            raise InkError(f"the report would replace {what}; nothing was written", "exists", str(report))

    def _key(self, path: str) -> bytes:
        return os.fsencode(unicodedata.normalize("NFC", path).casefold() if self._ignores_case else path)

    def groups(self, most_files: int, most_bytes: int) -> Iterator[list[Item]]:
        group: list[Item] = []
        size = 0
        for item in self.items():
            group.append(item)
            size += item.size
            if len(group) >= most_files or size >= most_bytes:
                yield group
                group, size = [], 0
        if group:
            yield group

    def check_claims(self, outputs_of: Callable[[Item], list[str]], may_exist: bool) -> None:
        """Refuse the run if two inputs share an output, or an output would replace an input or an existing file."""
        assert self._destination
        root, key = os.path.realpath(self._destination), self._key
        claim = "insert or ignore into claims values (?, ?)"
        if self._ignores_case:
            self._db.create_function("folded", 1, lambda path: key(os.fsdecode(path)))
            self._db.execute("update or ignore claims set output = folded(output)")
        # Only a folder with something in it can hold inputs.
        if any(not name.startswith(".") for name in os.listdir(root)):
            self._db.executemany(claim, ((key(os.path.realpath(item.path)), None) for item in self.items()))
        for item in self.items():
            for name in () if item.error else outputs_of(item):
                path, shown = os.path.join(root, name), str(self._destination / name)
                exists = os.path.lexists(path)
                claimed = key(os.path.realpath(path) if exists else path)
                if not self._db.execute(claim, (claimed, os.fsencode(item.shown))).rowcount:
                    other = self._db.execute("select shown from claims where output = ?", [claimed]).fetchone()[0]
                    cause = (
                        f"{os.fsdecode(other)} and {item.shown} would both get this name; --keep-suffix "
                        "tells them apart"
                        if other
                        else f"the output for {item.shown} would replace this input; choose another folder"
                    )
                    raise InkError(f"{cause}. Nothing was written", "exists", shown)
                refuse_inputs([Path(shown)] if exists else [])
                if exists and not may_exist:
                    raise InkError(OUTPUT_EXISTS, "exists", shown)
