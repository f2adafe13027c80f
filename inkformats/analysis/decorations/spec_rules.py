"""The preset `spec`: fixed rules on bounding boxes, in millimetres. docs/decorations.md states them."""

from collections.abc import Iterator

import numpy as np

from ...geometry.box_index import BoxIndex
from ...geometry.piles import MOST_ON_A_SPOT, in_piles
from ...geometry.sheet import Sheet, union
from ...model import Ink
from ..decoration_presets import SpecThresholds
from .found import Decoration

_HEIGHT_OF_A_FLAT_STROKE_MM = 0.01
_BAND_MM = 10.0


def detect(ink: Ink, sheet: Sheet, limits: SpecThresholds) -> list[Decoration]:
    rules = _Rules(ink, sheet, limits)
    boxes = list(rules.boxes())
    free = ~np.isin(sheet.indices, [index for box in boxes for index in box.stroke_indices])
    circles = list(rules.circles(free))
    # With loosened thresholds a stroke can pass both tests. It is then a circle.
    free &= ~np.isin(sheet.indices, [circle.stroke_indices[0] for circle in circles])
    return [*boxes, *rules.underlines(free), *circles]


class _Rules:
    def __init__(self, ink: Ink, sheet: Sheet, limits: SpecThresholds):
        self._ink, self._sheet, self._limits = ink, sheet, limits
        self._index = BoxIndex(sheet.boxes, _BAND_MM)
        self._aspects = sheet.widths / np.where(sheet.heights == 0, _HEIGHT_OF_A_FLAT_STROKE_MM, sheet.heights)

    def _outside_piles(self, passing: np.ndarray) -> list[int]:
        """The candidates to look into. In a pile each would enclose most of the others; a few cost little anywhere."""
        positions = np.flatnonzero(passing)
        if len(positions) > MOST_ON_A_SPOT:
            positions = positions[~in_piles(self._sheet)[positions]]
        return positions.tolist()

    def _contents(self, members: list[int]) -> list[int]:
        margin = self._limits.containment_margin_mm
        inside = self._index.inside(*(union(self._sheet.boxes[members]) + np.array([-1, -1, 1, 1]) * margin))
        return self._sheet.indices[[position for position in inside.tolist() if position not in members]].tolist()

    def boxes(self) -> Iterator[Decoration]:
        sheet, limits = self._sheet, self._limits
        earlier, later = sheet.boxes[:-1], sheet.boxes[1:]
        sizes = np.maximum(earlier[:, 2:], later[:, 2:]) - np.minimum(earlier[:, :2], later[:, :2])
        sized = ((sizes >= limits.box_min_size_mm) & (sizes <= limits.box_max_size_mm)).all(axis=1)
        edge = (self._aspects > limits.box_horizontal_aspect) | (self._aspects < limits.box_vertical_aspect)
        next_free = 0
        for first in self._outside_piles(sized & (edge[:-1] | edge[1:])):
            if first < next_free:
                continue
            pair = sheet.indices[first : first + 2].tolist()
            ended, started = self._ink.strokes[pair[0]].end_time, self._ink.strokes[pair[1]].start_time
            if ended is not None and started is not None and started - ended > limits.box_max_gap_ms:
                continue
            if len(contents := self._contents([first, first + 1])) >= limits.box_min_content:
                next_free = first + 2
                reason = "two strokes in a row span {:.1f} x {:.1f} mm around {}".format(*sizes[first], len(contents))
                yield Decoration("box", pair, 1.0, f"{reason} others", contents)

    def underlines(self, free: np.ndarray) -> Iterator[Decoration]:
        sheet, limits = self._sheet, self._limits
        diagonals = np.hypot(sheet.widths, sheet.heights)
        straightness = np.divide(diagonals, sheet.lengths, out=np.zeros(len(sheet)), where=sheet.lengths > 0)
        passing = (
            free
            & (sheet.counts >= limits.underline_min_points)
            & (sheet.heights >= limits.underline_min_height_mm)
            & (self._aspects > limits.underline_min_aspect)
            & (straightness > limits.underline_min_straightness)
            & (sheet.widths > limits.underline_min_width_mm)
        )
        for position in np.flatnonzero(passing).tolist():
            reason = f"a straight stroke {sheet.widths[position]:.1f} mm wide and {sheet.heights[position]:.2f} mm high"
            yield Decoration("underline", [int(sheet.indices[position])], 1.0, reason)

    def circles(self, free: np.ndarray) -> Iterator[Decoration]:
        sheet, limits = self._sheet, self._limits
        passing = (
            free
            & (sheet.counts >= limits.circle_min_points)
            & (np.minimum(sheet.widths, sheet.heights) > limits.circle_min_size_mm)
            & (np.hypot(*(sheet.lasts - sheet.firsts).T) <= limits.circle_max_endpoint_distance_mm)
            & (self._aspects >= limits.circle_min_aspect)
            & (self._aspects <= limits.circle_max_aspect)
        )
        for position in self._outside_piles(passing):
            if len(contents := self._contents([position])) >= limits.circle_min_content:
                size = f"{sheet.widths[position]:.1f} x {sheet.heights[position]:.1f} mm"
                reason = f"a closed stroke of {size} around {len(contents)} others"
                yield Decoration("circle", [int(sheet.indices[position])], 1.0, reason, contents)
