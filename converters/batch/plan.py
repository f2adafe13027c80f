"""The inputs of a run and the outputs that they claim. They are kept on disk, so that any number costs no memory."""

import os
import sqlite3
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from inkformats import InkError
from inkformats.formats.discovery import glob_files, glob_root, is_ink, is_pattern, is_support_file, walk_files

from .archives import archive_stem, unpack

OUTPUT_EXISTS = "the file exists; --resume does what is left, --force replaces all"


class Item(NamedTuple):
    """`name` is its place in the tree that is mirrored, and `shown` what the user calls it."""

    path: str
    name: str
    shown: str
    size: int = 0
    error: str | None = None


def is_batch(sources: Sequence[Path]) -> bool:
    return len(sources) > 1 or sources[0].is_dir() or is_pattern(sources[0]) or archive_stem(sources[0]) is not None


class Plan:
    def __init__(self, sources: Sequence[Path], scratch: Path, destination: Path | None):
        # An empty name gives a temporary file that the system removes.
        self._db = sqlite3.connect("")
        self._db.executescript(
            "pragma journal_mode = off; pragma cache_size = -2000;"
            "create table items (path blob primary key, name blob, shown blob, size int, error blob, source int);"
            "create table claims (output blob primary key, shown blob);"
        )
        self._scratch, self._destination = scratch, destination
        self.passed_over, self.first_passed_over = 0, ""
        homes = [
            Path(os.path.abspath(glob_root(s) if is_pattern(s) else s if s.is_dir() else s.parent)) for s in sources
        ]
        self._base = os.path.commonpath(homes)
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
        found: Iterator[Path]
        if source.is_dir():
            found = walk_files(source, self._destination and self._destination.resolve())
        else:
            found = glob_files(source) if is_pattern(source) else iter([source])
        for file in found:
            if file is not source and is_pattern(source) and archive_stem(file) is not None:
                self._add_source(file, True)
            elif (file is source and not (among_others and self._destination)) or self._is_wanted(
                file, str(file), named=file is source
            ):
                self._add(Item(path := os.path.abspath(file), self._name(path), str(file)))

    def _add_archive(self, archive: Path, prefix: str) -> None:
        folder = self._scratch / f"archive{self._number}" / prefix
        folder.mkdir(parents=True, exist_ok=True)
        for name, cause in unpack(archive, folder):
            self._add(Item(f"{archive}!{name}", name, f"{archive}!{name}", error=cause))
        for file in walk_files(folder):
            name = file.relative_to(folder).as_posix()
            if self._is_wanted(file, f"{archive}!{name}"):
                self._add(Item(str(file), prefix + name, f"{archive}!{name}"))

    def _is_wanted(self, file: Path, shown: str, named: bool = False) -> bool:
        if is_support_file(file):
            # It is still an input, which no output may replace.
            self._db.execute("insert or ignore into claims values (?, null)", [os.fsencode(os.path.realpath(file))])
            return False
        if named or is_ink(file):
            return True
        self.passed_over += 1
        self.first_passed_over = min(self.first_passed_over or shown, shown)
        return False

    def _add(self, item: Item) -> None:
        size = os.path.getsize(item.path) if os.path.isfile(item.path) else 0
        row = [*map(os.fsencode, item[:3]), size, item.error and os.fsencode(item.error), self._number]
        self._db.execute("insert or ignore into items values (?, ?, ?, ?, ?, ?)", row)

    def items(self) -> Iterator[Item]:
        for path, name, shown, size, error, _ in self._db.execute("select * from items order by source, name"):
            yield Item(os.fsdecode(path), os.fsdecode(name), os.fsdecode(shown), size, error and os.fsdecode(error))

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
        root, ignores_case = (
            os.path.realpath(self._destination),
            (self._scratch / "..").joinpath(self._scratch.name.upper()).exists(),
        )

        def key(path: str) -> bytes:
            return os.fsencode(unicodedata.normalize("NFC", path).casefold() if ignores_case else path)

        claim = "insert or ignore into claims values (?, ?)"
        if ignores_case:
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
                if exists and not may_exist:
                    raise InkError(OUTPUT_EXISTS, "exists", shown)
