"""The hidden folder in which a run unpacks archives and stages outputs."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from inkformats import InkError

_PREFIX = ".inkformats-scratch-"


@contextmanager
def scratch_folder(destination: Path | None) -> Iterator[Path]:
    """Inside the destination, so that outputs can be renamed into place. A refused run leaves no empty folder."""
    if destination is None:
        with tempfile.TemporaryDirectory(prefix=_PREFIX) as folder:
            yield Path(folder)
        return
    if destination.exists() and not destination.is_dir():
        raise InkError("several inputs need a folder to go into, and this is a file", "exists", str(destination))
    is_new = not destination.exists()
    destination.mkdir(parents=True, exist_ok=True)
    try:
        with (
            _alone_in(destination),
            tempfile.TemporaryDirectory(
                prefix=_PREFIX, dir=destination.absolute(), ignore_cleanup_errors=True
            ) as folder,
        ):
            yield Path(folder)
    finally:
        if is_new:
            with suppress(OSError):
                destination.rmdir()


@contextmanager
def _alone_in(destination: Path) -> Iterator[None]:
    """With the folder locked, any scratch in it is that of a run that was killed."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(destination, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InkError("another run is writing to this folder", "exists", str(destination)) from None
        except OSError:
            pass  # Some network file systems have no locks.
        else:
            for stale in destination.glob(f"{_PREFIX}*"):
                shutil.rmtree(stale, ignore_errors=True)
        yield
    finally:
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_UN)
        os.close(descriptor)
