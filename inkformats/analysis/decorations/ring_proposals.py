"""Proposes strokes that may be one ring: a single loop, or a few arcs."""

from collections.abc import Iterator

import numpy as np

from ...geometry.box_index import near_pairs
from ...geometry.hull import hull_depths
from ..decoration_presets import DefaultThresholds
from .shapes import COARSE, Shapes, share

# Lengths of ink, in diagonals of the stroke's own box: a loop goes round, and an arc does not wind as a word does.
_LOOP_MIN_DIAGONALS = 1.5
_ARC_MAX_DIAGONALS = 3
_ARC_MIN_LETTERS = 1.5
_ARC_SLACK_LETTERS = 0.15
_ARC_MIN_SHARE_ON_OUTLINE = 0.85
_ARC_MAX_CORNER_GAPS = 1.3
# Bounds the work where many strokes end on one spot.
_MOST_MEETINGS_TRIED = 4


def loops(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    """Large strokes that keep to their own outline, with writing in their box."""
    sheet = shapes.sheet
    shorter = np.minimum(sheet.widths, sheet.heights)
    large = (shorter >= limits.enclosure_min_height) & (shapes.extents >= limits.enclosure_min_width) & ~taken
    positions = np.flatnonzero(large & (sheet.lengths > _LOOP_MIN_DIAGONALS * shapes.diagonals))
    written = shapes.ink_within(sheet.boxes[positions], shapes.writing) - (shapes.writing * sheet.lengths)[positions]
    positions = positions[written >= max(limits.enclosure_min_writing, 1e-6)]
    # Inner rings first, so that they do not count against the outer ones.
    positions = positions[np.argsort(sheet.lengths[positions], kind="stable")]
    on_outline = share(hull_depths(shapes.points[positions]) < limits.enclosure_wobble * shorter[positions, None])
    return ([position] for position in positions[on_outline >= limits.enclosure_min_on_outline].tolist())


def arcs(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    """Two or three strokes that meet end to end in a ring."""
    positions = _arc_shaped(shapes, limits, taken)
    ends = np.stack([shapes.sheet.firsts[positions], shapes.sheet.lasts[positions]], axis=1).reshape(-1, 2)
    for ring in _rings(ends, limits.box_corner_gap * _ARC_MAX_CORNER_GAPS):
        members = positions[[end // 2 for end in ring]].tolist()
        if len(set(members)) == len(members) and members[0] == min(members):
            yield sorted(members)


def _arc_shaped(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> np.ndarray:
    sheet = shapes.sheet
    plain = (shapes.extents >= _ARC_MIN_LETTERS) & (sheet.lengths < _ARC_MAX_DIAGONALS * shapes.diagonals)
    positions = np.flatnonzero(plain & ~taken)
    slack = _ARC_SLACK_LETTERS + limits.enclosure_wobble * np.minimum(sheet.widths, sheet.heights)[positions]
    return positions[share(hull_depths(shapes.points[positions, COARSE]) < slack[:, None]) > _ARC_MIN_SHARE_ON_OUTLINE]


def _rings(ends: np.ndarray, gap: float) -> Iterator[list[int]]:
    """The end at which a ring enters each of its strokes. Stroke k has ends 2k and 2k + 1, so `^ 1` gives the other."""
    meets: dict[int, list[int]] = {}
    for first, second in near_pairs(ends, ends, gap).tolist():
        if first // 2 != second // 2:
            meets.setdefault(first, []).append(second)
    for start in sorted(end for end in meets if end % 2 == 0):
        for second in meets.get(start ^ 1, ())[:_MOST_MEETINGS_TRIED]:
            for third in meets.get(second ^ 1, ())[:_MOST_MEETINGS_TRIED]:
                if third == start:
                    yield [start, second]
                elif third ^ 1 in meets[start]:
                    yield [start, second, third]
