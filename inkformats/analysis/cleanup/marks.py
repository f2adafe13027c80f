"""Dots and bars, and the stems that they belong to."""

import numpy as np

from .pieces import STEP, Piece
from .word import Stem, Word

# A dot's limits, as multiples of the threshold `dot_size`.
_DOT_MAX_HEIGHT = 1.2
_DOT_MAX_WIDTH = 1.6
_DOT_MAX_LENGTH = 3
# In word heights below the top of the word.
_DOT_MAX_DEPTH = 0.62
_BAR_MAX_DEPTH = 0.75
# A bar's height, and a hooked bar's length, as multiples of its width.
_STRAIGHT_BAR_MAX_SLOPE = 0.6
_HOOKED_BAR_MAX_SLOPE = 0.4
_HOOKED_BAR_MAX_LENGTH = 1.7
# Sizes in word heights.
_BAR_MAX_HEIGHT = 0.45
_BAR_MIN_WIDTH = 0.12
_LETTER_MIN_HEIGHT = 0.15
_CROSSED_STEM_MIN_HEIGHT = 0.22
# In word heights: by how much a bar may miss its stem, and a dot dip below the top of its stem.
_BAR_REACH_DOWN = 0.15
_BAR_REACH_LEFT = 0.05
_BAR_REACH_RIGHT = 0.03
_DOT_MAX_DIP = 0.02
# The lowest share of a stem, where no bar crosses.
_FOOT_SHARE = 0.1
# A plain stroke, as of an i, is at most this many times as long as its one stem and a few steps.
_PLAIN_MAX_LENGTH_RATIO = 1.6
_PLAIN_SLACK_STEPS = 2
# The terms of `_stem_cost`, which is in word heights.
_RIGHTWARD_WEIGHT = 1.3
_DROP_WEIGHT = 0.15
_RING_COST = 0.15
_PLAIN_BONUS = 0.08
# A ring comes back this near to the stem's top, in stem lengths, within so many stem lengths and some steps more.
_RING_MAX_GAP = 0.3
_RING_MAX_LENGTH = 2
_RING_SLACK_STEPS = 4


def is_dot(word: Word, piece: Piece) -> bool:
    """Whether it is small and high: a dot, an accent or an apostrophe."""
    size = word.limits.dot_size
    return (
        piece.height < _DOT_MAX_HEIGHT * size
        and piece.width < _DOT_MAX_WIDTH * size
        and piece.length < _DOT_MAX_LENGTH * size
        and piece.box[3] < word.top + _DOT_MAX_DEPTH
    )


def is_bar(word: Word, piece: Piece) -> bool:
    """The flatter it is, the more of a hook it may have."""
    if piece.is_straight:
        steepest = _STRAIGHT_BAR_MAX_SLOPE
    elif piece.length < _HOOKED_BAR_MAX_LENGTH * piece.width:
        steepest = _HOOKED_BAR_MAX_SLOPE
    else:
        return False
    is_flat = piece.height < min(steepest * piece.width, _BAR_MAX_HEIGHT)
    return is_flat and piece.width > _BAR_MIN_WIDTH and piece.mean_y < word.top + _BAR_MAX_DEPTH


def stems_of(word: Word, mark: Piece) -> list[Stem]:
    """The stems that a bar crosses, or the one under a dot. None, for any other stroke."""
    bar, dot = is_bar(word, mark), is_dot(word, mark)
    if not (bar or dot):
        return []
    stems = [
        stem
        for piece in word.pieces
        if piece is not mark and piece.height > _LETTER_MIN_HEIGHT
        for stem in word.stems(piece)
    ]
    crossed = [stem for stem in stems if _crosses(mark, stem)] if bar else []
    if crossed:
        return crossed
    return _under(word, mark, stems) if dot else []


def _crosses(bar: Piece, stem: Stem) -> bool:
    """Above the foot of the stem, or just over its top as in T."""
    path, (left, top, right, bottom) = stem.piece.path[stem.start : stem.stop + 1], bar.box
    height = stem.bottom.imag - stem.top.imag
    if (
        height < _CROSSED_STEM_MIN_HEIGHT
        or stem.top.imag > bottom + _BAR_REACH_DOWN
        or top > stem.bottom.imag - _FOOT_SHARE * height
    ):
        return False
    x = np.interp((top + bottom) / 2, path.imag, path.real)
    return bool(left - _BAR_REACH_LEFT < x < right + _BAR_REACH_RIGHT)


def _under(word: Word, dot: Piece, stems: list[Stem]) -> list[Stem]:
    """Dots are set late and land to the right, so a stem to the left is the likelier."""
    left, right = word.span([dot])
    centre, costs = (left + right) / 2, {}
    for stem in stems:
        away, drop = word.upright_at(stem.top) - centre, stem.top.imag - dot.box[3]
        if drop > -_DOT_MAX_DIP and abs(away) < word.limits.late_reach + (right - left) / 2:
            costs[stem] = _stem_cost(word, stem, away, drop)
    return [min(costs, key=costs.__getitem__)] if costs else []


def _stem_cost(word: Word, stem: Stem, away: float, drop: float) -> float:
    """Returns how unlikely a stem is to own a dot, when its top lies `away` to the right and `drop` below."""
    steps = stem.stop - stem.start + _PLAIN_SLACK_STEPS
    is_plain = len(word.stems(stem.piece)) == 1 and stem.piece.length < _PLAIN_MAX_LENGTH_RATIO * steps * STEP
    sideways = abs(away) * (_RIGHTWARD_WEIGHT if away > 0 else 1.0)
    return sideways + _DROP_WEIGHT * drop + _RING_COST * _closes_a_ring(stem) - _PLAIN_BONUS * is_plain


def _closes_a_ring(stem: Stem) -> bool:
    """The left side of an a or an o."""
    onward = stem.piece.path[stem.stop : stem.stop + _RING_MAX_LENGTH * (stem.stop - stem.start) + _RING_SLACK_STEPS]
    return bool((np.abs(onward - stem.top) < _RING_MAX_GAP * abs(stem.bottom - stem.top)).any())
