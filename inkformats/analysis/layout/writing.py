"""A page's writing as lines of words, without its drawing."""

import numpy as np

from .drawing import is_drawing
from .lines import find_lines
from .shapes import StrokeShapes
from .sketches import are_leftovers
from .strokes import Strokes
from .words import Text, find_words


def find_writing(strokes: Strokes, known: np.ndarray) -> list[Text]:
    """The strokes for which `known` is true are writing, whatever they look like."""
    shapes = StrokeShapes(strokes)
    drawn = is_drawing(strokes, shapes) & ~known
    lines = find_words(strokes, find_lines(strokes, np.flatnonzero(~drawn).tolist()))
    if not lines:
        return []
    leftover = are_leftovers(strokes, shapes, drawn, [line.members for line in lines]) & ~known
    return [line for line in lines if not leftover[line.members].all()]
