"""Groups a word's strokes into likely characters, without recognising them."""

import math
from collections.abc import Callable

import numpy as np

from .pieces import Piece
from .word import Word

# The paper's lambda and its two sigmas.
_RELUCTANCE, _WIDE_FALL, _NARROW_GAIN = 0.4, 0.4, 1.2
_MOST_STROKES = 4
# An upright bar: its least height in word heights, and in its own widths.
_UPRIGHT_MIN_HEIGHT = 0.55
_UPRIGHT_MIN_ASPECT = 3
# The crossbar of an H is this many times as wide as high.
_CROSSBAR_MIN_ASPECT = 2
# A bar belongs to a letter that it widens by less than this factor, plus this slack in word heights.
_MAX_WIDENING = 1.15
_WIDENING_SLACK = 0.05
Group = list[Piece]


def characters(
    word: Word, bodies: list[Piece], marks: dict[Piece, list[Piece]], apart: Callable[[Piece, Piece], bool]
) -> list[Group]:
    """Consecutive strokes by dynamic programming. Bound marks count for size alone. Strokes `apart` never join."""
    best: list[tuple[float, list[Group]]] = [(0.0, [])]
    for stop in range(1, len(bodies) + 1):
        options = []
        for start in range(stop - 1, max(stop - _MOST_STROKES, 0) - 1, -1):
            group = bodies[start:stop]
            if any(apart(group[0], other) for other in group[1:]):
                break
            options.append((best[start][0] + _likelihood(word, group, marks), [*best[start][1], group]))
        best.append(max(options, key=lambda option: option[0]))
    return _with_upright_bars(word, best[-1][1], apart)


def _likelihood(word: Word, group: Group, marks: dict[Piece, list[Piece]]) -> float:
    """Returns the log-likelihood that the group is one character."""
    whole = [*group, *(mark for piece in group for mark in marks.get(piece, ()))]
    left, right = word.span(whole)
    width, height = (right - left) / word.character_width, max(p.box[3] for p in whole) - min(p.box[1] for p in whole)
    by_width = 0.0 if len(group) == 1 else _width_likelihood(width)
    return math.log(_RELUCTANCE * (1 + height)) + by_width


def _width_likelihood(width: float) -> float:
    """Returns the log-likelihood that strokes of this many character widths are one character."""
    if width > 1:
        return -(width - 1) / _WIDE_FALL
    return math.log(_NARROW_GAIN + (1 - _NARROW_GAIN) * width)


def _is_upright_bar(word: Word, group: Group) -> bool:
    left, right = word.span(group)
    return (
        len(group) == 1
        and group[0].is_straight
        and group[0].height > max(_UPRIGHT_MIN_HEIGHT, _UPRIGHT_MIN_ASPECT * (right - left))
    )


def _with_upright_bars(word: Word, groups: list[Group], apart: Callable[[Piece, Piece], bool]) -> list[Group]:
    """Capitals are wider than other letters, so the stems of B, H, K and the like are bound afterwards."""
    result: list[Group] = []
    pending = list(groups)
    while pending:
        group = pending.pop(0)
        if len(pending) > 1 and _is_an_h(word, [group, *pending[:2]]):
            group = group + pending.pop(0) + pending.pop(0)
        elif _is_upright_bar(word, group):
            if pending and _leans_on(word, group, pending[0], apart):
                group = group + pending.pop(0)
            elif result and _leans_on(word, group, result[-1], apart):
                group = result.pop() + group
        result.append(group)
    return result


def _is_an_h(word: Word, three: list[Group]) -> bool:
    sides = [word.span(group) for group in three if _is_upright_bar(word, group)]
    bars = [
        group
        for group in three
        if len(group) == 1 and group[0].is_straight and group[0].width > _CROSSBAR_MIN_ASPECT * group[0].height
    ]
    return len(sides) == 2 and len(bars) == 1 and min(sides)[0] < float(np.mean(word.span(bars[0]))) < max(sides)[1]


def _leans_on(word: Word, bar: Group, group: Group, apart: Callable[[Piece, Piece], bool]) -> bool:
    own, both = word.span(group), word.span(bar + group)
    return both[1] - both[0] < _MAX_WIDENING * (own[1] - own[0]) + _WIDENING_SLACK and not any(
        apart(bar[0], other) for other in group
    )
