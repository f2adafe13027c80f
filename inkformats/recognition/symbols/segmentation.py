"""Parts ink into symbols, by crossing and nearness."""

from collections.abc import Iterable

import numpy as np

from ...disjoint_sets import DisjointSets
from ...geometry.box_index import BoxIndex
from ...geometry.piles import split_piles
from ...geometry.polylines import path_distance
from ...geometry.sheet import Sheet
from ...model import Ink

# As shares of a symbol's size.
_TOUCHING, _NEAR, _DOT, _DOT_REACH = 0.04, 0.25, 0.28, 1.1


def segment(ink: Ink, strokes: Iterable[int] | None = None) -> list[list[int]]:
    """The strokes of each symbol, from left to right. A pile of strokes is one symbol."""
    sheet = Sheet.of(ink, strokes)
    rest, piles = split_piles(sheet)
    lefts = dict(zip(sheet.indices.tolist(), sheet.boxes[:, 0].tolist(), strict=True))
    return sorted(_symbols(rest) + piles, key=lambda symbol: min(lefts[index] for index in symbol))


def _symbols(sheet: Sheet) -> list[list[int]]:
    if not len(sheet):
        return []
    extents = np.maximum(sheet.widths, sheet.heights)
    sheet = sheet.scaled(1 / (float(np.median(extents[extents >= 0.3 * np.quantile(extents, 0.75)])) or 1.0))
    extents, paths = np.maximum(sheet.widths, sheet.heights), sheet.resampled(24)
    index, groups = BoxIndex(sheet.boxes, 1.0), DisjointSets(len(sheet))
    for one, box in enumerate(sheet.boxes):
        near = [
            each for each in index.touching(*(box[:2] - _DOT_REACH), *(box[2:] + _DOT_REACH)).tolist() if each != one
        ]
        stems = _stem_of(sheet, one, near) if extents[one] < _DOT else []
        for other in near:
            if not groups.are_joined(one, other) and (
                other in stems or (other < one and _belong(sheet, paths, one, other))
            ):
                groups.join(one, other)
    return [sheet.indices[group].tolist() for group in groups.members()]


def _belong(sheet: Sheet, paths: np.ndarray, one: int, other: int) -> bool:
    pair = [one, other]
    boxes, widths, heights = sheet.boxes[pair], sheet.widths[pair], sheet.heights[pair]
    across, down = boxes[:, 2:].min(axis=0) - boxes[:, :2].max(axis=0)
    in_turn = abs(one - other) <= 2
    if (heights < 0.4 * widths).all() and across > 0.5 * widths.max():
        return bool(-down < 0.8 * widths.max() and widths.max() < 3)
    if min(across, down) < -_NEAR:
        return False
    # A root sign or fraction bar reaches over its neighbours, and may graze them.
    if widths.max() > 2 and widths.min() < 0.4 * widths.max():
        return False
    stacked = across > 0.4 * widths.min() - 0.05
    if not (in_turn or stacked):
        return False
    distance = path_distance(paths[one], paths[other])
    return bool(distance <= _TOUCHING or (in_turn and stacked and distance < _NEAR))


def _stem_of(sheet: Sheet, dot: int, near: list[int]) -> list[int]:
    """The upright stroke under the dot of an i, or over that of an exclamation mark."""
    x, y = (sheet.boxes[dot, :2] + sheet.boxes[dot, 2:]) / 2
    costs = {}
    for other in near:
        left, top, right, bottom = sheet.boxes[other]
        aside = max(left - x, x - right, 0)
        if bottom - top > max(_DOT, 0.6 * (right - left)) and (
            y < top or (y > bottom and aside < 0.1 and right - left < 0.3)
        ):
            costs[other] = (2.2 * aside + max(top - y, y - bottom) + 0.3 * abs((left + right) / 2 - x)) * (
                0.7 if abs(other - dot) == 1 else 1
            )
    return [min(costs, key=costs.__getitem__)] if costs and min(costs.values()) < _DOT_REACH else []
