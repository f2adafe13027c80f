"""The preset `default`: enclosures, then underlines among the other strokes."""

from dataclasses import replace

from ...geometry.piles import in_piles
from ...geometry.sheet import Sheet
from ..decoration_presets import DefaultThresholds
from . import enclosures, underlines
from .found import Decoration
from .shapes import Shapes


def detect(sheet: Sheet, limits: DefaultThresholds) -> list[Decoration]:
    sheet = sheet.only(~in_piles(sheet))
    if not len(sheet):
        return []
    shapes = Shapes(sheet)
    found = enclosures.find(shapes, limits)
    taken = {position for each in found for position in each.stroke_indices}
    found += underlines.find(shapes, limits, taken)
    indices = sheet.indices.tolist()
    return [
        replace(
            each,
            stroke_indices=[indices[position] for position in each.stroke_indices],
            marked_indices=[indices[position] for position in each.marked_indices],
        )
        for each in found
    ]
