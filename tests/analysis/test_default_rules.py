import itertools
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SAMPLES, bounds, corpus, line, millimetres, oval, written

import inkformats
from inkformats.analysis import decorations

WORD = written("remember", baseline=40)
PAGE = [*written("some words stand above"), *WORD, *written("and more come down here", baseline=60)]
LEFT, TOP, RIGHT, BOTTOM = bounds(WORD, 1.5)
CORNERS = [(LEFT, TOP), (RIGHT, TOP), (RIGHT, BOTTOM), (LEFT, BOTTOM), (LEFT, TOP)]
SIDES = [line(*pair) for pair in itertools.pairwise(CORNERS)]
ACROSS = np.linspace(LEFT, RIGHT, 80)


def found(*marks, page=PAGE):
    return [
        (each.kind, [i - len(page) for i in each.stroke_indices])
        for each in decorations.detect(millimetres(*page, *marks))
    ]


@pytest.mark.parametrize("lifts", [(), (2,), (1,), (1, 3), (1, 2, 3)])
def test_a_box_of_one_to_four_strokes(lifts):
    strokes = [line(*CORNERS[a : b + 1]) for a, b in itertools.pairwise((0, *lifts, 4))]
    assert found(*strokes) == [("box", list(range(len(strokes))))]


def test_sides_in_any_order_and_direction():
    for order in itertools.permutations(range(4)):
        assert found(*(SIDES[n][:: 1 if place % 2 else -1] for place, n in enumerate(order))) == [("box", [0, 1, 2, 3])]


def test_sides_drawn_before_and_after_the_writing():
    ink = millimetres(*SIDES[:2], *PAGE, *SIDES[2:])
    assert [each.stroke_indices for each in decorations.detect(ink)] == [[0, 1, len(PAGE) + 2, len(PAGE) + 3]]


def test_a_box_of_five_strokes():
    middle = ((LEFT + RIGHT) / 2, TOP)
    assert found(line(CORNERS[0], middle), line(middle, CORNERS[1]), *SIDES[1:]) == [("box", [0, 1, 2, 3, 4])]


def test_a_wide_box_around_a_line():
    left, top, right, bottom = bounds(written("some words stand above"), 1.5)
    assert found(line((left, top), (right, top), (right, bottom), (left, bottom), (left, top))) == [("box", [0])]


@pytest.mark.parametrize("end", [320, 360, 430, 720])
def test_open_and_overshooting_ovals(end):
    assert found(oval((LEFT + RIGHT) / 2, 38, (RIGHT - LEFT) / 2 + 2, 6.5, 0, end, 120)) == [("circle", [0])]


@pytest.mark.parametrize(
    "heights",
    [41.2 + 0 * ACROSS, np.linspace(41, 43, 80), 41.8 + 0.6 * np.sin(ACROSS * 1.4)],
    ids=["level", "slanted", "wavy"],
)
def test_underlines(heights):
    assert found(np.column_stack([ACROSS, heights])) == [("underline", [0])]


def test_a_double_underline_is_one_find():
    assert found(line((LEFT, 41), (RIGHT, 41)), line((LEFT, 42.2), (RIGHT, 42.3))) == [("underline", [0, 1])]


NEAR_MISSES = {
    "strike-through": [line((LEFT, 38.5), (RIGHT, 38.3))],
    "letters": written("TOO Otto that fitt", baseline=30),
    "empty box": [line((60, 30), (80, 30), (80, 45), (60, 45), (60, 30))],
    "empty circle": [oval(70, 38, 8, 6)],
    "fraction": [*written("96", 70, 37), line((68, 38.5), (79, 38.5)), *written("12", 70, 45)],
    "table": [
        *(stroke for row in range(3) for stroke in written("ten   pens", 10, 80 + 9 * row)),
        *(line((8, y), (42, y)) for y in (82, 91)),
        line((21.5, 73), (21.5, 101)),
    ],
}


@pytest.mark.parametrize("name", NEAR_MISSES)
def test_near_misses_stay(name):
    assert found(*NEAR_MISSES[name]) == []


@pytest.mark.parametrize("factor", [0.001, 1, 5000])
def test_the_sample_at_any_scale_and_with_no_time(factor):
    truth = inkformats.read(SAMPLES / "note-truth.upx")
    finds = decorations.detect(inkformats.Ink.from_arrays(stroke.xy * factor for stroke in truth.strokes))
    expected = [(node.text, node.stroke_indices) for node in truth.walk() if node.level == "decoration"]
    assert [(each.kind, each.stroke_indices) for each in finds] == expected
    assert all(0.5 <= each.score <= 1 and "writing" in each.reason and each.marked_indices for each in finds)


def test_a_threshold_changes_the_result():
    ink = millimetres(*PAGE, line((LEFT, 41.2), (RIGHT, 41.2)))
    assert decorations.detect(ink, thresholds={"underline_min_width": 20}) == []


@given(st.lists(st.lists(st.tuples(st.integers(0, 30), st.integers(0, 30)), min_size=1, max_size=6), max_size=14))
def test_no_stroke_is_in_two_finds(strokes):
    indices = [index for each in decorations.detect(millimetres(*strokes)) for index in each.stroke_indices]
    assert len(indices) == len(set(indices))


def test_real_pages(cli):
    folder = corpus("iamondo")
    counts = [
        json.loads(cli("eval", folder / name, "--json").stdout) for name in (folder / "0.set").read_text().split()[:12]
    ]
    assert sum(each["text_lost"]["strokes"] for each in counts) <= 3
    hits, misses = (
        sum(kind["stroke"][key] for each in counts for kind in each["classes"].values())
        for key in ("true_positives", "false_negatives")
    )
    assert hits > 2 * misses
