"""Just the words of a page, for those who need no lines, baselines or nodes."""

import numpy as np

from ...geometry.piles import in_piles
from ...geometry.sheet import Sheet
from ...model import Ink
from ..decorations.detection import Detector
from .paragraphs import find_paragraphs
from .strokes import Strokes
from .thresholds import LayoutThresholds
from .writing import find_writing


def plain_words(ink: Ink, sheet: Sheet) -> list[list[int]]:
    """The strokes of each word that `analyze` finds on a page with no labels, in the same order."""
    decorations = Detector.configured(None, None, None).on_sheet(ink, sheet, 1.0, None)
    is_plain = ~np.isin(sheet.indices, [index for each in decorations for index in each.stroke_indices])
    plain = sheet.only(is_plain)
    writing = plain.only(~(in_piles(plain) | sheet.highlights()[is_plain]))
    if not len(writing):
        return []
    strokes = Strokes(ink, writing, LayoutThresholds())
    paragraphs = find_paragraphs(strokes, find_writing(strokes, np.zeros(len(writing), dtype=bool)))
    indices = writing.indices.tolist()
    return [[indices[member] for member in word] for lines in paragraphs for line in lines for word in line.words]
