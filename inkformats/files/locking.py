"""Lets one process at a time check and replace the files of a folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InkError

# It stays after use: a process that waits for a deleted lock would not see the next one.
LOCK = ".inkformats.lock"
_PATIENCE_S = 120
# Colleagues who share a folder all need to open it.
_FOR_EVERYONE = 0o666


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    import filelock

    lock = filelock.FileLock(folder / LOCK, _PATIENCE_S, _FOR_EVERYONE)
    try:
        lock.acquire()
    except filelock.Timeout:
        message = f"another program has been saving here for {_PATIENCE_S} s, so nothing was saved; try again"
        raise InkError(message, "unwritable", str(folder)) from None
    except OSError as error:
        raise InkError(f"cannot write here: {error.strerror}", "unwritable", str(folder)) from None
    try:
        yield
    finally:
        lock.release()
