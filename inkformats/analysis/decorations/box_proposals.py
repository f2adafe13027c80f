"""Proposes groups of strokes that may be one box, in whatever order they were drawn.

Any corner where a level side meets an upright one suggests a parallelogram. The strokes that lie along it are the
group.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...geometry.box_index import near_pairs
from ...geometry.hull import Hull
from ...geometry.polylines import distances_to_path
from ..decoration_presets import DefaultThresholds
from .shapes import COARSE, SAMPLES, Shapes, share

_SIDE_MIN_LETTERS = 0.75
# The tangent of the steepest angle at which a step still counts as level, or upright.
_SKEW = 0.6
# With more strokes along an outline than this many for each that a box may have, it runs through hatching.
_MOST_ALONG_PER_STROKE = 3
# The two ends of each straight run, and the stroke that it is part of.
_Runs = tuple[np.ndarray, np.ndarray]
_RUN_MIN_LETTERS = _SIDE_MIN_LETTERS * 0.8
# A stroke of a box is no longer than this many times its width plus height, and mostly made of straight runs.
_PIECE_MAX_WINDING, _PIECE_MIN_SHARE_IN_RUNS = 3.2, 0.72
# The heading of a step is 1 or -1 for right or left, 2 or -2 for down or up, 0 for neither, or this between strokes.
_BETWEEN_STROKES = 9
# A corner's slack is one corner gap where the shorter side has this length, and scales with it within these factors.
_USUAL_SIDE_LETTERS, _LEAST_SLACK_GAPS, _MOST_SLACK_GAPS = 4, 0.7, 2.5
_CORNER_MAX_SLACKS, _REGION_SLACKS = 1.2, 1.5
# Slack can reach no further than this.
_CORNER_SEARCH_GAPS = 3
# A straight run is a little shorter than the side of a box with round corners.
_RUN_SHARE_OF_SIDE = 0.8
_INTERIOR_INSET_LETTERS = 0.3
# The least ink along an outline, for each unit of its width plus height. A whole box has 2.
_LEAST_INK_PER_HALF_PERIMETER = 1.3
_MIN_SHARE_ALONG = 0.8
_FEWEST_SIDES = 2
# How deep inside the outline a long side may lie, which grows with its length, and how deep a short one.
_SIDE_MAX_DEPTH_LETTERS, _SIDE_DEPTH_PER_LENGTH, _SHORT_SIDE_MAX_DEPTH_LETTERS = 0.55, 0.035, 0.3
# How far a short side must get from the others.
_BRIDGE_MIN_LETTERS, _BRIDGE_MIN_SHARE_OF_LENGTH = 0.3, 0.28


class _Frames(NamedTuple):
    """A row for each parallelogram. `strokes` are the two that suggest it; its sides lie within its region."""

    outlines: np.ndarray
    regions: np.ndarray
    slacks: np.ndarray
    areas: np.ndarray
    least_ink: np.ndarray
    strokes: np.ndarray


def propose(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    """Yields the members of each group, the largest outline first."""
    sheet = shapes.sheet
    pieces, level, upright = _sides(shapes, taken)
    if not len(level[0]) or not len(upright[0]):
        return
    is_piece = np.zeros(len(sheet), dtype=bool)
    is_piece[pieces] = True
    frames = _frames(level, upright, limits)
    seen: set[tuple[int, ...]] = set()
    is_hatching = [False] * len(sheet)
    for number in sorted(_likely(shapes, frames, is_piece, limits), key=lambda number: -frames.areas[number]):
        if all(is_hatching[stroke] for stroke in frames.strokes[number].tolist()):
            continue
        within = shapes.index.inside(*frames.regions[number])
        candidates = within[is_piece[within] & ~taken[within]]
        needed = frames.least_ink[number]
        if len(candidates) < _FEWEST_SIDES or len(within) <= _FEWEST_SIDES or sheet.lengths[candidates].sum() < needed:
            continue
        offsets = distances_to_path(shapes.points[candidates, COARSE].reshape(-1, 2), frames.outlines[number])
        along = candidates[share(offsets.reshape(len(candidates), -1) < frames.slacks[number]) >= _MIN_SHARE_ALONG]
        if len(along) > _MOST_ALONG_PER_STROKE * limits.group_max_strokes:
            # In cross-hatching every two strokes make a corner, and one look settles all those among these.
            for stroke in along.tolist():
                is_hatching[stroke] = True
        elif len(along) > 1 and sheet.lengths[along].sum() >= needed and (key := tuple(along.tolist())) not in seen:
            seen.add(key)
            if len(members := _needed(shapes, along, limits)) > 1:
                yield members


def _frames(level: _Runs, upright: _Runs, limits: DefaultThresholds) -> _Frames:
    """The parallelogram of each corner at which a level run meets an upright one."""
    (level_runs, level_strokes), (upright_runs, upright_strokes) = level, upright
    level_ends, upright_ends = level_runs.reshape(-1, 2), upright_runs.reshape(-1, 2)
    pairs = near_pairs(level_ends, upright_ends, _CORNER_SEARCH_GAPS * limits.box_corner_gap)
    near_x, far_x = level_ends[pairs[:, 0]], level_ends[pairs[:, 0] ^ 1]
    near_y, far_y = upright_ends[pairs[:, 1]], upright_ends[pairs[:, 1] ^ 1]
    widths, heights = np.hypot(*(far_x - near_x).T), np.hypot(*(far_y - near_y).T)
    sizes = np.minimum(widths, heights) / _USUAL_SIDE_LETTERS
    slacks = limits.box_corner_gap * np.clip(sizes, _LEAST_SLACK_GAPS, _MOST_SLACK_GAPS)
    meeting = np.hypot(*(near_x - near_y).T) <= slacks * _CORNER_MAX_SLACKS
    meeting &= np.maximum(widths, heights) >= _RUN_SHARE_OF_SIDE * limits.group_min_width
    corner = np.column_stack([near_y[:, 0], near_x[:, 1]])
    outlines = np.stack([corner, far_x, far_x + far_y - corner, far_y, corner], axis=1)
    reach = _REGION_SLACKS * slacks[:, None]
    regions = np.hstack([outlines.min(axis=1) - reach, outlines.max(axis=1) + reach])
    least_ink = _LEAST_INK_PER_HALF_PERIMETER * (widths + heights)
    strokes = np.column_stack([level_strokes[pairs[:, 0] // 2], upright_strokes[pairs[:, 1] // 2]])
    return _Frames(*(each[meeting] for each in (outlines, regions, slacks, widths * heights, least_ink, strokes)))


def _likely(shapes: Shapes, frames: _Frames, is_piece: np.ndarray, limits: DefaultThresholds) -> list[int]:
    """The frames with enough ink for sides, and enough writing inside. A quick first test."""
    lows, highs = frames.outlines.min(axis=1), frames.outlines.max(axis=1)
    interiors = np.hstack([lows + _INTERIOR_INSET_LETTERS, highs - _INTERIOR_INSET_LETTERS])
    likely = shapes.ink_within(frames.regions, is_piece) >= frames.least_ink
    likely &= shapes.ink_within(interiors, shapes.writing) >= limits.enclosure_min_writing
    return np.flatnonzero(likely).tolist()


def _sides(shapes: Shapes, taken: np.ndarray) -> tuple[np.ndarray, _Runs, _Runs]:
    """The strokes that are made of level and upright runs, then the level runs and the upright ones."""
    sheet = shapes.sheet
    plain = (
        (shapes.extents >= _SIDE_MIN_LETTERS)
        & (sheet.lengths < _PIECE_MAX_WINDING * (sheet.widths + sheet.heights))
        & ~taken
    )
    positions = np.flatnonzero(plain)
    points = shapes.points[positions]
    steps = points[:, 2:] - points[:, :-2]
    across, down = np.abs(steps[..., 0]), np.abs(steps[..., 1])
    headings = np.sign(steps[..., 0]) * (down < _SKEW * across) + 2 * np.sign(steps[..., 1]) * (across < _SKEW * down)
    flat = np.pad(headings, ((0, 0), (0, 2)), constant_values=_BETWEEN_STROKES).ravel()
    starts = np.flatnonzero(np.diff(flat, prepend=_BETWEEN_STROKES))
    lasts = np.append(starts[1:], len(flat)) + 1
    is_run = (flat[starts] != 0) & (flat[starts] != _BETWEEN_STROKES)
    starts, lasts = starts[is_run], lasts[is_run]
    runs = points.reshape(-1, 2)[np.column_stack([starts, lasts])]
    lengths, owners = np.hypot(*(runs[:, 1] - runs[:, 0]).T), starts // SAMPLES
    long = lengths >= _RUN_MIN_LETTERS
    in_runs = np.bincount(owners, lengths * long, len(positions))
    ruled = in_runs >= _PIECE_MIN_SHARE_IN_RUNS * sheet.lengths[positions]
    usable, is_level = long & ruled[owners], np.abs(flat[starts]) == 1
    level, upright = ((runs[wanted], positions[owners[wanted]]) for wanted in (usable & is_level, usable & ~is_level))
    return positions[ruled], level, upright


def _needed(shapes: Shapes, along: np.ndarray, limits: DefaultThresholds) -> list[int]:
    """Leave out the rules that run inside a side, and the letters that merely stand close to one."""
    sheet, points = shapes.sheet, shapes.points[along][:, COARSE]
    lengths = sheet.lengths[along]
    depths = np.sort(Hull(points.reshape(-1, 2)).depths(points), axis=1)[:, points.shape[1] // 2]
    outer = depths < _SIDE_MAX_DEPTH_LETTERS + _SIDE_DEPTH_PER_LENGTH * lengths
    chosen = np.flatnonzero(outer & (lengths > limits.box_letter_length)).tolist()
    if not chosen:
        return []
    short = (depths < _SHORT_SIDE_MAX_DEPTH_LETTERS) & (lengths <= limits.box_letter_length)
    for number in sorted(np.flatnonzero(short).tolist(), key=lambda n: depths[n]):
        apart = np.min([distances_to_path(points[number], points[other]) for other in chosen], axis=0)
        # A short side leaves the others, and comes back to one at each end.
        leaves = apart.max() > max(_BRIDGE_MIN_LETTERS, _BRIDGE_MIN_SHARE_OF_LENGTH * lengths[number])
        comes_back = max(apart[0], apart[-1]) < limits.box_bridge_gap
        if leaves and comes_back:
            chosen.append(number)
    return sorted(along[chosen].tolist())
