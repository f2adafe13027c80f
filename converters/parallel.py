"""Runs one function over many items on all cores."""

import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
# Starting workers costs more than a few files do.
_FEWEST_FOR_A_POOL = 12


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def map_in_order(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    if len(items) < _FEWEST_FOR_A_POOL or usable_cores() == 1:
        return list(map(work, items))
    pool = ProcessPoolExecutor(usable_cores(), initializer=leave_interrupts_to_the_parent)
    try:
        return list(pool.map(work, items, chunksize=min(max(len(items) // 64, 1), 32)))
    finally:
        pool.shutdown(cancel_futures=True)
