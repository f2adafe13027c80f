"""A word under repair, and the habits of its writer."""

import math
from collections.abc import Iterable
from functools import cached_property
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from ...geometry.polylines import as_complex
from ...geometry.sheet import positions_of
from ...model import Ink
from .pieces import Piece, ends_of, extent_of
from .thresholds import CleanupThresholds

# A tilted word: the sine of its tilt, and its length over its thickness.
_TILT_MIN_SINE = 0.35
_TILT_MIN_ASPECT = 2
# In lengths of that word: its ink, and how far its second half lies beyond its first.
_TILT_MIN_INK = 3.2
_TILT_MIN_ADVANCE = 0.3
# A word is taken to be at most this many times as wide as high.
_MAX_ASPECT = 40
# In word heights: how far below the top a stem's foot lies, and the widths that a character may be given.
_FOOT_MIN_DEPTH = 0.5
_MIN_CHARACTER_WIDTH = 0.25
_MAX_CHARACTER_WIDTH = 1.0
_USUAL_CHARACTER_WIDTH = 0.5
# In word heights: shorter strokes say nothing of the word's direction, or of its speed.
_DIRECTION_MIN_LENGTH = 0.25
_SPEED_MIN_LENGTH = 0.3
# A word counts as level if it has too few strokes to tell, if it is this many word heights wide, or if its strokes'
# centres rise by less than this slope or this many word heights.
_FEWEST_STROKES_TO_TELL = 3
_LEVEL_WIDTH = 1.5
_LEVEL_SLOPE = 0.8
_LEVEL_RISE = 0.5


class Change(NamedTuple):
    engine: str
    reason: str
    replaced: frozenset[int]


class Stem(NamedTuple):
    """A downward run of a stroke, from step `start` to step `stop`. `x` is with the slant taken out."""

    piece: Piece
    start: int
    stop: int
    x: float

    @property
    def top(self) -> complex:
        return complex(self.piece.path.item(self.start))

    @property
    def bottom(self) -> complex:
        return complex(self.piece.path.item(self.stop))


def _direction(points: np.ndarray) -> complex:
    """1, unless the ink winds its way along a line that is clearly not level."""
    centred = points - points.sum() / len(points)
    axis = complex(np.exp(0.5j * np.angle((centred**2).sum())))
    if abs(axis.imag) < _TILT_MIN_SINE:
        return 1
    along = centred / axis
    length, thickness = extent_of(along.real), extent_of(along.imag)
    if length <= _TILT_MIN_ASPECT * thickness or np.abs(np.diff(points)).sum() < _TILT_MIN_INK * length:
        return 1
    early, late = (part.mean() for part in np.array_split(along.real, 2))
    return 1 if abs(late - early) < _TILT_MIN_ADVANCE * length else axis * np.sign(late - early)


class Word:
    """`slant` and `character_width` are measured when they are first asked for, and stand through later edits."""

    def __init__(self, ink: Ink, indices: list[int], limits: CleanupThresholds):
        strokes = [ink.strokes[index] for index in indices]
        counts = [len(stroke) for stroke in strokes]
        positions = as_complex(positions_of(strokes))
        direction = _direction(positions)
        every = positions / direction
        # A dash is no word of great width.
        height = max(extent_of(every.imag), extent_of(every.real) / _MAX_ASPECT) or 1.0
        # Dividing by this makes the word level and one unit high.
        self.frame = height * direction
        self.top, self.limits = ends_of(every.imag)[0] / height, limits
        points, starts = positions / self.frame, [0, *accumulate(counts)]
        owners, firsts = np.array([indices, starts[:-1]]).repeat(counts, axis=1)
        sources = np.array([owners, np.arange(len(points)) - firsts]).T
        self.pieces = [
            Piece(stroke, points[start:stop], sources[start:stop], index)
            for stroke, index, (start, stop) in zip(strokes, indices, pairwise(starts), strict=True)
        ]
        self.changes: list[Change] = []
        self._stems: dict[Piece, list[Stem]] = {}
        self._spans: dict[Piece, tuple[float, float]] = {}

    @cached_property
    def slant(self) -> float:
        """How far the downward runs go sideways for each unit down; 0 if that is beyond belief."""
        total = sum(
            (piece.path[stop] - piece.path[start] for piece in self.pieces for start, stop in piece.downward_runs), 0j
        )
        return float(total.real / total.imag) if abs(total.real) < total.imag else 0.0

    def upright(self, points: np.ndarray) -> np.ndarray:
        return points.real - self.slant * (points.imag - self.top)

    def upright_at(self, point: complex) -> float:
        return point.real - self.slant * (point.imag - self.top)

    def span(self, pieces: Iterable[Piece]) -> tuple[float, float]:
        """Left and right of the slanted bounding box."""
        spans = []
        for piece in pieces:
            if piece not in self._spans:
                self._spans[piece] = ends_of(self.upright(piece.points))
            spans.append(self._spans[piece])
        return spans[0] if len(spans) == 1 else (min(left for left, _ in spans), max(right for _, right in spans))

    def stems(self, piece: Piece) -> list[Stem]:
        if piece not in self._stems:
            x = self.upright(piece.path)
            self._stems[piece] = [
                Stem(piece, a, b, float(x[a : b + 1].sum() / (b + 1 - a))) for a, b in piece.downward_runs
            ]
        return self._stems[piece]

    @cached_property
    def character_width(self) -> float:
        """From the middle half of the distances between the feet of stems."""
        feet = [
            self.upright_at(stem.bottom)
            for piece in self.pieces
            for stem in self.stems(piece)
            if stem.bottom.imag > self.top + _FOOT_MIN_DEPTH
        ]
        gaps = np.sort(np.diff(sorted(feet)))
        if not len(gaps):
            return _USUAL_CHARACTER_WIDTH
        middle_half = gaps[len(gaps) // 4 : len(gaps) - len(gaps) // 4]
        return float(np.clip(middle_half.mean(), _MIN_CHARACTER_WIDTH, _MAX_CHARACTER_WIDTH))

    @cached_property
    def is_level(self) -> bool:
        """The engines that go by left and right leave a word alone that is written up or down the page."""
        if max(piece.box[2] for piece in self.pieces) - min(piece.box[0] for piece in self.pieces) > _LEVEL_WIDTH:
            return True
        telling = [piece for piece in self.pieces if piece.length > _DIRECTION_MIN_LENGTH]
        if len(telling) < _FEWEST_STROKES_TO_TELL:
            return True
        centres = np.array([piece.points.mean() for piece in telling])
        return extent_of(centres.imag) < max(_LEVEL_SLOPE * extent_of(centres.real), _LEVEL_RISE)

    def relative_speed(self, piece: Piece) -> float:
        """Against the word's other strokes; NaN without time."""
        others = [
            each.speed for each in self.pieces if each is not piece and each.speed and each.length > _SPEED_MIN_LENGTH
        ]
        return piece.speed / median(others) if others and piece.speed is not None else math.nan

    def replace(self, engine: str, reason: str, old: list[Piece], new: list[Piece]) -> None:
        """The new pieces take the turn of the first old one."""
        place = self.pieces.index(old[0])
        for piece in new:
            piece.slot = old[0].slot
        self.pieces = [
            *(p for p in self.pieces[:place] if p not in old),
            *new,
            *(p for p in self.pieces[place:] if p not in old),
        ]
        self.changes.append(Change(engine, reason, frozenset().union(*(piece.origins for piece in old))))

    def move(
        self, engine: str, reason: str, piece: Piece, beside: Piece, before: bool = False, step: int | None = None
    ) -> None:
        """Write it before or after another, or at a step of that one, which is broken there."""
        place = 0 if step is None else beside.place(step)
        if 0 < place < len(beside.points) - 1:
            self.replace(
                engine,
                f"{reason}, breaking its neighbour",
                [beside, piece],
                [beside.part(0, place + 1), piece, beside.part(place, None)],
            )
            return
        self.pieces.remove(piece)
        self.pieces.insert(self.pieces.index(beside) + (not before), piece)
        piece.slot = beside.slot
        self.changes.append(Change(engine, reason, frozenset(piece.origins)))
