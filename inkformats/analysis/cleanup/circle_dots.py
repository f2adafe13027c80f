"""Dots drawn as little circles become short strokes: the diagonals of their boxes."""

import numpy as np

from .thresholds import DOTS
from .word import Word


def run(word: Word) -> None:
    for piece in list(word.pieces) if word.is_level else ():
        left, top, right, bottom = piece.box
        size = max(piece.width, piece.height)
        is_ring = (
            0.05 < size < word.limits.dot_size
            and min(piece.width, piece.height) > 0.5 * size
            and piece.length > 2.4 * size
        )
        if (
            is_ring
            and bottom < word.top + 0.5
            and any(
                stem.top.imag > bottom - 0.02 and abs(stem.top.real - (left + right) / 2) < word.limits.late_reach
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
