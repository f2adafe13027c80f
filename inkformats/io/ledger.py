"""Notes the files that a piece of work reads, so that none of its outputs replaces one."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

PathLike = str | os.PathLike[str]


class Ledger:
    """Files are told apart as the file system does it, so a link or another spelling names the same one."""

    def __init__(self) -> None:
        self._paths: dict[tuple[int, int], str] = {}

    def add(self, path: PathLike) -> None:
        if identity := _identity(path):
            self._paths.setdefault(identity, os.path.abspath(path))

    def __contains__(self, path: PathLike) -> bool:
        return _identity(path) in self._paths

    @property
    def paths(self) -> list[str]:
        return list(self._paths.values())


_current: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def recording() -> Iterator[Ledger]:
    """Reads within the block go into a new ledger, and not into any outer one."""
    ledger = Ledger()
    token = _current.set(ledger)
    try:
        yield ledger
    finally:
        _current.reset(token)


def note_read(paths: Iterable[PathLike]) -> None:
    if (ledger := _current.get()) is not None:
        for path in paths:
            ledger.add(path)


def was_read(path: PathLike) -> bool:
    ledger = _current.get()
    return ledger is not None and path in ledger


def is_same_file(one: PathLike, other: PathLike) -> bool:
    identity = _identity(one)
    return identity is not None and identity == _identity(other)


def _identity(path: PathLike) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    # Some network drives number no files.
    return status.st_dev, status.st_ino or hash(os.path.normcase(os.path.realpath(path)))
