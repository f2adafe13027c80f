"""A word under repair, and the habits of its writer."""

import math
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...model import Ink
from .fragments import runs_of
from .pieces import STEP, Piece
from .thresholds import CleanupThresholds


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
        return complex(self.piece.path[self.start])

    @property
    def bottom(self) -> complex:
        return complex(self.piece.path[self.stop])


def downward_runs(piece: Piece) -> list[tuple[int, int]]:
    y = piece.path.imag
    return [(start, stop) for start, stop in runs_of(np.diff(y) > 0.3 * STEP, 1) if y[stop] - y[start] > 0.13]


def _direction(points: np.ndarray) -> complex:
    """1, unless the ink winds its way along a line that is clearly not level."""
    centred = points - points.mean()
    axis = complex(np.exp(0.5j * np.angle((centred**2).sum())))
    along = centred / axis
    length, thickness = np.ptp(along.real), np.ptp(along.imag)
    if abs(axis.imag) < 0.35 or length <= 2 * thickness or np.abs(np.diff(points)).sum() < 3.2 * length:
        return 1
    early, late = (part.mean() for part in np.array_split(along.real, 2))
    return 1 if abs(late - early) < 0.3 * length else axis * np.sign(late - early)


class Word:
    def __init__(self, ink: Ink, indices: list[int], limits: CleanupThresholds):
        positions = [ink.strokes[index].xy @ np.array([1, 1j]) for index in indices]
        direction = _direction(np.concatenate(positions))
        every = np.concatenate(positions) / direction
        # A dash is no word of great width.
        height = float(max(np.ptp(every.imag), np.ptp(every.real) / 40)) or 1.0
        # Dividing by this makes the word level and one unit high.
        self.frame = height * direction
        self.top, self.limits = float(every.imag.min()) / height, limits
        self.pieces = [
            Piece(
                ink.strokes[index],
                points / self.frame,
                np.column_stack([np.full(len(points), index), np.arange(len(points))]),
                index,
            )
            for index, points in zip(indices, positions, strict=True)
        ]
        self.changes: list[Change] = []
        self._stems: dict[Piece, list[Stem]] = {}
        self._spans: dict[Piece, tuple[float, float]] = {}

    @cached_property
    def slant(self) -> float:
        """How far the downward runs go sideways for each unit down; 0 if that is beyond belief."""
        total = sum(
            (piece.path[stop] - piece.path[start] for piece in self.pieces for start, stop in downward_runs(piece)), 0j
        )
        return float(total.real / total.imag) if abs(total.real) < total.imag else 0.0

    def upright(self, points: np.ndarray) -> np.ndarray:
        return points.real - self.slant * (points.imag - self.top)

    def span(self, pieces: Iterable[Piece]) -> tuple[float, float]:
        """Left and right of the slanted bounding box."""
        spans = []
        for piece in pieces:
            if piece not in self._spans:
                self._spans[piece] = (float((x := self.upright(piece.points)).min()), float(x.max()))
            spans.append(self._spans[piece])
        return min(left for left, _ in spans), max(right for _, right in spans)

    def stems(self, piece: Piece) -> list[Stem]:
        if piece not in self._stems:
            x = self.upright(piece.path)
            self._stems[piece] = [Stem(piece, a, b, float(x[a : b + 1].mean())) for a, b in downward_runs(piece)]
        return self._stems[piece]

    @cached_property
    def character_width(self) -> float:
        """From the middle half of the distances between the feet of stems."""
        feet = [
            float(self.upright(np.array(stem.bottom)))
            for piece in self.pieces
            for stem in self.stems(piece)
            if stem.bottom.imag > self.top + 0.5
        ]
        gaps = np.sort(np.diff(sorted(feet)))
        return float(np.clip(gaps[len(gaps) // 4 : len(gaps) - len(gaps) // 4].mean(), 0.25, 1.0)) if len(gaps) else 0.5

    @cached_property
    def is_level(self) -> bool:
        """The engines that go by left and right leave a word alone that is written up or down the page."""
        centres = np.array([piece.points.mean() for piece in self.pieces if piece.length > 0.25])
        width = max(piece.box[2] for piece in self.pieces) - min(piece.box[0] for piece in self.pieces)
        return len(centres) < 3 or width > 1.5 or np.ptp(centres.imag) < max(0.8 * np.ptp(centres.real), 0.5)

    def relative_speed(self, piece: Piece) -> float:
        """Against the word's other strokes; NaN without time."""
        others = [each.speed for each in self.pieces if each is not piece and each.speed and each.length > 0.3]
        return piece.speed / float(np.median(others)) if others and piece.speed is not None else math.nan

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
