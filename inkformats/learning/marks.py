"""From the probabilities of strokes to marks: boxes, underlines, circles and a user's own classes."""

import numpy as np

from ..analysis.decorations.enclosures import Outline
from ..analysis.decorations.shapes import Shapes
from ..analysis.learned import Find
from ..disjoint_sets import DisjointSets
from .candidates import GENEROUS
from .page import DescribedPage

ENCLOSING = ("box", "circle")
# Strokes of a user's class, such as those of a formula, are one mark if they lie this near each other.
_SAME_MARK_LETTERS = 1.5
# Parts of one underline, or sides of a box that the rules did not propose, lie closer.
_SAME_DECORATION_LETTERS = 0.6
_UNDERLINED_LETTERS = 1.5


def marks_of_class(
    page: DescribedPage, shapes: Shapes, chosen: np.ndarray, chances: np.ndarray, kinds: list[str]
) -> list[Find]:
    """`chosen` says which strokes have the class, and `kinds` what its marks may be called. Strokes are positions."""
    groups, free = [], chosen.copy()
    encloses = kinds[0] in ENCLOSING
    proposed = [each.stroke_indices for each in page.found_by_rules if each.kind in kinds]
    for members in proposed + [each.members for each in page.candidates if encloses]:
        if free[members].all():
            free[members] = False
            groups.append(members)
    is_decoration = encloses or kinds[0] == "underline"
    groups += _near_each_other(shapes, free, _SAME_DECORATION_LETTERS if is_decoration else _SAME_MARK_LETTERS)
    return [
        Find(_kind(shapes, group, kinds), sorted(group), float(chances[group].mean()), _marked(shapes, group, kinds[0]))
        for group in groups
    ]


def _near_each_other(shapes: Shapes, wanted: np.ndarray, gap: float) -> list[list[int]]:
    positions = np.flatnonzero(wanted)
    groups = DisjointSets(len(positions))
    for number, position in enumerate(positions.tolist()):
        near = shapes.index.touching(*shapes.region([position], gap))
        for other in positions.searchsorted(near[wanted[near]]).tolist():
            groups.join(number, other)
    return [positions[members].tolist() for members in groups.members()]


def _kind(shapes: Shapes, members: list[int], kinds: list[str]) -> str:
    """Where the truth has one class for boxes and circles, corners or straight sides tell them apart."""
    if set(ENCLOSING) <= set(kinds):
        is_box = shapes.straight[members].all() or Outline(shapes, members, GENEROUS).has_corners()
        return "box" if is_box else "circle"
    return kinds[0]


def _marked(shapes: Shapes, members: list[int], kind: str) -> list[int]:
    left, top, right, bottom = shapes.region(members)
    if kind == "underline":
        top -= _UNDERLINED_LETTERS
    elif kind not in ENCLOSING:
        return []
    near = shapes.others(members, left, top, right, bottom)
    x, y = shapes.middles[near].T
    return list(near[(x > left) & (x < right) & (y > top) & (y < bottom)].tolist())
