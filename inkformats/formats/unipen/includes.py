""".INCLUDE: finds the files, and remembers those lately parsed, since many files share one."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ... import limits
from ...errors import InkError, Notice, brief
from ...io.source import Journal, Source, dataset_folder
from .statements import File, Statement

_REMEMBERED_BYTES = 8 * 2**20


class _Recent:
    def __init__(self) -> None:
        self._files: OrderedDict[object, tuple[File, list[Notice]]] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def parsed(self, source: Source, path: Path) -> File:
        status = path.stat()
        key = (path, status.st_mtime_ns, status.st_ctime_ns, status.st_size, source.options.encoding)
        with self._lock:
            if key not in self._files:
                apart = Source.open(path, replace(source.options, strict=False), Journal())
                self._files[key] = (File(apart), apart.journal.warnings())
                self._bytes += self._files[key][0].size
            self._files.move_to_end(key)
            file, notices = self._files[key]
            while self._bytes > _REMEMBERED_BYTES and len(self._files) > 4:
                self._bytes -= self._files.popitem(last=False)[1][0].size
        source.journal.files.append(file.name)
        for notice in notices:
            source.warn(notice.code, notice.message, notice.line, file.name)
        return file

    def forget(self) -> None:
        with self._lock:
            self._files.clear()
            self._bytes = 0


RECENT = _Recent()


class Expansion:
    """The statements of a file with its includes in place. `absent` lists the includes that were not found."""

    def __init__(self, source: Source):
        self._source = source
        self._bytes = self._count = 0
        self._seen: set[Path] = set()
        self.absent: list[InkError] = []

    def __iter__(self) -> Iterator[tuple[File, Statement]]:
        source = self._source
        return self._expand(File(source), source.folder, [source.path.resolve()] if source.path else [])

    def _expand(self, file: File, folder: Path, open_files: list[Path]) -> Iterator[tuple[File, Statement]]:
        for statement in file.statements:
            if statement.keyword != "INCLUDE":
                yield file, statement
                continue
            name = statement.text.partition("\n")[0].strip().strip('"')
            try:
                path = self._find(name, folder, open_files)
            except InkError as error:
                placed = InkError(error.message, error.code, file.name, file.line(statement.place))
                if error.code != "missing-file":
                    raise placed from None
                self.absent.append(placed)
                continue
            inner = RECENT.parsed(self._source, path)
            self._spend(path, inner.size)
            yield from self._expand(inner, path.parent, [*open_files, path])

    def _find(self, name: str, folder: Path, open_files: list[Path]) -> Path:
        source = self._source
        homes = [folder, *(root / part for root in (source.tree_root,) if root for part in ("include", ""))]
        if source.options.root is not None:
            homes.append(dataset_folder(folder.resolve()) / "include")
        path = source.find([home / name.replace("\\", "/") for home in homes], name, None)
        if path is None:
            raise InkError(f"the included file {brief(name, 200)} is absent", "missing-file")
        if path in open_files:
            raise InkError(f"{brief(name, 200)} includes itself", "circular-reference")
        if len(open_files) > limits.REFERENCE_DEPTH:
            raise InkError(f"includes nest deeper than the limit of {limits.REFERENCE_DEPTH}", "limit")
        return path

    def _spend(self, path: Path, size: int) -> None:
        """A file that is included again and again counts much more: that is how a small tree becomes a vast one."""
        self._count += 1
        self._bytes += size * (limits.REPEATED_INCLUDE_WEIGHT if path in self._seen else 1)
        self._seen.add(path)
        if self._count > limits.INCLUDES or self._bytes > limits.EXPANDED_BYTES:
            message = (
                f"includes expand past the limit of {limits.INCLUDES} files or {limits.EXPANDED_BYTES // 2**20} MiB"
            )
            raise self._source.error("limit", message)
