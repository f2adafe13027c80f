from dataclasses import replace

import numpy as np
import pytest
from support import SAMPLES, codes, line, millimetres, oval

import inkformats
from inkformats import Ink, InkError, Label, LabelSource, Node, Span
from inkformats.analysis import decorations

TEXT = [line((x, 2), (x + 1, 4), count=3) for x in (1, 2, 3)]


def found(ink, **options):
    return [(each.kind, each.stroke_indices) for each in decorations.detect(ink, "spec", **options)]


def box(width=20, height=10):
    return [line((0, height), (0, 0), (width, 0), (width, height)), line((0, height), (width, height))]


@pytest.mark.parametrize(
    ("width", "height", "inside", "is_box"),
    [
        (20, 10, 3, True),
        (20, 10, 2, False),
        (5, 5, 3, True),
        (4.9, 5, 3, False),
        (50, 50, 3, True),
        (50.1, 9, 3, False),
    ],
)
def test_box_limits(width, height, inside, is_box):
    assert found(millimetres(*TEXT[:inside], *box(width, height))) == [("box", [3, 4])] * is_box


@pytest.mark.parametrize(("pause", "is_box"), [(5000, True), (5001, False)])
def test_a_boxs_strokes_must_follow_closely(pause, is_box):
    timed = [np.column_stack([each, np.full(len(each), time)]) for each, time in zip(box(), (0, pause), strict=True)]
    assert found(millimetres(*TEXT, *timed)) == [("box", [3, 4])] * is_box


def test_boxes_share_no_stroke():
    sides = [line((0, 0), (0, 9)), line((0, 9), (9, 9)), line((9, 9), (9, 0)), line((9, 0), (0, 0))]
    assert found(millimetres(*TEXT, *sides)) == [("box", [3, 4]), ("box", [5, 6])]


@pytest.mark.parametrize(("reach", "is_box"), [(20.5, True), (20.6, False)])
def test_the_containment_margin(reach, is_box):
    assert found(millimetres(line((19, 2), (reach, 4)), *TEXT[:2], *box())) == [("box", [3, 4])] * is_box


@pytest.mark.parametrize(
    ("width", "drop", "count", "is_underline"),
    [(20, 0.1, 10, True), (20, 0.1, 9, False), (15, 0.1, 10, False), (25, 0.5, 10, False), (20, 0, 10, False)],
)
def test_underline_limits(width, drop, count, is_underline):
    assert found(millimetres(line((0, 0), (width, drop), count=count))) == [("underline", [0])] * is_underline


def test_a_line_drawn_there_and_back_is_not_straight():
    assert found(millimetres(line((0, 0), (20, 0.1), (15, 0.1)))) == []


@pytest.mark.parametrize(
    ("shape", "is_circle"),
    [
        (oval(2, 3, 5, 4), True),
        (oval(2, 3, 5, 4, count=29), False),
        (oval(2, 3, 5, 4, end=320), False),
        (oval(2, 3, 13, 4), False),
        (oval(2, 3, 2.65, 1.6), False),  # The appendix counts this one; the algorithm does not.
        (oval(50, 3, 5, 4), False),
    ],
)
def test_circle_limits(shape, is_circle):
    assert found(millimetres(TEXT[0], shape)) == [("circle", [1])] * is_circle


def test_the_sample_page_gets_its_true_labels():
    truth = inkformats.read(SAMPLES / "note-truth.upx")
    expected = [(node.text, node.stroke_indices) for node in truth.walk() if node.level == "decoration"]
    assert len(expected) == 6
    assert found(inkformats.read(SAMPLES / "note.json")) == expected


def test_ink_on_another_page_is_not_inside():
    ink = millimetres(TEXT[0], oval(2, 3, 5, 4))
    assert found(replace(ink, nodes=(Node("page", spans=(Span(0),)), Node("page", spans=(Span(1),))))) == []


def test_thresholds_come_from_toml(tmp_path):
    (tmp_path / "a.toml").write_text('preset = "spec"\n[underline]\nmin_width_mm = 5\n')
    assert len(decorations.detect(millimetres(line((0, 0), (10, 0.1))), thresholds=tmp_path / "a.toml")) == 1
    with pytest.raises(InkError, match="did you mean underline_min_width_mm"):
        found(Ink(), thresholds={"underline_min_width": 5})


def test_an_unknown_scale_is_estimated_and_said_or_set():
    page = inkformats.read(SAMPLES / "note.json")
    unscaled = Ink.from_arrays(np.column_stack([stroke.xy * 40, stroke.t]) for stroke in page.strokes)
    assert codes(decorations.annotate(unscaled, "spec").warnings) == ["scale-estimated"]
    assert found(unscaled, mm_per_unit=1 / 40) == found(page)


def test_annotating_again_replaces_its_own_labels_and_never_a_persons():
    first = decorations.annotate(millimetres(TEXT[0], oval(2, 3, 5, 4)), "spec")
    (node,) = first.nodes
    assert (node.text, node.linked_strokes("surrounds")) == ("circle", [0])
    assert (node.label.source.version, node.label.source.settings["circle_min_points"]) == (inkformats.__version__, 30)
    assert decorations.annotate(first, "spec") == first
    mine = Label.of("box", "decoration", LabelSource("me", "human"))
    reviewed = replace(first, nodes=(replace(node, labels=(*node.labels, mine)),))
    again = decorations.annotate(reviewed, "spec", thresholds={"circle_min_content": 9})
    assert [each.labels for each in again.nodes] == [(mine,)]
