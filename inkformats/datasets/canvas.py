"""Finds room on a page for synthetic figures, on its words or in empty space."""

from dataclasses import dataclass

import numpy as np

from ..geometry.box_index import BoxIndex
from ..geometry.sheet import Sheet, union
from ..model.tree import NEAR_MISS
from . import figures

# In letter heights: the words that can take a mark.
_WORD_MIN_WIDTH = 2
_WORD_MIN_HEIGHT = 0.6
_WORD_MAX_HEIGHT = 4
# In letter heights: the space kept between marks, and between a figure in empty space and any ink.
_MARK_CLEARANCE = 1.3
_INK_CLEARANCE = 3
# How often a mark takes in the next word too, if their gap and the step between their feet are so few letter heights.
_TWO_WORDS_CHANCE = 0.4
_NEXT_WORD_MAX_GAP = 2.5
_NEXT_WORD_MAX_STEP = 0.6
# Empty space is sought so many times, as far as this many letter heights below the ink.
_MOST_TRIES = 40
_SPACE_BELOW = 8


@dataclass(frozen=True)
class Drawn:
    level: str
    name: str
    paths: list[np.ndarray]
    marked: list[int]


class Canvas:
    def __init__(self, sheet: Sheet, words: list[list[int]], busy: set[int], size: float, rng: np.random.Generator):
        self._sheet, self._rng, self.size = sheet, rng, size
        self._index = BoxIndex(sheet.boxes, 2 * self.size)
        self._position = {index: position for position, index in enumerate(sheet.indices.tolist())}
        self._words = [word for word in words if self._is_wide(self._box(word))]
        self._used = sheet.boxes[[self._position[index] for index in busy if index in self._position]]

    def _box(self, word: list[int]) -> np.ndarray:
        return union(self._sheet.boxes[[self._position[index] for index in word]])

    def _is_wide(self, box: np.ndarray) -> bool:
        return bool(
            box[2] - box[0] > _WORD_MIN_WIDTH * self.size
            and _WORD_MIN_HEIGHT * self.size < box[3] - box[1] < min(_WORD_MAX_HEIGHT * self.size, box[2] - box[0])
        )

    def _claim(self, box: np.ndarray) -> bool:
        wide = box + np.array([-1, -1, 1, 1]) * _MARK_CLEARANCE * self.size
        if ((wide[:2] < self._used[:, 2:]) & (self._used[:, :2] < wide[2:])).all(axis=1).any():
            return False
        self._used = np.vstack([self._used, box])
        return True

    def on_words(self, level: str, choices: dict[str, figures.Figure]) -> Drawn | None:
        name = str(self._rng.choice(list(choices)))
        for number in self._rng.permutation(len(self._words)).tolist():
            word = self._words[number]
            if (
                name not in figures.ON_ONE_WORD
                and number + 1 < len(self._words)
                and self._rng.random() < _TWO_WORDS_CHANCE
            ):
                first, second = self._box(word), self._box(self._words[number + 1])
                if (
                    0 < second[0] - first[2] < _NEXT_WORD_MAX_GAP * self.size
                    and abs(second[3] - first[3]) < _NEXT_WORD_MAX_STEP * self.size
                ):
                    word = word + self._words[number + 1]
            if self._claim(self._box(word)):
                return Drawn(level, name, choices[name](self._box(word), self.size, self._rng), word)
        return None

    def in_space(self) -> Drawn | None:
        name, size, bounds = str(self._rng.choice(list(figures.MISSES_IN_SPACE))), self.size, self._sheet.bounds
        for _ in range(_MOST_TRIES):
            corner = self._rng.uniform(bounds[:2], bounds[2:] + np.array([0, _SPACE_BELOW * size]))
            box = np.concatenate([corner, corner + self._rng.uniform((2, 1), (7, 3)) * size])
            if not len(self._index.touching(*box + np.array([-1, -1, 1, 1]) * _INK_CLEARANCE * size)) and self._claim(
                box
            ):
                return Drawn(NEAR_MISS, name, figures.MISSES_IN_SPACE[name](box, size, self._rng), [])
        return None
