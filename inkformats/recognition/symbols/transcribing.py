"""Lays out a page, labels its symbols, and spells out its words from them."""

from dataclasses import dataclass

from ...analysis import layout
from ...analysis.hints.form import Form
from ...analysis.layout.analysis import is_ours
from ...model import Alternate, Ink, LabelSource
from .. import reading
from .page import annotate, erased_strokes, suggestions
from .recognizer import Recognizer
from .segmentation import segment


def transcribe(
    ink: Ink,
    recognizer: Recognizer,
    form: Form | None = None,
    *,
    least_score: float | None = None,
    most: int = 5,
    whole: bool = False,
) -> Ink:
    """Label the symbols of the ink and spell out its words, as `inkformats recognize` does.

    With `form`, which is a file, its content as a dict, or a list of Hints, the ink is first laid out by it. Words are
    spelled out only on ink that is laid out, here or earlier by `layout.analyze`, and not with `whole`. The other
    arguments are those of `annotate`.

    Returns the ink with `symbol` nodes, and with ranked alternates on its words. Raises InkError if the form cannot be
    read or the recogniser has no templates.

    >>> from inkformats.analysis import hints
    >>> read = transcribe(inkformats.read("samples/form.json"), Recognizer.load(), "samples/form.toml")
    >>> [field.text for field in hints.fields(read) if field.name == "postal code"]
    ['90210']
    """
    if form is not None:
        ink = layout.analyze(ink, form)
    ink = annotate(ink, recognizer, least_score=least_score, most=most, whole=whole)
    is_laid_out = any(map(is_ours, ink.walk()))
    if whole or not is_laid_out:
        return ink
    erased = erased_strokes(ink)

    def characters(ink: Ink, strokes: list[int]) -> list[list[int]]:
        return segment(ink, [index for index in strokes if index not in erased])

    return reading.recognize(ink, _Rejecting(recognizer, least_score), characters, most)


@dataclass(frozen=True)
class _Rejecting:
    """A recogniser that gives no alternates for ink that resembles no template."""

    recognizer: Recognizer
    least_score: float | None

    @property
    def source(self) -> LabelSource:
        return self.recognizer.source

    def recognize(self, ink: Ink) -> list[Alternate]:
        return suggestions(self.recognizer, ink, self.least_score)
