"""Ids for new nodes."""

from collections import Counter
from collections.abc import Iterable

from .ink import Ink


class Names:
    """Gives word-1, word-2 and so on, passing over the ids in use."""

    def __init__(self, ink: Ink, also_taken: Iterable[str | None] = ()):
        self._taken = {*(node.id for node in ink.walk()), *(stroke.id for stroke in ink.strokes), *also_taken}
        self._counts: Counter[str] = Counter()

    def next(self, level: str) -> str:
        while True:
            self._counts[level] += 1
            if (name := f"{level}-{self._counts[level]}") not in self._taken:
                return name
