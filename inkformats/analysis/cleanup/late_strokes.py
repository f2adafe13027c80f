"""Dots and bars that were left until later take their turn beside their stems."""

from .marks import is_bar, is_dot, stems_of
from .pieces import Piece
from .thresholds import LATE
from .word import Word

# In character widths: a stem this far on belongs to another letter.
_NEXT_LETTER_DISTANCE = 0.4
# In word heights: how far beside a letter its other dots and bars may lie.
_LETTER_MARGIN = 0.1


def run(word: Word) -> None:
    for mark in list(word.pieces) if word.is_level else ():
        if mark not in word.pieces or not (stems := stems_of(word, mark)):
            continue
        stem, turn = stems[-1], word.pieces.index(mark)
        host, own = stem.piece, word.stems(stem.piece)
        between = word.pieces[word.pieces.index(host) + 1 : turn]
        if word.pieces.index(host) > turn or _is_deliberate(word, mark, word.pieces[turn - 1]):
            continue
        is_a_bar = is_bar(word, mark) and stem.top.imag < mark.box[3]
        reason = f"a {'bar' if is_a_bar else 'dot'} was set after the ink that follows its stem"
        left, right = word.span([mark])
        onward = [
            each
            for each in own[own.index(stem) + 1 :]
            if each.x > stem.x + _NEXT_LETTER_DISTANCE * word.character_width
        ]
        if onward and stem is own[0] and is_a_bar:
            word.move(LATE, reason, mark, host, before=True)
        elif onward:
            word.move(LATE, reason, mark, host, step=(stem.stop + own[own.index(stem) + 1].start) // 2)
        elif ahead := [each for each in between if not _is_part_of_the_letter(word, each, host, left, right)]:
            word.move(LATE, reason, mark, word.pieces[word.pieces.index(ahead[0]) - 1])


def _is_deliberate(word: Word, mark: Piece, before: Piece) -> bool:
    """What comes long after, or slowly, is no habit of writing."""
    start, end = mark.stroke.start_time, before.stroke.end_time
    is_long_after = start is not None and end is not None and start - end > word.limits.late_max_pause_ms
    return is_long_after or (not is_dot(word, mark) and word.relative_speed(mark) < word.limits.late_min_speed)


def _is_part_of_the_letter(word: Word, piece: Piece, host: Piece, left: float, right: float) -> bool:
    """Such as the other dot of an umlaut, or the other bar of an E."""
    if not (is_dot(word, piece) or is_bar(word, piece)):
        return False
    (host_left, host_right), middle = word.span([host]), sum(word.span([piece])) / 2
    return min(left, host_left) - _LETTER_MARGIN < middle < max(right, host_right) + _LETTER_MARGIN
