"""Puts a set of files in place whole, or not at all."""

import contextlib
import os
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..errors import InkError

TEMPORARY_PREFIX = ".inkformats-"


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise InkError("the file exists; --force replaces it", "exists", str(path))


def write_files(files: Mapping[Path, bytes], overwrite: bool = True) -> None:
    """Write to temporary names, then rename in order. A failure puts back what was there."""
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path in files:
            if not overwrite:
                refuse_existing(path)
            if path.exists() and not path.is_file():
                raise InkError("cannot write it: it is not a regular file", "unwritable", str(path))
        for path, data in files.items():
            # Through a link, the file that it names is the one to replace.
            real = Path(os.path.realpath(path)) if path.is_symlink() else path
            real.parent.mkdir(parents=True, exist_ok=True)
            staged[real] = _temporary_beside(real)
            _write_new(staged[real], data, real)
        with _uninterrupted():
            _rename_all(staged)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InkError(f"cannot write it: {cause}", "unwritable", str(path)) from None
    finally:
        for temporary in staged.values():
            with contextlib.suppress(OSError, ValueError):
                temporary.unlink()


def _temporary_beside(path: Path) -> Path:
    return path.with_name(f"{TEMPORARY_PREFIX}{secrets.token_hex(8)}.tmp")


def _write_new(temporary: Path, data: bytes, replaced: Path) -> None:
    with open(temporary, "xb") as file:
        file.write(data)
        if replaced.exists():
            # The old content is about to go, so the new must be on disk first.
            file.flush()
            os.fsync(file.fileno())
            shutil.copymode(replaced, temporary)


def _rename_all(staged: Mapping[Path, Path]) -> None:
    backups: dict[Path, Path] = {}
    done = []
    try:
        for path in list(staged)[:-1]:
            if path.exists():
                backups[path] = _temporary_beside(path)
                try:
                    os.link(path, backups[path])
                except OSError:
                    shutil.copy2(path, backups[path])
        for path, temporary in staged.items():
            os.replace(temporary, path)
            done.append(path)
    except BaseException:
        for path in done:
            if path in backups:
                os.replace(backups.pop(path), path)
            else:
                path.unlink()
        raise
    finally:
        for backup in backups.values():
            backup.unlink(missing_ok=True)


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination between the renames of a pair."""
    if not hasattr(signal, "pthread_sigmask") or threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
