"""A character written over another replaces it."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from .fragments import are_near, cuts
from .grouping import Group, characters
from .marks import is_bar, is_dot, stems_of
from .pieces import Piece, extent_of
from .runs import runs_of
from .thresholds import CORRECTION
from .word import Stem, Word

# A joined stroke is cut into segments of at least so many steps, at turns sharper than this.
_SHORTEST_SEGMENT_STEPS = 6
_SHARP_RADIANS = 2.0
# Two letters in one place share this much of the shorter one's height.
_MIN_SHARED_HEIGHT = 0.6
# Under the correction, the old letter spans this much of the height that they share.
_MIN_HEIGHT_UNDER = 0.5
# In word heights: ink that starts this near to the correction's right edge is a later letter.
_NEXT_LETTER_SLACK = 0.05
# In widths of the correction: how far in a stem must lie, and how far from the middle other covered strokes may.
_STEM_MIN_INSET = 0.2
_COVERED_MAX_OFFSET = 0.3
# A stroke that is this many times as wide as another is more than one letter.
_MAX_WIDTH_RATIO = 1.8
# The share of the correction's box that the old letter fills. Less will do if it is late or crosses more than once.
_MIN_FILL = 0.7
_RECROSSING_DISCOUNT = 0.2
_MIN_FILL_IF_LATE = 0.45
# A correction that is not late shares this much of the wider one's width.
_MIN_SHARED_WIDTH = 0.6
# In diagonals of its box.
_STEM_MAX_LENGTH = 1.35
# A segment goes if this share of it lies under the correction.
_SEGMENT_MIN_COVERED = 0.5


def run(word: Word) -> None:
    for over in list(word.pieces) if word.is_level else ():
        if over in word.pieces and not over.is_straight and _is_letter(word, over):
            earlier = word.pieces[: word.pieces.index(over)]
            if covered := [each for each in earlier if _overwrites(word, each, over)]:
                _correct(word, covered, over)


def _correct(word: Word, covered: list[Piece], piece: Piece) -> None:
    """Replace the covered stroke that is most like `piece` in width. A straight one is likelier a neighbour's stem."""
    start, end = word.span([piece])
    target = min(
        covered,
        key=lambda each: (each.is_straight, abs(word.span([each])[0] - start) + abs(word.span([each])[1] - end)),
    )
    stems = _stems_by_mark(word)
    marks: dict[Piece, list[Piece]] = {}
    for mark, own in stems.items():
        for stem in own:
            marks.setdefault(stem.piece, []).append(mark)
    groups = characters(word, [p for p in word.pieces if p not in stems], marks, lambda a, b: {a, b} == {target, piece})
    under, over = (next(group for group in groups if each in group) for each in (target, piece))
    if under is not over:
        _replace(word, target, under, over, stems)


def _stems_by_mark(word: Word) -> dict[Piece, list[Stem]]:
    """Returns the stems of each dot and bar. A mark belongs to the stems that were there when it was set, if any."""
    stems = {}
    for turn, mark in enumerate(word.pieces):
        if own := stems_of(word, mark):
            stems[mark] = [stem for stem in own if word.pieces.index(stem.piece) < turn] or own
    return stems


def _is_letter(word: Word, piece: Piece) -> bool:
    """A flat stroke may be a bar that was not bound."""
    return piece.height > word.limits.correction_min_height and not is_dot(word, piece) and not is_bar(word, piece)


def _overwrites(word: Word, under: Piece, over: Piece) -> bool:
    """The strokes of one letter touch or cross once. Two letters in one place cut each other up."""
    if not are_near(under, over, 0) or not _is_letter(word, under):
        return False
    (left, right), (start, end) = word.span([under]), word.span([over])
    shared, limit = min(right, end) - max(left, start), word.limits.correction_overlap
    high, low = max(under.box[1], over.box[1]), min(under.box[3], over.box[3])
    if shared < limit * min(right - left, end - start):
        return False
    if low - high < _MIN_SHARED_HEIGHT * min(under.height, over.height):
        return False
    x = word.upright(under.path)
    # A stroke that only leads in under it is no letter.
    covered = np.append(under.path.imag[(x > start) & (x < end)], (high + low) / 2)
    if extent_of(covered) < _MIN_HEIGHT_UNDER * (low - high):
        return False
    is_late = _is_late(word, under, over)
    if _is_a_stem(word, over) or not (crossed := cuts(under, over)):
        return False
    width, old_width = end - start, right - left
    if under.is_straight:
        return is_late and start < (left + right) / 2 - _STEM_MIN_INSET * width
    if width > _MAX_WIDTH_RATIO * old_width:
        return False
    fill = shared / width * (low - high) / over.height
    if is_late:
        return fill > _MIN_FILL_IF_LATE
    return (
        old_width <= _MAX_WIDTH_RATIO * width
        and fill > _MIN_FILL - _RECROSSING_DISCOUNT * (crossed > 1)
        and shared > _MIN_SHARED_WIDTH * max(old_width, width)
    )


def _is_late(word: Word, under: Piece, over: Piece) -> bool:
    """Whether the writer had gone on to the right before coming back to write `over`."""
    right, end = word.span([under])[1], word.span([over])[1]
    between = word.pieces[word.pieces.index(under) + 1 : word.pieces.index(over)]
    reaches_past = right > end + word.character_width
    return reaches_past or any(word.span([each])[0] > end - _NEXT_LETTER_SLACK for each in between)


def _is_a_stem(word: Word, piece: Piece) -> bool:
    """Whether it is one downward line, perhaps with a hook."""
    return piece.length < _STEM_MAX_LENGTH * float(np.hypot(piece.width, piece.height)) and len(word.stems(piece)) <= 1


def _replace(word: Word, covered: Piece, under: Group, over: Group, stems: dict[Piece, list[Stem]]) -> None:
    (left, right), (start, end) = word.span([covered]), word.span(over)
    is_narrow = right - left < max(_MAX_WIDTH_RATIO * (end - start), word.character_width)
    first, last = (0, len(covered.path) - 1) if is_narrow else _covered_part(word, covered, start, end)
    # Of a narrow group only what lies under the correction goes: grouping may have taken in a neighbour.
    gone = [
        piece
        for piece in under
        if piece is covered
        or (is_narrow and abs(np.mean(word.span([piece])) - (start + end) / 2) < _COVERED_MAX_OFFSET * (end - start))
    ]

    def is_gone(stem: Stem) -> bool:
        return stem.piece in gone and (stem.piece is not covered or first <= (stem.start + stem.stop) / 2 <= last)

    before = [covered.part(0, covered.place(first) + 1)] if first else []
    after = [covered.part(covered.place(last), None)] if last < len(covered.path) - 1 else []
    earlier = word.pieces[: word.pieces.index(over[0])]
    orphans = [mark for mark in earlier if any(map(is_gone, stems.get(mark, ())))]
    rests = [part for mark in orphans for part in _rest_of_bar(mark, stems[mark], is_gone)]
    word.replace(
        CORRECTION, "a character was written over another", [*gone, *orphans, *over], [*before, *over, *after, *rests]
    )


def _covered_part(word: Word, piece: Piece, start: float, end: float) -> tuple[int, int]:
    """From the first to the last segment under the correction. Segments end at tops, feet and sharp turns."""
    rising = np.sign(np.diff(piece.path.imag))
    turns = np.flatnonzero((rising[1:] != rising[:-1]) | (piece.curvature[1:-1] > _SHARP_RADIANS)) + 1
    borders = [0]
    for turn in turns.tolist():
        if turn - borders[-1] >= _SHORTEST_SEGMENT_STEPS and len(piece.path) - turn > _SHORTEST_SEGMENT_STEPS:
            borders.append(turn)
    x = word.upright(piece.path)
    shares = {
        (a, b): np.mean((x[a : b + 1] > start) & (x[a : b + 1] < end)) for a, b in pairwise([*borders, len(x) - 1])
    }
    covered = [segment for segment, share in shares.items() if share > _SEGMENT_MIN_COVERED]
    covered = covered or [max(shares, key=shares.__getitem__)]
    return covered[0][0], covered[-1][1]


def _rest_of_bar(mark: Piece, stems: list[Stem], is_gone: Callable[[Stem], bool]) -> list[Piece]:
    """A bar over several stems is shared out among them."""
    places = np.array([(stem.top.real + stem.bottom.real) / 2 for stem in stems])
    stays = ~np.array(list(map(is_gone, stems)))[np.abs(mark.points.real[:, None] - places).argmin(axis=1)]
    return [mark.part(start, stop) for start, stop in runs_of(stays, 1) if stop - start > 1]
