"""A temporary file that a corpus shares with its worker processes. It has no name, so nothing can be left behind."""

import io
import mmap
import os
import struct
import sys
import tempfile
import threading
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import Any

import numpy as np

from ..errors import InkError

# Windows lacks the calls that let processes share an open file, so there each has its own.
_IS_SHARED = sys.platform != "win32"
_NUMBER = struct.Struct("=q")
# A mapped table is quicker, but costs a file descriptor, of which many small corpora would run out.
_LEAST_MAPPED_BYTES = 2**13


class Cell(IntEnum):
    """The numbers at the start of the file. The first five say where a table begins."""

    SHARDS, OUTLINES, ROWS, CUT_SAMPLES, VISITS, PASSES, FIXED_EPOCH = range(7)


_HEAD_BYTES = _NUMBER.size * len(Cell)
# Processes lock a byte for each thing that only one may do at a time. Byte 0 stands for growing the file.
_GROWING = 0


class Scratch:
    """Forked and spawned processes get the same file. Any other copy of this object starts empty."""

    def __init__(self) -> None:
        self._descriptor: int | None = None
        self._thread_locks: dict[int, threading.RLock] = {}
        self._tables: dict[Cell, tuple[int, memoryview | None]] = {}

    def __getstate__(self) -> dict[str, Any]:
        from multiprocessing import context, reduction

        if _IS_SHARED and self._descriptor is not None and context.get_spawning_popen():
            return {"shared": reduction.DupFd(self._descriptor)}
        return {"shared": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Scratch.__init__(self)
        if state["shared"]:
            self._own(state["shared"].detach())
        else:
            self.prepare()

    def prepare(self) -> None:
        """Opens the file now, so that processes started later share it. A failure waits until the file is needed."""
        with suppress(InkError):
            self._open()

    def _open(self) -> int:
        with self._thread_lock():
            if self._descriptor is None:
                with _needing_room(), tempfile.TemporaryFile(prefix="inkformats-", buffering=0) as file:
                    file.write(bytes(_HEAD_BYTES))
                    self._own(os.dup(file.fileno()))
        assert self._descriptor is not None
        return self._descriptor

    def _own(self, descriptor: int) -> None:
        self._descriptor = descriptor
        weakref.finalize(self, os.close, descriptor).atexit = False

    def _thread_lock(self) -> threading.RLock:
        # By process, since a fork may copy a lock while another thread holds it.
        return self._thread_locks.setdefault(os.getpid(), threading.RLock())

    @contextmanager
    def locked(self, byte: int) -> Iterator[None]:
        """Keeps out other threads, and processes that ask for this byte. The system frees a dead process's locks."""
        with self._thread_lock():
            if not _IS_SHARED:
                yield
                return
            import fcntl

            fcntl.lockf(self._open(), fcntl.LOCK_EX, 1, byte)
            try:
                yield
            finally:
                fcntl.lockf(self._open(), fcntl.LOCK_UN, 1, byte)

    def read(self, start: int, size: int) -> bytes:
        descriptor = self._descriptor or self._open()
        if _IS_SHARED:
            return os.pread(descriptor, size, start)
        with self._thread_lock():
            os.lseek(descriptor, start, os.SEEK_SET)
            return os.read(descriptor, size)

    def write(self, start: int, data: bytes) -> None:
        descriptor, done = self._descriptor or self._open(), 0
        try:
            while done < len(data):
                if _IS_SHARED:
                    done += os.pwrite(descriptor, data[done:], start + done)
                    continue
                with self._thread_lock():
                    os.lseek(descriptor, start + done, os.SEEK_SET)
                    done += os.write(descriptor, data[done:])
        except OSError as error:
            raise _no_room(error) from None

    @property
    def cells(self) -> "Numbers":
        return Numbers(self, 0)

    def reserve(self, size: int) -> int:
        """Where `size` new zero bytes begin."""
        with self.locked(_GROWING):
            return self._grow(size)

    def _grow(self, size: int) -> int:
        with _needing_room():
            start = os.fstat(self._open()).st_size
            start += -start % _NUMBER.size
            os.ftruncate(self._open(), start + size)
        return start

    def table(self, cell: Cell, count: int) -> tuple[int, "Numbers | memoryview"]:
        """Where a table of so many numbers begins, and the numbers. The first process to ask makes it."""
        if cell not in self._tables:
            size = count * _NUMBER.size
            with self.locked(_GROWING):
                if not self.cells[cell]:
                    # Its length stands first. The zeros are written, since a full disk kills whoever maps a hole.
                    head = self._grow(_NUMBER.size + size)
                    self.write(head, _NUMBER.pack(count) + bytes(size))
                    self.cells[cell] = head
                if Numbers(self, self.cells[cell])[0] != count:
                    raise InkError("the corpus's files have changed since another process counted them", "changed")
            start = self.cells[cell] + _NUMBER.size
            self._tables[cell] = start, self._mapped(start, size) if size >= _LEAST_MAPPED_BYTES else None
        start, mapped = self._tables[cell]
        return start, mapped or Numbers(self, start)

    def _mapped(self, start: int, size: int) -> memoryview | None:
        before = start % mmap.ALLOCATIONGRANULARITY
        with suppress(OSError):
            if _IS_SHARED:
                return memoryview(mmap.mmap(self._open(), before + size, offset=start - before))[before:].cast("q")
        return None

    def append(self, records: Iterable[bytes]) -> np.ndarray:
        """Stores the records, and returns the start and size of each."""
        records = list(records)
        sizes = np.fromiter(map(len, records), np.int64, len(records))
        start = self.reserve(int(sizes.sum()))
        self.write(start, b"".join(records))
        return np.column_stack([start + np.cumsum(sizes) - sizes, sizes])


class Numbers:
    """A table in a scratch file, read and written a number at a time."""

    def __init__(self, scratch: Scratch, start: int):
        self._scratch, self._start = scratch, start

    def __getitem__(self, index: int) -> int:
        number: int = _NUMBER.unpack(self._scratch.read(self._start + index * _NUMBER.size, _NUMBER.size))[0]
        return number

    def __setitem__(self, index: int, number: int) -> None:
        self._scratch.write(self._start + index * _NUMBER.size, _NUMBER.pack(number))


class Shelf:
    """Numbered records in a scratch file. Their places are in the file too, so all processes have them once."""

    def __init__(self, scratch: Scratch, cell: Cell, count: int):
        self._scratch = scratch
        self._start, self._places = scratch.table(cell, 2 * count)

    def place(self, number: int) -> tuple[int, int]:
        """The record's start and size. The start is 0 if there is none yet."""
        return self._places[2 * number], self._places[2 * number + 1]

    def set_places(self, first: int, places: np.ndarray) -> None:
        self._scratch.write(self._start + 2 * first * _NUMBER.size, places.astype(np.int64).tobytes())

    def __getitem__(self, number: int) -> bytes:
        return self._scratch.read(self._places[2 * number], self._places[2 * number + 1])


class Excerpt(io.RawIOBase):
    """Part of a scratch file, as a file to read."""

    def __init__(self, scratch: Scratch, start: int, size: int):
        self._scratch, self._start, self._size, self._position = scratch, start, size, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._position = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: self._size}[whence]
        return self._position

    def read(self, size: int = -1) -> bytes:
        left = max(self._size - self._position, 0)
        data = self._scratch.read(self._start + self._position, left if size < 0 else min(size, left))
        self._position += len(data)
        return data


def _no_room(error: OSError) -> InkError:
    message = f"cannot write the corpus's temporary file: {error.strerror}; set TMPDIR to a folder with room"
    return InkError(message, "unwritable", tempfile.tempdir)


@contextmanager
def _needing_room() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _no_room(error) from None
