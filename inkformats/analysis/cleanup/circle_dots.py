"""Dots drawn as little circles become short strokes: the diagonals of their boxes."""

import numpy as np

from .thresholds import DOTS
from .word import Word

# A ring: its least size in word heights, then its shorter side and its length as multiples of that size.
_RING_MIN_SIZE = 0.05
_RING_MIN_SIDE = 0.5
_RING_MIN_LENGTH = 2.4
# In word heights: how far below the word's top a dot may end, and how far it may dip below the top of its stem.
_MAX_DEPTH = 0.5
_MAX_DIP = 0.02


def run(word: Word) -> None:
    for piece in list(word.pieces) if word.is_level else ():
        left, top, right, bottom = piece.box
        size = max(piece.width, piece.height)
        is_ring = (
            _RING_MIN_SIZE < size < word.limits.dot_size
            and min(piece.width, piece.height) > _RING_MIN_SIDE * size
            and piece.length > _RING_MIN_LENGTH * size
        )
        if (
            is_ring
            and bottom < word.top + _MAX_DEPTH
            and any(
                stem.top.imag > bottom - _MAX_DIP and abs(stem.top.real - (left + right) / 2) < word.limits.late_reach
                for other in word.pieces
                for stem in word.stems(other)
            )
        ):
            ends = piece.rows(np.array([0, len(piece.points) - 1]))
            word.replace(
                DOTS,
                "a dot drawn as a circle",
                [piece],
                [ends.moved(np.array([left + 1j * top, right + 1j * bottom]), word.frame)],
            )
