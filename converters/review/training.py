"""Trains a model in another process, while the review goes on."""

from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any

from inkformats import InkError
from inkformats.io.atomic import write_files
from inkformats.io.extras import require
from inkformats.workers import Pool


def _train(truth: list[Path], destination: Path, reading: dict[str, Any]) -> tuple[bool, list[str]]:
    """Whether it worked, and what to tell the person."""
    from inkformats import learning

    try:
        model = learning.train(truth, **reading)
        destination.parent.mkdir(exist_ok=True)
        write_files({destination: model.to_bytes()})
    except (InkError, OSError) as error:
        return False, [str(error)]
    return True, [f"The model is in {destination}.", *model.comparison.warnings]


class BackgroundTraining:
    def __init__(self) -> None:
        self._pool: Pool | None = None
        self._result: Future[tuple[bool, list[str]]] | None = None

    @property
    def is_running(self) -> bool:
        return self._result is not None

    def start(self, truth: list[Path], destination: Path, reading: dict[str, Any]) -> None:
        require("learn")
        if not self.is_running:
            self._pool = Pool(1, "spawn")
            self._result = self._pool.submit(_train, truth, destination, reading)

    def outcome(self) -> tuple[bool, list[str]] | None:
        """Given once, when the training has ended."""
        if self._result is None or not self._result.done():
            return None
        try:
            return self._result.result()
        except (BrokenProcessPool, MemoryError):
            return False, ["the training was stopped, perhaps for lack of memory"]
        finally:
            self.stop()

    def stop(self) -> None:
        if self._pool:
            self._pool.close()
        self._pool = self._result = None
