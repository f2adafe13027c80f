from collections import Counter
from dataclasses import replace

import pytest
from support import millimetres, written

from inkformats.analysis import decorations
from inkformats.datasets.synthesis import with_synthetic_marks
from inkformats.model import Brush, Property

PAGE = millimetres(
    *(stroke for row in range(6) for stroke in written("some plain words stand here", 10, 14 * row + 20, seed=row))
)


@pytest.fixture(scope="module")
def counts():
    """For each near miss, how often it was drawn and how often the detector took it for a decoration."""
    drawn, found = Counter(), Counter()
    for seed in range(16):
        ink = with_synthetic_marks(PAGE, seed, marks=0, misses=10)
        finds = {index for each in decorations.detect(ink) for index in each.stroke_indices}
        for node in (node for node in ink.walk() if node.level == "near-miss"):
            drawn[node.text] += 1
            found[node.text] += not finds.isdisjoint(node.stroke_indices)
    return drawn, found


@pytest.mark.parametrize(
    "name", ["fraction", "labelled arrow", "brace", "less or equal", "crossing-out", "curved arrow"]
)
def test_a_near_miss_is_drawn_and_mostly_left_alone(counts, name):
    drawn, found = counts
    assert drawn[name] >= 4
    assert found[name] <= drawn[name] / 3


def test_marks_are_drawn_with_the_pen_and_not_with_a_highlighter():
    highlight = replace(PAGE.strokes[-1], brush=Brush((Property("tool", "highlighter"),)))
    page = replace(PAGE, strokes=(*PAGE.strokes, highlight))
    added = with_synthetic_marks(page, 0, marks=2, misses=0).strokes[len(page.strokes) :]
    assert added and not any(stroke.is_highlighter for stroke in added)
