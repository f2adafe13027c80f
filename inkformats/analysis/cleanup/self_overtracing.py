"""Folds and loops within one stroke. Going once back over a stem, as in l, p and m, is writing."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from ...geometry.polylines import distances_to_path
from .fragments import PARALLEL, Passes, as_columns, averaged, near_steps, passes, passes_at
from .pieces import STEP, Piece, extent_of
from .thresholds import SELF
from .word import Word

# These bound the work on one stroke: the folds that are weighed in a round, and the rounds.
_MOST_CANDIDATES = 200
_MOST_ROUNDS = 12
# Width over height.
_UPRIGHT_MAX_ASPECT = 0.6
# Ink repeats ink that is at least this many steps before it.
_MIN_STEPS_APART = 4
# A stroke worth searching: its length in lengths of the shortest fold, and in diagonals of its box.
_MIN_LENGTH_IN_FOLDS = 1.5
_MIN_LENGTH_IN_DIAGONALS = 1.3
# As multiples of `overtrace_distance`: the size of a blot, and how near the pen must come back to where it was.
_BLOT_SIZE = 1.8
_RETURN_DISTANCE = 0.7
# The mean space between passes, as a share of the size of what is removed.
_MAX_SPACE_SHARE = 0.085
# In steps: the turn is the farthest of the next few from a point a few before. A ring keeps a few more.
_TURN_STEPS_AHEAD = 5
_TURN_STEPS_BEHIND = 4
_RING_OVERLAP_STEPS = 4
# Shares of an end: that runs along earlier ink, and that runs the same way as that ink if the end is upright.
_END_MIN_PARALLEL = 0.7
_UPRIGHT_MIN_REPEATED = 0.8
# The share of a fold that may cross the rest of the stroke in place of following it.
_MAX_CROSSING_SHARE = 0.3
# A fold's merit is its length, less this many times the gap that cutting it leaves.
_GAP_WEIGHT = 4
# How many folds get the costly test.
_MOST_TESTED = 6
# A sharper turn makes a fold, not a loop.
_FOLD_RADIANS = 2.3
Cut = tuple[int, int, str]


def run(word: Word) -> None:
    for piece in list(word.pieces):
        for _ in range(_MOST_ROUNDS):
            if (cut := _find(word, piece)) is None:
                break
            start, stop, reason = cut
            if (kept := _without(word, piece, start, stop)) is None:
                break
            word.replace(SELF, reason, [piece], [kept])
            piece = kept


def _without(word: Word, piece: Piece, start: int, stop: int) -> Piece | None:
    """Returns the stroke less the ink between two steps, or None if that removes no point or leaves no line."""
    rows = np.arange(len(piece.points))
    first = piece.place(start) if start >= 0 else -1
    last = piece.place(stop) if stop < len(piece.path) else len(rows)
    removed = last - first - 1
    if removed < 1 or len(rows) - removed < 2:
        return None
    kept = piece.rows(rows[(rows <= first) | (rows >= last)])
    kept = averaged(kept, piece.path[start + 1 : stop], word.limits.overtrace_distance, word.frame)
    kept.stroke = replace(kept.stroke, id=piece.stroke.id)
    return kept


def _find(word: Word, piece: Piece) -> Cut | None:
    """Steps between which all ink repeats the rest of the stroke."""
    limits = word.limits
    least = max(round(limits.overtrace_min_length / STEP), _MIN_STEPS_APART)
    if (
        piece.length < _MIN_LENGTH_IN_FOLDS * limits.overtrace_min_length
        or piece.length < _MIN_LENGTH_IN_DIAGONALS * math.hypot(piece.width, piece.height)
    ):
        return None
    ours, theirs = near_steps(piece, piece, limits.overtrace_distance)
    # Most near steps are only neighbours along the path.
    apart = (theirs - ours > least).nonzero()[0]
    if not len(apart):
        return None
    returns = passes_at(piece, piece, ours[apart], theirs[apart])
    if not np.count_nonzero(np.abs(returns.agreement) > PARALLEL):
        return None
    beside = _Beside(piece, ours, theirs)
    return _within(word, piece, returns, beside) or _at_an_end(word, piece, beside, least)


class _Beside:
    """The steps of its own stroke that each step lies beside."""

    def __init__(self, piece: Piece, ours: np.ndarray, theirs: np.ndarray):
        self._piece = piece
        # The earliest and the latest of them, in any direction.
        self.reach = self._extremes(ours, theirs)
        self._pairs = ours, theirs

    @cached_property
    def along(self) -> tuple[np.ndarray, np.ndarray]:
        """The earliest and the latest that run parallel to it. Few strokes get as far as needing these."""
        (ours, theirs), headings = self._pairs, self._piece.headings
        parallel = (np.abs((headings[ours] / headings[theirs]).real) > PARALLEL).nonzero()[0]
        return self._extremes(ours[parallel], theirs[parallel])

    def _extremes(self, ours: np.ndarray, theirs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        earliest, latest = np.arange(len(self._piece.path)), np.arange(len(self._piece.path))
        np.minimum.at(earliest, ours, theirs)
        np.maximum.at(latest, ours, theirs)
        return earliest, latest


def _repeats(word: Word, removed: np.ndarray, kept: np.ndarray) -> bool:
    """The passes leave no space between them. In a blot everything is near everything, which shows nothing."""
    size = np.hypot(extent_of(removed.real), extent_of(removed.imag))
    if size < _BLOT_SIZE * word.limits.overtrace_distance:
        return False
    space = distances_to_path(as_columns(removed), as_columns(kept)).mean()
    return bool(space < min(word.limits.overtrace_mean_distance, _MAX_SPACE_SHARE * size))


def _is_upright(word: Word, path: np.ndarray) -> bool:
    return bool(min(extent_of(word.upright(path)), extent_of(path.real)) < _UPRIGHT_MAX_ASPECT * extent_of(path.imag))


def _at_an_end(word: Word, piece: Piece, beside: _Beside, least: int) -> Cut | None:
    """Returns the cut for a start or end that only goes over the rest of the stroke, or None."""
    count = len(piece.path)
    for is_tail in (True, False):
        # The head of a stroke is the tail of its reverse.
        earliest, path = (
            (beside.reach[0], piece.path) if is_tail else (count - 1 - beside.reach[1][::-1], piece.path[::-1])
        )
        # The tip itself must lie beside ink that far back.
        if (count - 1 - earliest.item(-1)) * STEP < word.limits.overtrace_min_end_length:
            continue
        covered = (np.maximum.accumulate(earliest[::-1])[::-1] < np.arange(count)).nonzero()[0]
        if not len(covered) or (count - covered[0]) * STEP < word.limits.overtrace_min_end_length:
            continue
        # The tolerance lets the first few steps pass for repeats of those just before them.
        first = int(covered[0])
        turn = first + int(
            np.argmax(np.abs(path[first : first + _TURN_STEPS_AHEAD] - path[max(first - _TURN_STEPS_BEHIND, 0)]))
        )
        tail = path[turn:]
        parallel = beside.along[0] if is_tail else count - 1 - beside.along[1][::-1]
        if np.count_nonzero(parallel[turn:] <= turn) / len(tail) < _END_MIN_PARALLEL:
            continue
        if not _repeats(word, tail, path[: turn + 1]):
            continue
        near = passes(piece, piece, word.limits.overtrace_distance)
        ours, theirs = (near.ours, near.theirs) if is_tail else (count - 1 - near.ours, count - 1 - near.theirs)
        repeats = len(set(ours[(ours > turn) & (ours - theirs > least) & (near.agreement > PARALLEL)].tolist()))
        if _is_upright(word, tail) and repeats < _UPRIGHT_MIN_REPEATED * len(tail):
            continue
        # A ring stays closed.
        turn += _RING_OVERLAP_STEPS * (repeats >= least)
        reason = f"the {'end' if is_tail else 'start'} of a stroke goes over its own ink"
        return (turn, count, reason) if is_tail else (-1, count - 1 - turn, reason)
    return None


def _within(word: Word, piece: Piece, returns: Passes, beside: _Beside) -> Cut | None:
    """The pen comes back to where it was, heading the same way, and has drawn nothing new."""
    is_back = returns.distance < _RETURN_DISTANCE * word.limits.overtrace_distance
    again = returns.where((returns.agreement > PARALLEL) & is_back)
    if not len(again.ours):
        return None
    ends = again.nearest(len(piece.path))
    starts = (ends >= 0).nonzero()[0]
    starts = starts[:: len(starts) // _MOST_CANDIDATES + 1, None]
    stops, steps = ends[starts], np.arange(len(piece.path))
    between = (steps > starts) & (steps < stops)

    def count_unseen(earliest: np.ndarray, latest: np.ndarray) -> np.ndarray:
        """The steps of each fold that lie beside no ink outside it."""
        return np.asarray(((earliest > starts) & (latest < stops) & between).sum(axis=1))

    if (new := count_unseen(*beside.reach)).all():
        return None
    crossing = count_unseen(*beside.along)
    lengths = (stops - starts).ravel()
    gaps = np.abs(piece.path[starts] - piece.path[stops]).ravel()
    merits = np.where(
        (new == 0) & (crossing < _MAX_CROSSING_SHARE * lengths), lengths * STEP - _GAP_WEIGHT * gaps, -np.inf
    )
    ranked = np.argsort(-merits, kind="stable")[: np.isfinite(merits).sum()]
    for start, stop in np.hstack([starts, stops])[ranked[:: len(ranked) // _MOST_TESTED + 1]].tolist():
        if _repeats(word, piece.path[start:stop], np.delete(piece.path, slice(start + 1, stop))):
            verb = "folds back" if piece.curvature[start:stop].max() > _FOLD_RADIANS else "loops"
            return start, stop, f"a stroke {verb} over itself"
    return None
