"""The words of a page, to draw on."""

import numpy as np

from inkformats import Ink
from inkformats.geometry.sheet import Sheet, union
from inkformats.model.review import PageView


def words_on(ink: Ink, view: PageView, sheet: Sheet) -> list[list[int]]:
    """The file's own words, or else runs of strokes that lie close together."""
    visible = set(sheet.indices.tolist())
    words = [[i for i in node.stroke_indices if i in visible] for node in view.nodes if node.is_a("word")]
    if words:
        return [word for word in words if word]
    runs: list[list[int]] = []
    for position, box in enumerate(sheet.boxes):
        so_far = union(sheet.boxes[runs[-1]]) if runs else None
        if (
            so_far is not None
            and np.maximum(box[:2] - so_far[2:], so_far[:2] - box[2:]).max() < 0.7 * sheet.letter_height
        ):
            runs[-1].append(position)
        else:
            runs.append([position])
    return [sheet.indices[run].tolist() for run in runs]
