"""Tells a random transform which sample it has, and in which epoch, whichever process it runs in."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

from ..errors import InkError, brief
from .scratch import Cell, Numbers, Scratch

_MOST_EPOCHS = 2**62


class Epochs:
    """Unless it is fixed, a sample's epoch is how often it was drawn before. The counts are shared with workers."""

    def __init__(self, scratch: Scratch):
        self._scratch, self._cells = scratch, scratch.cells
        self._fixed: int | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if self._fixed is not None and not self._cells[Cell.FIXED_EPOCH]:
            self.fix(self._fixed)

    def fix(self, epoch: int) -> None:
        if not 0 <= epoch < _MOST_EPOCHS:
            raise InkError(f"an epoch is a whole number from 0 up, not {brief(epoch)}")
        self._fixed = epoch
        self._cells[Cell.FIXED_EPOCH] = epoch + 1

    def of_sample(self, index: int, count: int) -> int:
        return self._next(self._scratch.table(Cell.VISITS, count)[1], index)

    def of_pass(self) -> int:
        """For a loop over the corpus, which need not know how many samples there are."""
        return self._next(self._cells, Cell.PASSES)

    def _next(self, table: Numbers | memoryview, index: int) -> int:
        if fixed := self._cells[Cell.FIXED_EPOCH]:
            return fixed - 1
        epoch = table[index]
        table[index] = epoch + 1
        return epoch


class Visit:
    """One sample on its way through a corpus's transform."""

    __slots__ = ("_draws", "_epoch", "_find_epoch", "_index")

    def __init__(self, index: int, find_epoch: Callable[[], int]):
        self._index, self._find_epoch, self._epoch, self._draws = index, find_epoch, 0, 0

    def through(self, transform: Callable[[Any], Any], sample: Any) -> Any:
        token = current_visit.set(self)
        try:
            return transform(sample)
        finally:
            current_visit.reset(token)

    def draw(self) -> tuple[int, int, int]:
        """Numbers that no other draw has: the sample, its epoch, and a count of the draws in this visit."""
        if not self._draws:
            self._epoch = self._find_epoch()
        self._draws += 1
        return self._index, self._epoch, self._draws


current_visit: ContextVar[Visit | None] = ContextVar("visit", default=None)
