"""Folds and loops within one stroke. Going once back over a stem, as in l, p and m, is writing."""

from dataclasses import replace

import numpy as np

from ...geometry.polylines import distances_to_path
from .fragments import PARALLEL, Passes, as_columns, averaged, passes
from .pieces import STEP, Piece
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
    limits, count = word.limits, len(piece.path)
    least = max(round(limits.overtrace_min_length / STEP), _MIN_STEPS_APART)
    if (
        piece.length < _MIN_LENGTH_IN_FOLDS * limits.overtrace_min_length
        or piece.length < _MIN_LENGTH_IN_DIAGONALS * np.hypot(piece.width, piece.height)
    ):
        return None
    near = passes(piece, piece, limits.overtrace_distance)
    if not (np.abs(near.agreement[near.theirs - near.ours > least]) > PARALLEL).any():
        return None
    # The earliest and the latest step that each lies beside: in any direction, and along it.
    reach, along = (_extremes(each, count) for each in (near, near.where(np.abs(near.agreement) > PARALLEL)))
    return _within(word, piece, near, reach, along, least) or _at_an_end(word, piece, near, reach, along, least)


def _extremes(near: Passes, count: int) -> np.ndarray:
    extremes = np.tile(np.arange(count), (2, 1))
    np.minimum.at(extremes[0], near.ours, near.theirs)
    np.maximum.at(extremes[1], near.ours, near.theirs)
    return extremes


def _repeats(word: Word, removed: np.ndarray, kept: np.ndarray) -> bool:
    """The passes leave no space between them. In a blot everything is near everything, which shows nothing."""
    if (size := np.hypot(np.ptp(removed.real), np.ptp(removed.imag))) < _BLOT_SIZE * word.limits.overtrace_distance:
        return False
    space = distances_to_path(as_columns(removed), as_columns(kept)).mean()
    return bool(space < min(word.limits.overtrace_mean_distance, _MAX_SPACE_SHARE * size))


def _is_upright(word: Word, path: np.ndarray) -> bool:
    return bool(min(np.ptp(word.upright(path)), np.ptp(path.real)) < _UPRIGHT_MAX_ASPECT * np.ptp(path.imag))


def _at_an_end(word: Word, piece: Piece, near: Passes, reach: np.ndarray, along: np.ndarray, least: int) -> Cut | None:
    """Returns the cut for a start or end that only goes over the rest of the stroke, or None."""
    count, steps = len(piece.path), np.arange(len(piece.path))
    for is_tail in (True, False):
        # The head of a stroke is the tail of its reverse.
        earliest, parallel, path = (
            (reach[0], along[0], piece.path)
            if is_tail
            else (count - 1 - reach[1, ::-1], count - 1 - along[1, ::-1], piece.path[::-1])
        )
        covered = np.flatnonzero(np.maximum.accumulate(earliest[::-1])[::-1] < steps)
        if not len(covered) or (count - covered[0]) * STEP < word.limits.overtrace_min_end_length:
            continue
        # The tolerance lets the first few steps pass for repeats of those just before them.
        first = int(covered[0])
        turn = first + int(
            np.argmax(np.abs(path[first : first + _TURN_STEPS_AHEAD] - path[max(first - _TURN_STEPS_BEHIND, 0)]))
        )
        tail = path[turn:]
        if np.mean(parallel[turn:] <= turn) < _END_MIN_PARALLEL or not _repeats(word, tail, path[: turn + 1]):
            continue
        ours, theirs = (near.ours, near.theirs) if is_tail else (count - 1 - near.ours, count - 1 - near.theirs)
        repeats = len(set(ours[(ours > turn) & (ours - theirs > least) & (near.agreement > PARALLEL)].tolist()))
        if _is_upright(word, tail) and repeats < _UPRIGHT_MIN_REPEATED * len(tail):
            continue
        # A ring stays closed.
        turn += _RING_OVERLAP_STEPS * (repeats >= least)
        reason = f"the {'end' if is_tail else 'start'} of a stroke goes over its own ink"
        return (turn, count, reason) if is_tail else (-1, count - 1 - turn, reason)
    return None


def _within(word: Word, piece: Piece, near: Passes, reach: np.ndarray, along: np.ndarray, least: int) -> Cut | None:
    """The pen comes back to where it was, heading the same way, and has drawn nothing new."""
    is_back = near.distance < _RETURN_DISTANCE * word.limits.overtrace_distance
    again = near.where((near.theirs - near.ours > least) & (near.agreement > PARALLEL) & is_back)
    ends = again.nearest(len(piece.path))
    starts = np.flatnonzero(ends >= 0)
    starts = starts[:: len(starts) // _MOST_CANDIDATES + 1, None]
    stops, steps = ends[starts], np.arange(len(piece.path))
    between = (steps > starts) & (steps < stops)
    new, crossing = (((each[0] > starts) & (each[1] < stops) & between).sum(axis=1) for each in (reach, along))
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
