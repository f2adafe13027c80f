"""Groups of strokes that may be one box or circle. The rules propose them generously, and the model judges."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.decoration_presets import DefaultThresholds
from ..analysis.decorations import box_proposals, ring_proposals
from ..analysis.decorations.enclosures import Outline
from ..analysis.decorations.shapes import Shapes
from .forest import Features

GENEROUS = replace(
    DefaultThresholds(),
    enclosure_min_height=0.8,
    enclosure_min_width=1.2,
    enclosure_min_writing=0.3,
    enclosure_min_on_outline=0.6,
    group_min_width=2.0,
    box_corner_gap=1.0,
)
_MEASURES = ("strokes", "closure", "on outline", "shorter side", "longer side", "strokes inside", "writing", "later")


class Candidate(NamedTuple):
    """Strokes are positions on the page. `measures` runs parallel to `_MEASURES`."""

    members: list[int]
    inside: np.ndarray
    closure: float
    measures: tuple[float, ...]


def find_candidates(shapes: Shapes) -> list[Candidate]:
    """The best closed first."""
    taken = np.zeros(len(shapes.sheet), dtype=bool)
    proposers = ring_proposals.loops, box_proposals.propose, ring_proposals.arcs
    found = []
    for members in map(list, dict.fromkeys(tuple(each) for how in proposers for each in how(shapes, GENEROUS, taken))):
        outline = Outline(shapes, members, GENEROUS)
        if contents := outline.contents(shapes.others(members, *shapes.region(members))):
            closure, inside = outline.closure(), contents.inside
            shape = len(members), closure, outline.share_on_outline(), outline.shorter, outline.longer
            held = len(inside), contents.writing / outline.longer, min(members) - inside.max()
            found.append(Candidate(members, inside, closure, (*shape, *held)))
    return sorted(found, key=lambda each: -each.closure)


def _by_stroke(candidates: list[Candidate], rows: list[tuple[float, ...]], names: list[str], count: int) -> Features:
    """A stroke takes the row of its best candidate."""
    table = np.full((count, len(names)), np.nan)
    for candidate, row in reversed(list(zip(candidates, rows, strict=True))):
        table[candidate.members] = row
    return dict(zip(names, table.T, strict=True))


def candidate_features(candidates: list[Candidate], count: int) -> Features:
    rows = [each.measures for each in candidates]
    return _by_stroke(candidates, rows, [f"group {name}" for name in _MEASURES], count)


def candidate_averages(candidates: list[Candidate], values: Features) -> Features:
    """Each value's mean over the strokes of a stroke's group, and over those that the group holds."""
    table = np.column_stack(list(values.values()))
    rows = [(*table[each.members].mean(axis=0), *table[each.inside].mean(axis=0)) for each in candidates]
    names = [f"{name} {where}" for where in ("of group", "held by group") for name in values]
    return _by_stroke(candidates, rows, names, len(table))
