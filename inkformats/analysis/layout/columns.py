"""Ends a line at a gap that parts table cells, columns or a note in the margin."""

from itertools import pairwise

import numpy as np

from ...geometry.box_index import BoxIndex
from .lines import Line, middle_at
from .parts import Part, lateness, usual_pause
from .strokes import Strokes

_ROW_REACH = 3.2


class Columns:
    def __init__(self, strokes: Strokes, lines: list[Line], rows: list[list[Part]], word_border: float):
        self._strokes, self._limits = strokes, strokes.limits
        self._members = np.array([member for line in lines for member in line.members])
        self._owners = np.repeat(np.arange(len(lines)), [len(line.members) for line in lines])
        self._index = BoxIndex(strokes.sheet.boxes[self._members], 2.0)
        self._words = np.array([len(words) for words in rows])
        spaces = [b for words in rows if len(words) > 3 for a, b in pairwise(words) if not (a.is_stop or b.is_stop)]
        space = float(np.median([word.gap for word in spaces])) if len(spaces) > 4 else 1.6 * word_border
        self._unit, self._pause = (space + self._limits.column_min_gap) / 2, usual_pause(spaces)
        # Where hardly any word follows its neighbour, the strokes are in no useful order.
        follows = [_follows(a, b) for words in rows if len(words) > 3 for a, b in pairwise(words)]
        self._is_ordered = strokes.is_ordered and 2 * sum(follows) >= len(follows)

    def split(self, number: int, line: Line, words: list[Part]) -> list[list[Part]]:
        limits = self._limits
        widths = [0.0, *(self._width(number, line, before, after) for before, after in pairwise(words))]
        cuts = [*(place for place, width in enumerate(widths) if width > limits.column_gap), len(words)]
        columns = [words[: cuts[0]]]
        for start, stop in pairwise(cuts):
            # A gap counts for less in the middle of running text.
            running = min(len(columns[-1]) + stop - start - 2, 5)
            if widths[start] > limits.column_gap + limits.column_gap_long_lines * running:
                columns.append([])
            columns[-1] += words[start:stop]
        return columns

    def _width(self, number: int, line: Line, before: Part, after: Part) -> float:
        limits = self._limits
        width = after.gap / self._unit * (1 + limits.column_pause_weight * lateness(after.pause, self._pause))
        middles = [self._strokes.extents(word.members, line.degrees) for word in (before, after)]
        step = abs(middle_at(middles[0], middles[0][-1].right) - middle_at(middles[1], middles[1][0].left))
        width += limits.column_step_weight * max(step - 0.5, 0) * (not (before.is_stop or after.is_stop))
        width += limits.column_long_pause_weight * max(lateness(after.pause, self._pause) - 1, 0)
        if self._is_ordered and not _follows(before, after):
            return width / limits.column_gap_out_of_sequence
        if width > 0.5 * limits.column_gap and abs(line.degrees) < 12:
            width *= self._openness(number, before, after)
        return width * (limits.column_gap_after_stop if before.is_stop or after.is_stop else 1.0)

    def _openness(self, number: int, before: Part, after: Part) -> float:
        """A gap between columns goes on through the rows above and below. One in a paragraph does not."""
        boxes = self._strokes.sheet.boxes
        left, right = boxes[before.members, 2].max(), boxes[after.members, 0].min()
        middle = boxes[before.members + after.members][:, [1, 3]].mean()
        near = self._index.touching(left - 4, middle - _ROW_REACH, right + 4, middle + _ROW_REACH)
        near = near[self._owners[near] != number]
        if not len(near):
            return 1.0
        others = boxes[self._members[near]]
        places = np.linspace(left, right, 12)[:, None]
        covering = (others[:, 0] - 0.3 < places) & (places < others[:, 2] + 0.3)
        if covering.any(axis=1).mean() < 0.8:
            return self._limits.column_gap_open
        return self._limits.column_gap_closed if self._words[self._owners[near]].max() > 3 else 1.0


def _follows(before: Part, after: Part) -> bool:
    if before.is_stop or after.is_stop:
        return True
    return any(0 < b - a <= 3 for a in before.members[-40:] for b in after.members[:40])
