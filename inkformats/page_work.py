"""Work on each page of one long file: on all cores if the application allows that, and with its progress told."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import TYPE_CHECKING, TypeVar

from .progress import counted

if TYPE_CHECKING:
    from concurrent.futures import Future

Page = TypeVar("Page")
Result = TypeVar("Result")
# A library call starts no process unless it is asked to.
_JOBS: ContextVar[int | None] = ContextVar("jobs", default=1)
# Workers are started once the pages so far show that the rest would take this long.
_WORTH_SHARING_S = 0.5
# A worker gets pages for about this long at a time, and has so many such turns waiting.
_TURN_S, _TURNS_WAITING = 0.1, 2


@contextmanager
def sharing_pages(jobs: int | None) -> Iterator[None]:
    """Within this, the pages of one file may be spread over so many processes. None gives one for each core."""
    token = _JOBS.set(jobs)
    try:
        yield
    finally:
        _JOBS.reset(token)


def map_pages(work: Callable[[Page], Result], pages: Iterable[Page], total: int) -> list[Result]:
    """The results, in order. `work`, each page and each result must pickle, so a page should hold only its own ink."""
    return list(counted("pages", _results(work, iter(pages), total), total))


def _results(work: Callable[[Page], Result], pages: Iterator[Page], total: int) -> Iterator[Result]:
    started = 0.0
    for done, page in enumerate(pages, 1):
        yield work(page)
        # The first page also pays for imports, so it says little of the others.
        if done == 1:
            started = time.perf_counter()
        elif total - done > 1 and _JOBS.get() != 1:
            seconds_each = (time.perf_counter() - started) / (done - 1)
            if seconds_each * (total - done) > _WORTH_SHARING_S:
                yield from _shared(work, pages, total - done, max(int(_TURN_S / seconds_each), 1))


def _shared(work: Callable[[Page], Result], pages: Iterator[Page], count: int, per_turn: int) -> Iterator[Result]:
    from multiprocessing import parent_process

    from .workers import Pool, usable_cores, work_through

    # In a worker, the other cores have work of their own.
    if (jobs := min(_JOBS.get() or usable_cores(), count)) == 1 or parent_process():
        yield from map(work, pages)
        return
    pool = Pool(jobs)
    waiting: deque[Future[tuple[list[Result], list[str]]]] = deque()
    try:
        while turn := list(islice(pages, per_turn)):
            waiting.append(pool.submit(work_through, work, turn))
            if len(waiting) > _TURNS_WAITING * pool.count:
                yield from waiting.popleft().result()[0]
        while waiting:
            yield from waiting.popleft().result()[0]
    finally:
        pool.close()
