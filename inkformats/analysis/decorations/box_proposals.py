"""Proposes groups of strokes that may be one box, in whatever order they were drawn.

Any corner where a level side meets an upright one suggests a parallelogram. The strokes that lie along it are the
group.
"""

from collections.abc import Iterator

import numpy as np

from ...geometry.box_index import near_pairs
from ...geometry.hull import Hull
from ...geometry.polylines import distances_to_path
from ..decoration_presets import DefaultThresholds
from .shapes import COARSE, SAMPLES, Shapes, share

_SHORTEST_SIDE = 0.75
# The tangent of the steepest angle at which a step still counts as level, or upright.
_SKEW = 0.6
# With more strokes along an outline than this many for each that a box may have, it runs through hatching.
_MOST_ALONG_PER_STROKE = 3
# The two ends of each straight run, and the stroke that it is part of.
_Runs = tuple[np.ndarray, np.ndarray]


def propose(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    sheet = shapes.sheet
    pieces, (level, level_strokes), (upright, upright_strokes) = _sides(shapes, taken)
    if not len(level) or not len(upright):
        return
    is_piece = np.zeros(len(sheet), dtype=bool)
    is_piece[pieces] = True
    level_ends, upright_ends = level.reshape(-1, 2), upright.reshape(-1, 2)
    pairs = near_pairs(level_ends, upright_ends, 3 * limits.box_corner_gap)
    near_x, far_x = level_ends[pairs[:, 0]], level_ends[pairs[:, 0] ^ 1]
    near_y, far_y = upright_ends[pairs[:, 1]], upright_ends[pairs[:, 1] ^ 1]
    widths, heights = np.hypot(*(far_x - near_x).T), np.hypot(*(far_y - near_y).T)
    slacks = limits.box_corner_gap * np.clip(np.minimum(widths, heights) / 4, 0.7, 2.5)
    meeting = (np.hypot(*(near_x - near_y).T) <= slacks * 1.2) & (
        np.maximum(widths, heights) >= 0.8 * limits.group_min_width
    )
    corner = np.column_stack([near_y[:, 0], near_x[:, 1]])
    outlines = np.stack([corner, far_x, far_x + far_y - corner, far_y, corner], axis=1)
    regions = np.hstack([outlines.min(axis=1) - 1.5 * slacks[:, None], outlines.max(axis=1) + 1.5 * slacks[:, None]])
    regions, outlines, slacks, widths, heights = (
        each[meeting] for each in (regions, outlines, slacks, widths, heights)
    )
    corner_strokes = np.column_stack([level_strokes[pairs[meeting, 0] // 2], upright_strokes[pairs[meeting, 1] // 2]])
    interiors = np.hstack([outlines.min(axis=1) + 0.3, outlines.max(axis=1) - 0.3])
    likely = shapes.ink_within(regions, is_piece) >= 1.3 * (widths + heights)
    likely &= shapes.ink_within(interiors, shapes.writing) >= limits.enclosure_min_writing
    seen: set[tuple[int, ...]] = set()
    is_hatching = [False] * len(sheet)
    for number in sorted(np.flatnonzero(likely).tolist(), key=lambda number: -widths[number] * heights[number]):
        if all(is_hatching[stroke] for stroke in corner_strokes[number].tolist()):
            continue
        within = shapes.index.inside(*regions[number])
        candidates = within[is_piece[within] & ~taken[within]]
        needed = 1.3 * (widths[number] + heights[number])
        if len(candidates) < 2 or len(within) < 3 or sheet.lengths[candidates].sum() < needed:
            continue
        offsets = distances_to_path(shapes.points[candidates, COARSE].reshape(-1, 2), outlines[number])
        along = candidates[share(offsets.reshape(len(candidates), -1) < slacks[number]) >= 0.8]
        if len(along) > _MOST_ALONG_PER_STROKE * limits.group_max_strokes:
            # In cross-hatching every two strokes make a corner, and one look settles all those among these.
            for stroke in along.tolist():
                is_hatching[stroke] = True
        elif len(along) > 1 and sheet.lengths[along].sum() >= needed and (key := tuple(along.tolist())) not in seen:
            seen.add(key)
            if len(members := _needed(shapes, along, limits)) > 1:
                yield members


def _sides(shapes: Shapes, taken: np.ndarray) -> tuple[np.ndarray, _Runs, _Runs]:
    """The strokes that are made of level and upright runs, then the level runs and the upright ones."""
    sheet = shapes.sheet
    plain = (shapes.extents >= _SHORTEST_SIDE) & (sheet.lengths < 3.2 * (sheet.widths + sheet.heights)) & ~taken
    positions = np.flatnonzero(plain)
    points = shapes.points[positions]
    steps = points[:, 2:] - points[:, :-2]
    across, down = np.abs(steps[..., 0]), np.abs(steps[..., 1])
    # 1 and -1 for right and left, 2 and -2 for down and up, 0 for neither.
    headings = np.sign(steps[..., 0]) * (down < _SKEW * across) + 2 * np.sign(steps[..., 1]) * (across < _SKEW * down)
    flat = np.pad(headings, ((0, 0), (0, 2)), constant_values=9).ravel()
    starts = np.flatnonzero(np.diff(flat, prepend=9))
    lasts = np.append(starts[1:], len(flat)) + 1
    is_run = (flat[starts] != 0) & (flat[starts] != 9)
    starts, lasts = starts[is_run], lasts[is_run]
    runs = points.reshape(-1, 2)[np.column_stack([starts, lasts])]
    lengths, owners = np.hypot(*(runs[:, 1] - runs[:, 0]).T), starts // SAMPLES
    long = lengths >= _SHORTEST_SIDE * 0.8
    ruled = np.bincount(owners, lengths * long, len(positions)) >= 0.72 * sheet.lengths[positions]
    usable, is_level = long & ruled[owners], np.abs(flat[starts]) == 1
    level, upright = ((runs[wanted], positions[owners[wanted]]) for wanted in (usable & is_level, usable & ~is_level))
    return positions[ruled], level, upright


def _needed(shapes: Shapes, along: np.ndarray, limits: DefaultThresholds) -> list[int]:
    """Leave out the rules that run inside a side, and the letters that merely stand close to one."""
    sheet, points = shapes.sheet, shapes.points[along][:, COARSE]
    lengths = sheet.lengths[along]
    depths = np.sort(Hull(points.reshape(-1, 2)).depths(points), axis=1)[:, points.shape[1] // 2]
    outer = depths < 0.55 + 0.035 * lengths
    chosen = np.flatnonzero(outer & (lengths > limits.box_letter_length)).tolist()
    if not chosen:
        return []
    for number in sorted(
        np.flatnonzero((depths < 0.3) & (lengths <= limits.box_letter_length)).tolist(), key=lambda n: depths[n]
    ):
        apart = np.min([distances_to_path(points[number], points[other]) for other in chosen], axis=0)
        # A short side leaves the others, and comes back to one at each end.
        bridges = max(apart[0], apart[-1]) < limits.box_bridge_gap and apart.max() > max(0.3, 0.28 * lengths[number])
        if bridges:
            chosen.append(number)
    return sorted(along[chosen].tolist())
