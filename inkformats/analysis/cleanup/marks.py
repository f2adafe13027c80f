"""Dots and bars, and the stems that they belong to."""

import numpy as np

from .pieces import STEP, Piece
from .word import Stem, Word


def is_dot(word: Word, piece: Piece) -> bool:
    """Or an accent or apostrophe."""
    size = word.limits.dot_size
    return (
        piece.height < 1.2 * size
        and piece.width < 1.6 * size
        and piece.length < 3 * size
        and piece.box[3] < word.top + 0.62
    )


def is_bar(word: Word, piece: Piece) -> bool:
    """The flatter it is, the more of a hook it may have."""
    steepest = 0.6 if piece.is_straight else 0.4 if piece.length < 1.7 * piece.width else 0.0
    is_flat = piece.height < min(steepest * piece.width, 0.45)
    return is_flat and piece.width > 0.12 and piece.points.imag.mean() < word.top + 0.75


def stems_of(word: Word, mark: Piece) -> list[Stem]:
    """The stems that a bar crosses, or the one under a dot. None, for any other stroke."""
    bar, dot = is_bar(word, mark), is_dot(word, mark)
    if not (bar or dot):
        return []
    stems = [stem for piece in word.pieces if piece is not mark and piece.height > 0.15 for stem in word.stems(piece)]
    crossed = [stem for stem in stems if _crosses(mark, stem)] if bar else []
    if crossed:
        return crossed
    return _under(word, mark, stems) if dot else []


def _crosses(bar: Piece, stem: Stem) -> bool:
    """Above the foot of the stem, or just over its top as in T."""
    path, (left, top, right, bottom) = stem.piece.path[stem.start : stem.stop + 1], bar.box
    height = stem.bottom.imag - stem.top.imag
    if height < 0.22 or stem.top.imag > bottom + 0.15 or top > stem.bottom.imag - 0.1 * height:
        return False
    x = np.interp((top + bottom) / 2, path.imag, path.real)
    return bool(left - 0.05 < x < right + 0.03)


def _under(word: Word, dot: Piece, stems: list[Stem]) -> list[Stem]:
    """Dots are set late and land to the right, so a stem to the left is the likelier."""
    left, right = word.span([dot])
    centre, costs = (left + right) / 2, {}
    for stem in stems:
        away, drop = float(word.upright(np.array(stem.top))) - centre, stem.top.imag - dot.box[3]
        if drop > -0.02 and abs(away) < word.limits.late_reach + (right - left) / 2:
            plain = len(word.stems(stem.piece)) == 1 and stem.piece.length < 1.6 * (stem.stop - stem.start + 2) * STEP
            costs[stem] = (
                abs(away) * (1.3 if away > 0 else 1.0) + 0.15 * drop + 0.15 * _closes_a_ring(stem) - 0.08 * plain
            )
    return [min(costs, key=costs.__getitem__)] if costs else []


def _closes_a_ring(stem: Stem) -> bool:
    """The left side of an a or an o."""
    onward = stem.piece.path[stem.stop : stem.stop + 2 * (stem.stop - stem.start) + 4]
    return bool((np.abs(onward - stem.top) < 0.3 * abs(stem.bottom - stem.top)).any())
