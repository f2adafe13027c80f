"""Runs one function over many items on all cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import TypeVar

from inkformats import InkError
from inkformats.formats.ledger import note_read, recording

Item = TypeVar("Item")
Result = TypeVar("Result")
# Starting workers costs more than a few files do.
_FEWEST_FOR_A_POOL = 12
# Windows cannot wait for more processes at once.
_MOST_ON_WINDOWS = 61


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def allowed_workers(wanted: int) -> int:
    return min(wanted, _MOST_ON_WINDOWS) if sys.platform == "win32" else wanted


def prepare_worker() -> None:
    """Leave Ctrl-C to the parent, and end if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def map_in_order(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    if len(items) < _FEWEST_FOR_A_POOL or usable_cores() == 1:
        return list(map(work, items))
    pool = ProcessPoolExecutor(allowed_workers(usable_cores()), initializer=prepare_worker)
    try:
        done = list(pool.map(partial(_with_files_read, work), items, chunksize=min(max(len(items) // 64, 1), 32)))
    finally:
        pool.shutdown(cancel_futures=True)
    note_read(path for _, paths in done for path in paths)
    return [result for result, _ in done]


def _with_files_read(work: Callable[[Item], Result], item: Item) -> tuple[Result, list[str]]:
    try:
        with recording() as ledger:
            return work(item), ledger.paths
    except InkError as error:
        fault = error.detached()
    raise fault
