"""Signs that a gap in a row of writing parts two columns or two labels, and not two words."""

import numpy as np
from scipy.spatial import KDTree

from ..geometry.box_index import pairs_within
from .forest import Features
from .neighbours import as_xy

# How far to the side of a stroke of drawing its neighbours are looked for.
_SIDE_REACH_LETTERS = 8.0
# A stroke begins a word or a cell if the gap before it is this wide, or leads back to a new row.
_OPENING_GAP_LETTERS, _NEW_ROW_LETTERS = 1.2, -4.0
# Two beginnings are in one column if they lie within these distances, across and down.
_COLUMN_LETTERS = np.array([0.9, 14.0])


def room_to_drawing(written: np.ndarray, drawn: np.ndarray) -> Features:
    """For each stroke of writing, how far it is to the nearest side of a stroke of drawing. Both are points."""
    middles = written.mean(axis=1)
    right, left = np.full((2, len(written)), np.inf)
    if len(drawn):
        lows, highs = as_xy(drawn).min(axis=1), as_xy(drawn).max(axis=1)
        reach = np.array([_SIDE_REACH_LETTERS, 0])
        rules, beside = pairs_within(as_xy(middles), np.hstack([lows - reach, highs + reach]))
        for edges in (lows, highs):
            on = edges[rules, 0] - middles.real[beside]
            np.minimum.at(right, beside[on > 0], on[on > 0])
            np.minimum.at(left, beside[on < 0], -on[on < 0])
    return {"room right": right, "room left": left}


def row_features(written: np.ndarray, gaps_before: np.ndarray) -> Features:
    """A row is what was written from one return of the pen to the next."""
    starts = as_xy(written.real.min(axis=1) + 1j * written.imag.mean(axis=1))
    new_row = ~(gaps_before > _NEW_ROW_LETTERS)
    opens = new_row | (gaps_before > _OPENING_GAP_LETTERS)
    tree = KDTree(starts[opens] / _COLUMN_LETTERS)
    firsts, rows = np.flatnonzero(new_row), np.cumsum(new_row) - 1
    gaps = np.where(new_row, 0, gaps_before)
    lefts, rights = np.minimum.reduceat(starts[:, 0], firsts), np.maximum.reduceat(starts[:, 0], firsts)
    spaces = np.add.reduceat(gaps * opens, firsts) / np.maximum(np.add.reduceat(opens & ~new_row, firsts, dtype=int), 1)
    return {
        "column": tree.query_ball_point(starts / _COLUMN_LETTERS, 1, p=np.inf, return_length=True),
        "row behind": starts[:, 0] - lefts[rows],
        "row ahead": rights[rows] - starts[:, 0],
        "row space": spaces[rows],
        "row widest gap": np.maximum.reduceat(gaps, firsts)[rows],
    }
