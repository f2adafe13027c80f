"""The words to clean."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ...geometry.box_index import BoxIndex
from ...geometry.sheet import Sheet
from ...model import Ink
from ...model.editing import just
from ...model.review import page_views, standing_decorations
from .. import layout
from ..layout.analysis import is_ours

# More than this is a drawing, whatever its label says.
_MOST_STROKES = 80
# A word's edge reaches past its box by these shares of its height: left, top, right and bottom.
_EDGE_MARGINS = [-0.05, -0.15, 0.05, 0.05]
# A word takes in a lone stroke if it is this many times as large.
_MIN_SIZE_RATIO = 2


def words_in(ink: Ink) -> Iterable[list[int]]:
    """The file's words, or on a page with none those that we find. A stroke that two words share is left alone."""
    for view in page_views(ink):
        sheet = Sheet.of(ink, view.indices)
        whole = {
            i
            for i, count in zip(sheet.indices.tolist(), sheet.counts.tolist(), strict=True)
            if count == len(ink.strokes[i])
        }
        whole -= {index for node in standing_decorations(view) for index in node.stroke_indices}
        nodes = [node for node in view.nodes if node.is_a("word")]
        words = [node.stroke_indices for node in [each for each in nodes if not is_ours(each)] or nodes]
        if not nodes and whole:
            shown = sorted(whole)
            words = [[shown[i] for i in word] for word in _found(just(ink, shown))]
        uses = Counter(index for word in set(map(tuple, words)) for index in word)
        for word in dict.fromkeys(map(tuple, words)):
            if 0 < len(own := [index for index in word if index in whole and uses[index] == 1]) <= _MOST_STROKES:
                yield own


def _found(ink: Ink) -> list[list[int]]:
    """A lone stroke at the edge of a larger word goes with it: layout may take a touch-up for a comma."""
    words = [node.stroke_indices for node in layout.analyze(ink).walk() if node.is_a("word")]
    boxes = np.array([Sheet.of(ink, word).bounds for word in words]).reshape(-1, 4)
    sizes = boxes[:, 2:] - boxes[:, :2]
    index = BoxIndex(boxes + sizes[:, 1:] * np.array(_EDGE_MARGINS), float(np.median(sizes[:, 1])) if words else 1.0)
    for number in np.argsort(sizes.sum(axis=1), kind="stable").tolist():
        larger = [
            each
            for each in index.touching(*boxes[number]).tolist()
            if sizes[each].sum() > _MIN_SIZE_RATIO * sizes[number].sum()
        ]
        if len(words[number]) == 1 and larger:
            words[min(larger, key=lambda each: min(abs(i - words[number][0]) for i in words[each]))] += words[number]
            words[number] = []
    return [sorted(word) for word in words if word]
