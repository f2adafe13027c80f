"""What a model makes of one page."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from ..analysis.decorations.default_rules import pen_ink
from ..analysis.decorations.shapes import Shapes
from ..analysis.learned import Find, Grouping, Wordless
from ..evaluation.mapping import OTHER, TEXT
from ..geometry.sheet import Sheet
from ..model import Ink
from .classes import BESIDE_WORDS, NO_MARKS, undivided
from .forest import Forest
from .joining import join
from .marks import marks_of_class
from .page import DescribedPage
from .pair_features import pair_features

# A stroke is part of a mark if its class is at least this likely.
MARK_MIN_PROBABILITY = 0.4
# Removing writing costs more than leaving a mark, so a stroke stays if it is this likely to be text.
TEXT_MAX_PROBABILITY = 0.25
WRITING_MIN_PROBABILITY = 0.5


class Verdict:
    """`classes` has, in the order of the forests' outputs, each class with the kinds that its marks may be called."""

    def __init__(self, classes: Mapping[str, list[str]], forests: Mapping[str, Forest], ink: Ink, sheet: Sheet):
        self._classes, self._forests, self._ink, self._sheet = classes, forests, ink, pen_ink(sheet)

    @cached_property
    def _page(self) -> DescribedPage:
        return DescribedPage(self._ink, self._sheet)

    @cached_property
    def _chances(self) -> dict[str, np.ndarray]:
        first = self._forests["first"].probabilities(self._page.features)
        second = self._forests["second"].probabilities(self._page.second_look(first))
        return dict(zip(self._classes, second.T, strict=True))

    def marks(self) -> list[Find]:
        names = [name for name in self._classes if name not in NO_MARKS]
        if not len(self._sheet):
            return []
        chances, indices, shapes = self._chances, self._sheet.indices, Shapes(self._sheet)
        best = np.argmax([chances[name] for name in names], axis=0)
        may_go = chances.get(TEXT, np.zeros(len(best))) < TEXT_MAX_PROBABILITY
        return [
            mark._replace(strokes=indices[mark.strokes].tolist(), marked=indices[mark.marked].tolist())
            for number, name in enumerate(names)
            if (chosen := may_go & (best == number) & (chances[name] >= MARK_MIN_PROBABILITY)).any()
            for mark in marks_of_class(self._page, shapes, chosen, chances[name], self._classes[name])
        ]

    def wordless(self) -> Wordless | None:
        if not {TEXT, OTHER} <= set(map(undivided, self._classes)):
            return None
        if not len(self._sheet):
            return Wordless(set(), set())
        text = self._chances[TEXT]
        beside = self._chances.get(BESIDE_WORDS, np.zeros(len(text)))
        in_line, indices = text + beside >= WRITING_MIN_PROBABILITY, self._sheet.indices
        return Wordless(set(indices[~in_line].tolist()), set(indices[in_line & (beside > text)].tolist()))

    def grouping(self, written: list[int]) -> Grouping:
        if not ("word" in self._forests or "line" in self._forests):
            return Grouping(None, None)
        # A stroke that the model does not see, such as a highlighter's in a settled word, stands alone.
        seen, groups = np.isin(written, self._sheet.indices), np.arange(len(written))
        found: dict[str, np.ndarray] = {}
        pairs, features = np.empty((2, 0), dtype=np.intp), None
        if seen.any():
            pairs, features = pair_features(self._page, np.flatnonzero(np.isin(self._sheet.indices, written)))
        for level in ("word", "line"):
            if forest := self._forests.get(level):
                log_odds = forest.scores(features)[:, 0] if features else np.empty(0)
                groups = found[level] = join(groups, np.flatnonzero(seen)[pairs], log_odds)
        return Grouping(found.get("word"), found.get("line"))
