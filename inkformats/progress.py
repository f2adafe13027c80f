"""Long work tells how far it has come to whoever listens, so that no function in between needs an argument for it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
# It is told what is counted, such as "pages", how many are done, and how many there are.
Listener = Callable[[str, int, int], None]
_LISTENER: ContextVar[Listener | None] = ContextVar("progress", default=None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)


def counted(what: str, items: Iterable[Item], total: int) -> Iterator[Item]:
    """The items, each reported as done when it arrives."""
    # One page within a notebook has no progress of its own.
    listener = _LISTENER.get() if total > 1 else None
    for done, item in enumerate(items, 1):
        if listener:
            listener(what, done, total)
        yield item
