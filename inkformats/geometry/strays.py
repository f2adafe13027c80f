"""Finds far strays: dots and single points so far from the writing that a picture of both would show nothing."""

from dataclasses import dataclass

import numpy as np

from ..ranks import median
from .polylines import step_lengths
from .sheet import Sheet

# A stray is further from the rest of the ink than this many times that ink's own diagonal.
_FAR_DIAGONALS = 3.0
# It is also this many letter heights away if it is a dot, or the larger number, beyond any paper, whatever its shape.
_FAR_LETTERS, _OFF_PAPER_LETTERS = 100.0, 2000.0
# Ink smaller than this many letter heights is a dot.
_DOT_LETTERS = 0.5
# Strays are few: at most this number or this share of the strokes, whichever is more. More are meant to be there.
_MOST_STRAYS, _MOST_STRAY_SHARE = 10, 0.05
# Ink within this many median distances of the middle of the page is never stray, and gives the size of the letters.
_CENTRAL = 6.0
# In a stroke of so few points, a long step is a side of a ruled shape.
_MOST_CORNERS = 5
_FEWEST_POINTS = 3


@dataclass(frozen=True)
class Strays:
    """`strokes` are the ink's indices of the strokes that are stray or have a stray point. `first` is such a point."""

    strokes: list[int]
    first: tuple[float, float]

    def __str__(self) -> str:
        where = "at ({:.6g}, {:.6g})".format(*self.first)
        if len(self.strokes) == 1:
            return f"stray ink far from the writing, in stroke {self.strokes[0]} {where}"
        count, first = len(self.strokes), self.strokes[0]
        return f"stray ink far from the writing, in {count} strokes; the first is stroke {first} {where}"


def without_strays(sheet: Sheet) -> tuple[Sheet, Strays | None]:
    """The sheet of one page less its far strays, and what was left out, if anything.

    A stroke that is wholly stray goes. In another, a stray point moves onto the sound point before it (or after it, at
    the start), so that the stroke's points keep their numbers.
    """
    stray = _stray_points(sheet)
    if not stray.any():
        return sheet, None
    owners, numbers = np.repeat(np.arange(len(sheet)), sheet.counts), np.arange(len(stray))
    before = np.maximum.accumulate(np.where(stray, -1, numbers))
    after = np.minimum.accumulate(np.where(stray, numbers[-1], numbers)[::-1])[::-1]
    mended = Sheet(sheet.indices, sheet.xy[np.where(before >= sheet.offsets[owners], before, after)], sheet.offsets)
    x, y = sheet.xy[stray.argmax()].tolist()
    found = Strays(sheet.indices[np.unique(owners[stray])].tolist(), (x, y))
    return mended.only(np.logical_or.reduceat(~stray, sheet.offsets[:-1])), found


def _stray_points(sheet: Sheet) -> np.ndarray:
    none = np.zeros(len(sheet.xy), dtype=bool)
    if len(sheet.xy) < _FEWEST_POINTS:
        return none
    steps = np.append(np.inf, step_lengths(sheet.xy))
    # A resting pen repeats its point, which must not draw the middle towards it.
    moved = steps > 0
    away = np.hypot(*(sheet.xy - median(sheet.xy[moved])).T)
    central = away <= _CENTRAL * median(away[moved])
    if central.all() or not np.ptp(sheet.xy[central], axis=0).any():
        return none
    counts = np.add.reduceat(central.astype(np.intp), sheet.offsets[:-1])
    letter = Sheet(
        sheet.indices[counts > 0], sheet.xy[central], np.append(0, np.cumsum(counts[counts > 0]))
    ).writing_size

    # Strokes are cut at their jumps, so that a stray point is judged apart from its stroke.
    longest_step = np.where(sheet.counts > _MOST_CORNERS, _FAR_LETTERS, _OFF_PAPER_LETTERS) * letter
    cuts = steps > np.repeat(longest_step, sheet.counts)
    cuts[sheet.offsets[:-1]] = True
    pieces = Sheet(np.arange(np.count_nonzero(cuts)), sheet.xy, np.append(np.flatnonzero(cuts), len(cuts)))
    most = max(_MOST_STRAYS, _MOST_STRAY_SHARE * len(sheet))

    off_paper = _are_far(pieces, sheet.xy[central], _OFF_PAPER_LETTERS * letter)
    is_writing = np.maximum(pieces.widths, pieces.heights) >= _DOT_LETTERS * letter
    if np.count_nonzero(off_paper & is_writing) <= _MOST_STRAYS:
        is_writing &= ~off_paper
    stray = _are_far(pieces, sheet.xy[central | np.repeat(is_writing, pieces.counts)], _FAR_LETTERS * letter)
    return np.repeat(stray, pieces.counts) if np.count_nonzero(stray) <= most else none


def _are_far(pieces: Sheet, writing: np.ndarray, least: float) -> np.ndarray:
    """Whether each piece is further from the box around the writing than both `least` and a few of its diagonals."""
    low, high = writing.min(axis=0), writing.max(axis=0)
    gaps = np.maximum(np.maximum(pieces.boxes[:, :2] - high, low - pieces.boxes[:, 2:]), 0)
    return np.hypot(*gaps.T) > max(least, _FAR_DIAGONALS * float(np.hypot(*(high - low))))
