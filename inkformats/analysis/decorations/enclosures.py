"""Boxes and circles: ink that runs along its own convex outline, most of the way round, with writing inside."""

from collections.abc import Iterator

import numpy as np

from ...geometry.box_index import near_pairs
from ...geometry.hull import Hull, hull_depths
from ...geometry.polylines import distances_to_path
from ..decoration_presets import DefaultThresholds
from . import box_proposals
from .found import Decoration
from .shapes import COARSE, SAMPLES, Shapes, margin, score, share

_OUTLINE_SAMPLES = 48


def find(shapes: Shapes, limits: DefaultThresholds) -> list[Decoration]:
    """Indices are positions in the sheet."""
    found: list[Decoration] = []
    taken = np.zeros(len(shapes.sheet), dtype=bool)
    # An open stroke waits, so that a stroke which closes its gap is found with it first.
    still_open: list[Decoration] = []
    for propose in (_loops, box_proposals.propose, _arcs):
        for members in propose(shapes, limits, taken):
            if not taken[members].any() and (verdict := _judge(shapes, members, limits, taken)):
                decoration, closure = verdict
                if len(members) == 1 and closure < 0.95:
                    still_open.append(decoration)
                else:
                    taken[members] = True
                    found.append(decoration)
    return found + [each for each in still_open if not taken[each.stroke_indices[0]]]


def _loops(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    """Large strokes that keep to their own outline, with writing in their box."""
    sheet = shapes.sheet
    shorter = np.minimum(sheet.widths, sheet.heights)
    large = (shorter >= limits.enclosure_min_height) & (shapes.extents >= limits.enclosure_min_width) & ~taken
    positions = np.flatnonzero(large & (sheet.lengths > 1.5 * np.hypot(sheet.widths, sheet.heights)))
    written = shapes.ink_within(sheet.boxes[positions], shapes.writing) - (shapes.writing * sheet.lengths)[positions]
    positions = positions[written >= max(limits.enclosure_min_writing, 1e-6)]
    # Inner rings first, so that they do not count against the outer ones.
    positions = positions[np.argsort(sheet.lengths[positions], kind="stable")]
    on_outline = share(hull_depths(shapes.points[positions]) < limits.enclosure_wobble * shorter[positions, None])
    return ([position] for position in positions[on_outline >= limits.enclosure_min_on_outline].tolist())


def _arcs(shapes: Shapes, limits: DefaultThresholds, taken: np.ndarray) -> Iterator[list[int]]:
    """Two or three strokes that meet end to end in a ring."""
    sheet = shapes.sheet
    plain = (shapes.extents >= 1.5) & (sheet.lengths < 3 * np.hypot(sheet.widths, sheet.heights)) & ~taken
    positions = np.flatnonzero(plain)
    slack = 0.15 + limits.enclosure_wobble * np.minimum(sheet.widths, sheet.heights)[positions]
    positions = positions[share(hull_depths(shapes.points[positions, COARSE]) < slack[:, None]) > 0.85]
    ends = np.stack([sheet.firsts[positions], sheet.lasts[positions]], axis=1).reshape(-1, 2)
    meets: dict[int, list[int]] = {}
    for first, second in near_pairs(ends, ends, limits.box_corner_gap * 1.3).tolist():
        if first // 2 != second // 2:
            meets.setdefault(first, []).append(second)
    for start in sorted(end for end in meets if end % 2 == 0):
        for second in meets.get(start + 1, ())[:4]:
            for third in meets.get(second ^ 1, ())[:4]:
                ring = (
                    [start, second]
                    if third == start
                    else [start, second, third]
                    if third ^ 1 in meets.get(start, ())
                    else []
                )
                members = positions[[end // 2 for end in ring]].tolist()
                if members and len(set(members)) == len(members) and members[0] == min(members):
                    yield sorted(members)


def _doodles(shapes: Shapes, written: np.ndarray) -> float:
    """The share of small strokes' ink that is in long straight or tiny strokes, as in hatching and stippling."""
    lengths, extents = shapes.sheet.lengths[written], shapes.extents[written]
    if len(written) < 4:
        return 0.0
    return float(
        lengths[(shapes.straight[written] & (extents > 1.8)) | (extents < 0.35) | shapes.shading[written]].sum()
        / max(lengths.sum(), 1e-9)
    )


def _judge(
    shapes: Shapes, members: list[int], limits: DefaultThresholds, taken: np.ndarray
) -> tuple[Decoration, float] | None:
    """The find, and the share of its outline that is drawn."""
    sheet = shapes.sheet
    left, top, right, bottom = shapes.region(members)
    near = shapes.others(members, left, top, right, bottom)
    x, y = shapes.middles[near].T
    if (
        len(members) > limits.group_max_strokes
        or not (shapes.writing[near] & (x > left) & (x < right) & (y > top) & (y < bottom)).any()
    ):
        return None
    points = shapes.points[members].reshape(-1, 2)
    hull = Hull(points)
    depths = hull.depths(shapes.points[near][:, COARSE])
    is_inside = share(depths > 0) >= limits.enclosure_min_share_inside
    inside = near[is_inside]
    written = inside[shapes.writing[inside]]
    # Only ink well clear of the outline counts: the strokes of one letter lie close upon each other.
    clear = share(depths > limits.enclosure_clearance) * sheet.lengths[near]
    writing = float(clear[is_inside & shapes.writing[near]].sum())
    if not len(written) or writing < limits.enclosure_min_writing:
        return None
    corners, shorter, longer = hull.rectangle
    several = len(members) > 1
    if longer < (limits.group_min_width if several else limits.enclosure_min_width):
        return None
    small = longer < limits.enclosure_letter_width
    if small:
        writing = float(clear[(depths > 0).all(axis=1) & shapes.writing[near]].sum())
    if shorter < limits.enclosure_min_height or writing < limits.enclosure_min_writing:
        return None
    wordiness = shapes.writing_share(members, limits.enclosure_context, taken)
    if wordiness < limits.enclosure_min_writing_share:
        return None
    outline = hull.outline(_OUTLINE_SAMPLES)
    slack = max(limits.enclosure_wobble * shorter, 1e-9)
    gaps = np.min([distances_to_path(outline, shapes.points[member]) for member in members], axis=0)
    closure = float((gaps < max(min(slack, 0.4 + 0.03 * longer), 0.2)).mean())
    weights = np.repeat(sheet.lengths[members], SAMPLES)
    on_outline = float(np.average(hull.depths(points) < slack, weights=weights))
    span = float((sheet.boxes[written, 2:].max(axis=0) - sheet.boxes[written, :2].min(axis=0)).max())
    margins = [
        margin(shorter, limits.enclosure_min_height, 0.5),
        margin(longer, limits.enclosure_min_width, 1.0),
        margin(closure, limits.group_min_closure if several or small else limits.enclosure_min_closure, 0.15),
        margin(writing / hull.perimeter, limits.enclosure_min_density if small else 0, 0.2),
        margin(-_doodles(shapes, written), -limits.enclosure_max_doodles, 0.2),
        margin(on_outline, limits.enclosure_min_on_outline, 0.15),
        margin(writing, limits.enclosure_min_writing, 3.0),
        margin(wordiness, limits.enclosure_min_writing_share, 0.3),
        margin(span / longer, limits.enclosure_min_fill, 0.2),
    ]
    if min(margins) < 0:
        return None
    sharpness = np.sort(np.min([distances_to_path(corners, shapes.points[member]) for member in members], axis=0))[
        :3
    ].mean()
    kind = "box" if sharpness < limits.box_max_corner_rounding * shorter else "circle"
    strokes = "one stroke goes" if len(members) == 1 else f"{len(members)} strokes go"
    shape = "with corners" if kind == "box" else "without corners"
    reason = f"{strokes} {closure:.0%} of the way round {len(written)} strokes of writing, {shape}"
    return Decoration(kind, members, score(margins), reason, inside.tolist()), closure
