"""Draws decorations and near misses onto real text, and labels them exactly."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..analysis import decorations
from ..errors import Notice
from ..files.discovery import Finder
from ..files.inputs import Given, gather, is_one, names_many
from ..geometry.box_index import BoxIndex
from ..geometry.piles import in_piles
from ..geometry.sheet import Sheet, union
from ..model import Ink, Label, LabelSource, Link, Node
from ..model.editing import add_to_pages
from ..model.fingerprint import checksum
from ..model.new_strokes import stroke_like
from ..model.review import PageView, is_guessed, page_views
from ..model.tree import DECORATION, MACHINE, MARKS, NEAR_MISS, whole_strokes
from ..synthetic.lettering import waver
from ..version import __version__
from . import figures
from .words import words_on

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
# How the hand wavers: points to a letter height, then the drift and its wavelength in letter heights.
_POINTS_PER_HEIGHT = 5
_DRIFT = 0.035
_WAVELENGTH = 3


@dataclass(frozen=True)
class _Drawn:
    level: str
    name: str
    paths: list[np.ndarray]
    marked: list[int]


class _Canvas:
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

    def on_words(self, level: str, choices: dict[str, figures.Figure]) -> _Drawn | None:
        name = str(self._rng.choice(list(choices)))
        for number in self._rng.permutation(len(self._words)).tolist():
            word = self._words[number]
            if name != "circle" and number + 1 < len(self._words) and self._rng.random() < _TWO_WORDS_CHANCE:
                first, second = self._box(word), self._box(self._words[number + 1])
                if (
                    0 < second[0] - first[2] < _NEXT_WORD_MAX_GAP * self.size
                    and abs(second[3] - first[3]) < _NEXT_WORD_MAX_STEP * self.size
                ):
                    word = word + self._words[number + 1]
            if self._claim(self._box(word)):
                return _Drawn(level, name, choices[name](self._box(word), self.size, self._rng), word)
        return None

    def in_space(self) -> _Drawn | None:
        name, size, bounds = str(self._rng.choice(list(figures.MISSES_IN_SPACE))), self.size, self._sheet.bounds
        for _ in range(_MOST_TRIES):
            corner = self._rng.uniform(bounds[:2], bounds[2:] + np.array([0, _SPACE_BELOW * size]))
            box = np.concatenate([corner, corner + self._rng.uniform((2, 1), (7, 3)) * size])
            if not len(self._index.touching(*box + np.array([-1, -1, 1, 1]) * _INK_CLEARANCE * size)) and self._claim(
                box
            ):
                return _Drawn(NEAR_MISS, name, figures.MISSES_IN_SPACE[name](box, size, self._rng), [])
        return None


def synthesize(source: Given, *, seed: int = 0, marks: int = 6, misses: int = 4, **reading: Any) -> Any:
    """Draw decorations and near misses onto pages of plain text, with exact labels marked as synthetic.

    `source` is a file, a folder, a glob, an Ink, or a list of these. Each page gets `marks` decorations and `misses`
    near misses, if they fit. `reading` takes the keywords of `inkformats.read`.

    Returns an Ink for one file or Ink, and otherwise a list of Inks. Raises InkError if a file cannot be read.

    >>> drawn = synthesize("samples/hello.page.json", marks=1, misses=0)
    >>> [node.label.source.name for node in drawn.walk() if node.level == "decoration"]
    ['synthetic: inkformats dataset synth']
    """
    pages = gather(source, Finder(reading)).pages.values()
    inks = [with_synthetic_marks(page.read(**reading), seed, marks, misses) for page in pages]
    return inks[0] if is_one(source) and not names_many(source) else inks


def with_synthetic_marks(ink: Ink, seed: int, marks: int, misses: int) -> Ink:
    """The page's own strokes and labels are unchanged; the new strokes follow them."""
    rng = np.random.default_rng([seed, int(checksum(ink.strokes), 16)])
    source = LabelSource("synthetic: inkformats dataset synth", MACHINE, __version__, {"synthetic": True, "seed": seed})
    found = {index for each in decorations.detect(ink) for index in each.stroke_indices}
    strokes, additions = list(ink.strokes), []
    time = max((end for stroke in strokes if (end := stroke.end_time) is not None), default=None)
    views = list(page_views(ink))
    for view in views:
        nodes = []
        sheet = Sheet.of(ink, view.indices)
        rest = sheet.only(~in_piles(sheet))
        size = (rest if len(rest) else sheet).letter_height
        for drawn in _draw_page(ink, view, sheet, size, found, rng, marks, misses) if len(sheet) else ():
            first = len(strokes)
            for path in drawn.paths:
                points = waver(path, size / _POINTS_PER_HEIGHT, _DRIFT * size, _WAVELENGTH * size, rng)
                time = None if time is None else time + int(rng.integers(200, 900))
                strokes.append(stroke_like(ink.strokes[sheet.indices[-1]], points, time))
                time = strokes[-1].end_time or time
            label = Label.of(drawn.name, DECORATION if drawn.level == DECORATION else "truth", source)
            links = (Link(MARKS, tuple(drawn.marked)),) if drawn.marked else ()
            nodes.append(Node(drawn.level, (label,), spans=whole_strokes(range(first, len(strokes))), links=links))
        additions.append(nodes)
    labelled = {i for view in views for node in view.nodes if _is_settled_mark(node) for i in node.stroke_indices}
    warnings = list(ink.warnings)
    if found - labelled:
        message = (
            f"{len(found - labelled)} of its own strokes look like decorations but have no label;"
            " they will count as text"
        )
        warnings.append(Notice("unlabelled-marks", message, ink.files[0] if ink.files else None))
    return add_to_pages(replace(ink, strokes=tuple(strokes), warnings=warnings), additions)


def _is_settled_mark(node: Node) -> bool:
    named = node.is_a(DECORATION) or node.level.startswith(("Marking", "Structure", "Drawing", "Diagram", "Table"))
    return named and not is_guessed(node)


def _draw_page(
    ink: Ink,
    view: PageView,
    sheet: Sheet,
    size: float,
    found: set[int],
    rng: np.random.Generator,
    marks: int,
    misses: int,
) -> list[_Drawn]:
    busy = found | {
        index for node in view.nodes if node.is_a(DECORATION) or node.is_a(NEAR_MISS) for index in node.stroke_indices
    }
    canvas = _Canvas(sheet, words_on(ink, view, sheet), busy, size, rng)
    drawn = [canvas.on_words(DECORATION, figures.ON_WORDS) for _ in range(marks)]
    drawn += [
        canvas.in_space() if number % 2 else canvas.on_words(NEAR_MISS, figures.MISSES_ON_WORDS)
        for number in range(misses)
    ]
    return [each for each in drawn if each]
