"""Where a page's strokes lie on the paper: their scale, and which of them no hand drew.

The paper's size is known here, so junk is told by it. geometry.strays must go by the size of the writing alone.
"""

import numpy as np

from ...model import Stroke

# Real pages have junk strokes of up to this many dots.
_MOST_JUNK_DOTS = 3
# In Ncode units. No writing is this near the origin, and no fraction of a page is this large.
_ORIGIN = 2.0
# In Ncode units. A stroke that is smaller is a dot, however long the pen rested.
_DOT_SIZE = 1.0
# In longer sides of the page. Coordinates include the paper's margin, so real ink runs past the stated size.
_MARGIN_SIDES, _FARTHEST_SIDES = 0.25, 4.0
# The longer side of an A4 page in Ncode units.
USUAL_SIDE = 125.0


def in_fractions(strokes: list[Stroke]) -> bool | None:
    """Whether positions are fractions of the longer side, as specified, or Ncode units, as in real files.

    The dots of the longer strokes vote, so that no single point decides. None means that there are no such strokes.
    """
    voters = [_reaches(stroke) for stroke in strokes if len(stroke) > _MOST_JUNK_DOTS]
    reaches = np.concatenate([np.empty(0), *voters])
    reaches = reaches[(reaches > 0) & (reaches < _FARTHEST_SIDES * USUAL_SIDE)]
    return bool(np.median(reaches) < _ORIGIN) if len(reaches) else None


def unit_of(strokes: list[Stroke], side: float, notebook_in_fractions: bool | None) -> float:
    """The Ncode units in one stored unit. A page of short strokes follows the rest of its notebook."""
    for answer in (in_fractions(strokes), notebook_in_fractions):
        if answer is not None:
            return side if answer else 1.0
    reaches = [_reaches(stroke) for stroke in strokes if len(stroke)]
    has_ncode = any(each.min() >= _ORIGIN and each.max() <= side * (1 + _MARGIN_SIDES) for each in reaches)
    has_fractions = any(each.min() > 0 and each.max() < _ORIGIN for each in reaches)
    return side if has_fractions and not has_ncode else 1.0


def junk_among(strokes: list[Stroke], side: float, unit: float) -> dict[int, str]:
    """By stroke number, where each junk stroke lies."""
    junk, dots = {}, {}
    # The page is taken as a square, since it may lie either way. Writing beyond it shows that it is larger.
    low, high = np.zeros(2), np.full(2, side)
    for number, stroke in enumerate(strokes):
        if not len(stroke):
            continue
        xy = stroke.values[:, :2] * unit
        reach, is_short = np.abs(xy).max(), len(stroke) <= _MOST_JUNK_DOTS
        if not reach < _FARTHEST_SIDES * side:
            junk[number] = "off the page"
        elif is_short and reach < _ORIGIN:
            junk[number] = "at the page's origin"
        elif is_short or np.ptp(xy, axis=0).max() < _DOT_SIZE:
            dots[number] = xy
        else:
            low, high = np.minimum(low, xy.min(axis=0)), np.maximum(high, xy.max(axis=0))
    for number, xy in dots.items():
        if np.maximum(low - xy, xy - high).max() > _MARGIN_SIDES * side:
            junk[number] = "off the page"
    return dict(sorted(junk.items()))


def _reaches(stroke: Stroke) -> np.ndarray:
    """Each dot's larger coordinate."""
    return np.asarray(np.abs(stroke.values[:, :2]).max(axis=1))
