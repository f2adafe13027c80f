"""A letter that was put in afterwards takes its turn between its neighbours."""

from functools import cache, partial

import numpy as np

from .marks import is_bar, is_dot, stems_of
from .pieces import Piece
from .thresholds import INSERTION
from .word import Stem, Word

_REASON = "a stroke was put in after the ink to its right"
# In word heights: how far inside a stroke's right edge a stem is still beyond it, and the height of the lowest letter.
_EDGE_SLACK = 0.05
_LETTER_MIN_HEIGHT = 0.12
# In character widths: a narrower stroke is one letter.
_LETTER_MAX_WIDTH = 1.5
# In widths of the inserted stroke: the widest neighbour that goes as a whole, and the middle that is neither side.
_WHOLE_MAX_WIDTH = 2
_MIDDLE_REACH = 0.15


def run(word: Word) -> None:
    is_mark = cache(partial(_is_mark, word))
    for piece in list(word.pieces) if word.is_level else ():
        if piece not in word.pieces or is_mark(piece):
            continue
        earlier = [each for each in word.pieces[: word.pieces.index(piece)] if not is_mark(each)]
        # Most strokes lie to the right of all before them, and so of every stem.
        if not earlier or word.span(earlier)[1] < word.span([piece])[1] - _EDGE_SLACK:
            continue
        stems = [stem for each in earlier for stem in word.stems(each) or [_whole(word, each)]]
        if _was_put_in(word, piece, stems) and (place := _best_place(word, piece, stems)) < len(stems):
            _move_between(word, piece, stems[place - 1] if place else None, stems[place])


def _was_put_in(word: Word, piece: Piece, earlier: list[Stem]) -> bool:
    """Whether an earlier stem lies well to its right."""
    left, right = word.span([piece])
    rightmost = max(stem.x for stem in earlier)
    return (
        rightmost > right - _EDGE_SLACK
        and rightmost > (left + right) / 2 + word.limits.insertion_margin * word.character_width
    )


def _best_place(word: Word, piece: Piece, stems: list[Stem]) -> int:
    """Returns the last place among the stems that leaves the fewest on the wrong side of the piece."""
    left, right = word.span([piece])
    beyond = np.array([_side(word, stem, left, right) for stem in stems])
    wrong = np.append(0, np.cumsum(beyond > 0)) + np.append(np.cumsum(beyond[::-1] < 0)[::-1], 0)
    return len(wrong) - 1 - int(wrong[::-1].argmin())


def _move_between(word: Word, piece: Piece, before: Stem | None, after: Stem) -> None:
    """If both stems are of one stroke, that stroke is broken."""
    left, right = word.span([piece])
    if before and before.piece is after.piece:
        link = word.upright(after.piece.path[before.stop : after.start + 1])
        step = before.stop + int(np.abs(link - (left + right) / 2).argmin())
        word.move(INSERTION, _REASON, piece, after.piece, step=step)
        return
    # Its own dot or bar, if that came in time, follows it.
    turn = word.pieces.index(after.piece)
    while turn and _is_mark(word, mark := word.pieces[turn - 1]) and _goes_after(word, mark, piece, left):
        turn -= 1
    word.move(INSERTION, _REASON, piece, word.pieces[turn], before=True)


def _is_mark(word: Word, piece: Piece) -> bool:
    return is_dot(word, piece) or is_bar(word, piece) or piece.height < _LETTER_MIN_HEIGHT


def _goes_after(word: Word, mark: Piece, piece: Piece, left: float) -> bool:
    stems = stems_of(word, mark)
    return stems[-1].piece is piece or stems[-1].x > left if stems else sum(word.span([mark])) / 2 > left


def _whole(word: Word, piece: Piece) -> Stem:
    return Stem(piece, 0, len(piece.path) - 1, float(np.mean(word.span([piece]))))


def _side(word: Word, stem: Stem, left: float, right: float) -> float:
    """Above 0 for a stem to the right. A stroke of one letter goes as a whole, so that it is not broken."""
    start, end = word.span([stem.piece])
    centre = (left + right) / 2
    is_one_letter = not (start < left and right < end) or end - start < _LETTER_MAX_WIDTH * word.character_width
    x = (
        (start + end) / 2
        if is_one_letter and end - start < _WHOLE_MAX_WIDTH * (right - left) + word.character_width
        else stem.x
    )
    # The second stroke of an x comes after the first.
    return 0.0 if abs(x - centre) < _MIDDLE_REACH * (right - left) else x - centre
