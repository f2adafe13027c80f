"""What the analyses ask of a trained model. `inkformats.learning.Model` is one."""

from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from ..errors import InkError, brief
from ..geometry.sheet import Sheet
from ..model import Ink


class Find(NamedTuple):
    """Strokes of one class, the probability of that class, and the strokes that they surround or underline."""

    kind: str
    strokes: list[int]
    probability: float
    marked: list[int]


class Wordless(NamedTuple):
    """The strokes of drawing, and those that stand in a line but are no word, as a list's bullets do."""

    drawing: set[int]
    beside_words: set[int]


class Grouping(NamedTuple):
    """For some strokes, the number of each one's word and line. None for what the model has not learnt."""

    words: np.ndarray | None
    lines: np.ndarray | None


class PageVerdict(Protocol):
    """What a model makes of one page. Strokes are indices of the ink."""

    def marks(self) -> list[Find]:
        """Only for a model that has `kinds`."""

    def wordless(self) -> Wordless | None:
        """None if the model has not learnt to tell drawing from writing."""

    def grouping(self, written: list[int]) -> Grouping:
        """`written` is ascending, and not empty."""


@runtime_checkable
class Learned(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def kinds(self) -> list[str]: ...

    def label_settings(self) -> dict[str, Any]:
        """What a label's source records of the model."""

    def on_page(self, ink: Ink, sheet: Sheet) -> PageVerdict: ...


def checked(model: object) -> Learned | None:
    if model is None or isinstance(model, Learned):
        return model
    raise InkError(f"a model comes from learning.train or learning.Model.load, unlike {brief(model)}", "bad-setting")
