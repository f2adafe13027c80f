"""Reads one line of writing."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...analysis.hints.hint import Hint
from ...geometry.sheet import Sheet
from ...model import Alternate, Ink, LabelSource
from ...model.tree import MACHINE
from ...version import __version__
from .expectations import Expectation
from .language import Language, language, list_name
from .levelling import Writing, levelled
from .network import NAME, Frames, network
from .phrases import Phrase, read_phrases
from .pictures import Style, draw

SOURCE_NAME = "inkformats handwriting"
SCORE_DECIMALS = 4
_STYLES = (
    Style(pen_px=1.8, ink_height_px=42, pitch_px=9, straightening=1),
    Style(pen_px=1.5, ink_height_px=38, pitch_px=10.5, straightening=0),
)


@dataclass(frozen=True)
class Recognizer:
    """Reads handwriting on this machine. It needs the extra `handwriting`.

    `language` is a tag such as "en" or "de-CH". It chooses the list of word frequencies; "none" reads without one.
    Raises InkError if the extra is not installed, or the language cannot be read.
    """

    language: str = "en"

    def __post_init__(self) -> None:
        self.language_for(None)

    @cached_property
    def source(self) -> LabelSource:
        """What its labels record of it."""
        settings = {"language": self.language, "network": NAME}
        details = {"description": f"Handwriting recogniser of inkformats {__version__}"}
        return LabelSource(SOURCE_NAME, MACHINE, __version__, settings, details)

    def recognize(self, ink: Ink, hint: Hint | None = None, most: int = 5) -> list[Alternate]:
        """Read all of the ink as one line of writing, which may run at any angle. A `hint` says what to expect.

        Returns up to `most` Alternates, best first, with scores from 0 to 1; none if there is nothing to read. Raises
        InkError if the hint's language cannot be read.
        """
        strokes = Sheet.of(ink).polylines()
        return line_alternates(self.read(levelled(strokes), hint), most) if strokes else []

    def language_for(self, hint: Hint | None) -> Language:
        """Returns the odds of texts in the hint's language, or else in the recogniser's."""
        return language(list_name((hint and hint.language) or self.language))

    def read(self, writing: Writing, hint: Hint | None, words: Sequence[Sequence[int]] = ()) -> list[Phrase]:
        """Returns the phrases of a level line. The strokes of each of `words` stay in one phrase."""
        spoken = self.language_for(hint)
        views = [network().read(*draw(writing, style), spoken.writes_ideographs) for style in _STYLES]
        if is_unspaced(hint):
            views = list(map(_without_spaces, views))
        return read_phrases(writing, views, spoken, Expectation.of(hint), words)


def is_unspaced(hint: Hint | None) -> bool:
    """Whether the hint rules out spaces, or makes wide gaps that are none, as character boxes do."""
    return bool(hint and (hint.single_word or hint.guide))


def _without_spaces(frames: Frames) -> Frames:
    blank, space = frames.probabilities[:, :2].T
    merged = np.column_stack([blank + space, np.zeros(len(frames)), frames.probabilities[:, 2:]])
    return Frames(merged, frames.characters, frames.x)


def line_alternates(phrases: Sequence[Phrase], most: int) -> list[Alternate]:
    """The best texts of the phrases together. A score is the geometric mean of their probabilities."""
    read = [phrase.guesses[:most] for phrase in phrases if phrase.guesses]
    best: list[tuple[float, tuple[str, ...]]] = [(0.0, ())]
    for guesses in read:
        # A text that fits a hint keeps its rank above a likelier one that does not.
        logs = np.minimum.accumulate([math.log(guess.probability) for guess in guesses]).tolist()
        longer = [
            (total + log, (*texts, guess.text))
            for total, texts in best
            for log, guess in zip(logs, guesses, strict=True)
        ]
        best = heapq.nlargest(most, longer, key=lambda each: each[0])
    return [
        Alternate(" ".join(texts), round(math.exp(total / len(read)), SCORE_DECIMALS)) for total, texts in best if texts
    ]
