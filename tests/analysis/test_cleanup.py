"""The supported and unsupported cases of Lin, Wang and Shum (2006), from their text. Words are 10 high."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import inks
from support import SAMPLES, codes, corpus, errors, line, oval, written

import inkformats
from inkformats import Ink, InkError, Label, Node, Span
from inkformats.analysis import cleanup
from inkformats.analysis.cleanup.grouping import characters
from inkformats.analysis.cleanup.pieces import polygon
from inkformats.analysis.cleanup.run import ENGINES
from inkformats.analysis.cleanup.thresholds import CleanupThresholds
from inkformats.analysis.cleanup.word import Word
from inkformats.model.editing import select
from inkformats.model.tree import whole_strokes

TALL = line((-8, 0), (-8, 10))
RING = oval(3, 7, 2.5, 3, 270, -90)
ZIGZAG = line((0, 4), (1, 10), (4, 4), (5, 10), (8, 4), (9, 10), (12, 4), (13, 10))


def word(*strokes, slow=()):
    """A tall stroke to the left sets the height."""
    arrays, now = [], 0
    for number, points in enumerate([TALL, *map(np.array, strokes)], -1):
        times = now + np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))) * (60 if number in slow else 10)
        arrays.append(np.column_stack([points, times]))
        now = times[-1] + 200
    return replace(Ink.from_arrays(arrays), nodes=(Node("word", spans=whole_strokes(range(len(arrays)))),))


def after(engine, *strokes, **options):
    result = cleanup.clean(word(*strokes, **options), engines={name: name == engine for name in ENGINES})
    return [stroke.xy for stroke in result.ink.strokes[1:]]


def same(found, *expected):
    return len(found) == len(expected) and all(map(np.array_equal, found, expected))


def length(points):
    return np.hypot(*np.diff(points, axis=0).T).sum()


def letter(text, x):
    return written(text, x, 10, 6)


def test_preparation():
    assert polygon([0, 1, 2 + 0.01j, 3, 3 + 1j, 3 + 2j, 3 + 1j], 0.05) == [0, 3, 5, 6]
    leaning = Word(
        Ink.from_arrays([line((x + 3, 0), (x, 10)) for x in (0, 4, 8, 12)]), [0, 1, 2, 3], CleanupThresholds()
    )
    assert (leaning.slant, leaning.character_width) == pytest.approx((-0.3, 0.4))


def test_a_circle_over_a_stem_becomes_a_dot_and_an_o_does_not():
    stem = line((3, 4), (3, 10))
    assert after("circle-dots", stem, oval(3, 2, 0.75, 0.75, count=61))[1] == pytest.approx(
        np.array([[2.25, 1.25], [3.75, 2.75]])
    )
    assert same(after("circle-dots", RING), RING)


@pytest.mark.parametrize(
    ("stroke", "remaining"),
    [
        pytest.param(line((0, 5), (8, 5), (3, 5.2), (12, 4.9)), 12, id="fold"),
        pytest.param(line((3, 1), (3, 10), (3.2, 1), (2.9, 10)), 9, id="upright fold"),
        pytest.param(line((0, 5), (9, 5), (1, 5.2)), 9, id="back at the end"),
        pytest.param(oval(3, 7, 3, 3, 0, 1080, 150), 6 * np.pi, id="loops"),
        pytest.param(
            np.vstack([line((-4, 10), (3, 10)), oval(3, 7, 3, 3, 90, -630, 100), line((3, 10), (9, 10))]),
            13 + 6 * np.pi,
            id="loops within",
        ),
    ],
)
def test_self_overtracing(stroke, remaining):
    (result,) = after("self-overtracing", stroke)
    assert length(result) == pytest.approx(remaining, abs=1.2)
    assert np.ptp(result, axis=0) == pytest.approx(np.ptp(stroke, axis=0), abs=0.6)


@pytest.mark.parametrize(
    "stroke",
    [
        pytest.param(line((0, 10), (3, 9), (3, 0), (3.1, 9), (6, 10)), id="l"),
        *(pytest.param(letter(each, 0)[0], id=each) for each in "pm"),
        pytest.param(line(*((0.9 * n, 4 + 6 * (n % 2)) for n in range(8))), id="space between passes"),
        pytest.param(line(*((0.3 * n, 4 + 1.5 * (n % 2)) for n in range(30))), id="across its own course"),
    ],
)
def test_what_is_no_self_overtracing(stroke):
    assert same(after("self-overtracing", stroke), stroke)


BAR = line((0, 5), (10, 5), count=40)


@pytest.mark.parametrize(
    ("second", "ends"),
    [
        pytest.param(line((6, 5.2), (15, 5.2)), (0, 15), id="on from the end"),
        pytest.param(line((15, 5.2), (6, 5.2)), (0, 15), id="the same, reversed"),
        pytest.param(line((4, 5.2), (-5, 5.2)), (-5, 10), id="on from the start"),
        pytest.param(line((3, 5.2), (7, 5.2)), (0, 10), id="within"),
        pytest.param(line((-3, 5.2), (13, 5.2)), (-3, 13), id="over all"),
        pytest.param(BAR[::-1] + np.array([0, 0.3]), (0, 10), id="whole"),
    ],
)
def test_two_strokes_merge(second, ends):
    (result,) = after("overtracing", BAR, second)
    assert result[[0, -1], 0] == pytest.approx(ends, abs=0.1) and (np.diff(result[:, 0]) > -0.1).all()
    assert 5.03 < np.interp(6.5 if ends[0] == 0 else 2, *result.T) < 5.19


@pytest.mark.parametrize(
    "second",
    [
        pytest.param(line((0, 5.2), (3, 5.2), (5, 9), (7, 5.2), (10, 5.2)), id="two common parts"),
        pytest.param(line((3, 5.2), (7, 5.2), (7, 10)), id="three free ends"),
        pytest.param(line((3, 1), (3, 5.2), (7, 5.2), (7, 10)), id="four free ends"),
        pytest.param(line((5, 1), (5, 9)), id="crossing"),
    ],
)
def test_two_strokes_that_stay_apart(second):
    assert same(after("overtracing", BAR, second), BAR, second)


def test_a_stroke_on_a_ring_leaves_no_overtracing():
    assert [length(each) for each in after("overtracing", RING, oval(3, 7, 2.6, 3.1, 330, 210))] == pytest.approx(
        [length(RING)], abs=0.6
    )


def test_a_correction_replaces_a_letter_and_its_dot():
    a, n, e = letter("a", 0), letter("n", 8), letter("e", 0)
    assert same(after("correction", *a, *n, *e), *e, *n)
    assert same(after("correction", *letter("i", 2), *n, *e), *e, *n)


def test_a_correction_cuts_into_joined_writing():
    before, over, rest = after(
        "correction", np.vstack([ZIGZAG, ZIGZAG + np.array([16, 0])]), ring := oval(14.5, 7, 3, 3)
    )
    assert np.array_equal(over, ring) and before[:, 0].max() < 13.1 and rest[:, 0].min() > 15.9


def test_a_shared_bar_loses_only_its_part():
    strokes = line((2, 1), (2, 10)), line((9, 1), (9, 10)), line((0, 3), (11, 3)), *letter("n", 14)
    bar = next(each for each in after("correction", *strokes, oval(2, 6, 2.5, 4)) if np.ptp(each[:, 1]) == 0)
    assert bar[[0, -1], 0] == pytest.approx([5.5, 11], abs=0.6)


@pytest.mark.parametrize("text", ["t", "x", "k", "4", "5", "f", "ij"])
def test_letters_of_several_strokes_are_no_corrections(text):
    assert same(after("correction", *letter(text, 0)), *letter(text, 0))


@pytest.mark.parametrize(
    "capital",
    [
        pytest.param([line((0, 0), (0, 10)), line((7, 0), (7, 10)), line((0, 8), (7, 8))], id="H"),
        pytest.param([line((0, 0), (0, 10)), line((7, 0), (0, 5), (7, 10))], id="K"),
        pytest.param([oval(0, 5, 7, 5, -90, 90), line((0, 0), (0, 10))], id="D, stem last"),
    ],
)
def test_capitals_are_grouped(capital):
    ink = word(*capital, ZIGZAG + np.array([12, 0]))
    own = Word(ink, list(range(1, len(ink.strokes))), CleanupThresholds())
    assert list(map(len, characters(own, own.pieces, {}, lambda a, b: False))) == [len(capital), 1]


def winding(points):
    """Positive if clockwise on the page."""
    return np.sum(points[:, 0] * np.roll(points[:, 1], -1) - points[:, 1] * np.roll(points[:, 0], -1))


def test_touch_ups_at_an_end_a_corner_and_a_stem():
    hook = line((0, 4), (3, 10), (6, 4))
    assert after("touch-up", hook, line((9, 2), (6, 4)), slow=[1])[0][[0, -1]].tolist() == [[0, 4], [9, 2]]
    assert after("touch-up", hook, line((-2, 1), (0, 4)), slow=[1])[0][[0, -1]].tolist() == [[-2, 1], [6, 4]]
    (spur,) = after("touch-up", line((0, 10), (3, 5), (8, 10)), line((3, 5), (3, 1)), slow=[1])
    assert spur[[0, -1]].tolist() == [[0, 10], [8, 10]] and spur[:, 1].min() == 1
    (r,) = after("touch-up", line((-3, 10), (0, 7), (0, 10)), line((0, 7), (4, 5)), slow=[1])
    assert r[-1].tolist() == [4, 5] and length(r) == pytest.approx(np.hypot(3, 3) + 6 + np.hypot(4, 2), abs=0.5)


def test_touch_ups_that_close_loops():
    (o,) = after("touch-up", oval(3, 7, 3, 3, -50, -310), line((4.9, 4.7), (4.9, 9.3)), slow=[1])
    (bowl,) = after("touch-up", line((0, 5), (0, 10)), oval(0, 7.5, 2.5, 2.5, 90, -90), slow=[1])
    assert winding(o) < 0 < winding(bowl)


@pytest.mark.parametrize(
    ("strokes", "slow"),
    [
        pytest.param([line((0, 4), (3, 10), (6, 4)), line((6, 4), (9, 2))], [], id="fast"),
        pytest.param([line((0, 4), (3, 10), (6, 4)), line((6, 4), (22, 2))], [1], id="long"),
        pytest.param(
            [line((0, 4), (3, 10), (6, 4)), line((8, 0), (8, 9)), line((6, 4), (10, 2))], [2], id="crosses a third"
        ),
        pytest.param([line((0, 0), (0, 10)), oval(0, 7.5, 2.5, 2.5, -90, 90)], [1], id="the bowl of b"),
        pytest.param([BAR, line((5, 5), (5, 1))], [1], id="at no end or corner"),
        pytest.param([BAR, line((7, 3), (8, 5), (10, 5), (11, 3))], [1], id="overlaps in its middle"),
        pytest.param([BAR, line((10, 5), (11, 4), (10, 3), (11, 2), (10, 1), (11, 0))], [1], id="not simple"),
    ],
)
def test_what_is_no_touch_up(strokes, slow):
    assert same(after("touch-up", *strokes, slow=slow), *strokes)


def test_insertion():
    (h,), (e,), (n,) = letter("h", 0), letter("e", 7), letter("n", 14)
    for order in ([h, n, e], [e, n, h], [h, e, n]):
        assert same(after("insertion", *order), h, e, n)
    joined = np.vstack([line((0, 4), (1, 10), (12, 10), (13, 4), (14, 10), (17, 4), (18, 10))])
    first, middle, last = after("insertion", joined, small := oval(6.5, 6.5, 2, 2.5))
    assert (
        np.array_equal(middle, small) and np.array_equal(np.vstack([first, last[1:]]), joined) and 4 < first[-1, 0] < 9
    )


def test_late_dots_and_bars():
    dot, bar, later = np.array([[8.2, 2], [8.4, 2.1]]), line((-2, 6), (2.5, 6)), letter("n", 16)
    first, middle, last = after("late-strokes", ZIGZAG, dot)
    assert np.array_equal(middle, dot) and 9 <= first[-1, 0] == last[0, 0] < 12
    assert same(after("late-strokes", ZIGZAG, bar), bar, ZIGZAG)
    stems, wide = [line((2, 1), (2, 10)), line((7, 1), (7, 10))], line((0, 4), (9, 4))
    assert same(after("late-strokes", *stems, *later, wide), *stems, wide, *later)
    assert same(after("late-strokes", wide, *stems, *later), wide, *stems, *later)
    a, stem = oval(5.5, 7, 2, 3, -90, -450), line((9.5, 4), (9.5, 10))
    assert same(after("late-strokes", a, stem, *later, dot), a, stem, dot, *later)


def test_a_mark_set_long_after_stays():
    ink = word(line((2, 4), (2, 10)), *letter("n", 8), [[2, 2], [2.2, 2]])
    late = replace(ink.strokes[-1], values=ink.strokes[-1].values + np.array([0, 0, 60000]))
    assert cleanup.clean(ink).edits and not cleanup.clean(replace(ink, strokes=(*ink.strokes[:-1], late))).edits


def test_labels_follow_and_other_points_stay_exact():
    ink = word(ZIGZAG, [[8.2, 2], [8.4, 2.1]])
    last = Node("character", (Label.of("n"),), spans=(Span(1, 120),))
    result = cleanup.clean(replace(ink, nodes=(*ink.nodes, last)))
    assert [(e.engine, e.replaced, e.strokes) for e in result.edits] == [("late-strokes", [1, 2], [1, 2, 3])]
    ((index, start, stop),) = result.ink.nodes[1].spans
    assert np.array_equal(result.ink.strokes[index].values[start:stop], ink.strokes[1].values[120:])
    assert result.ink.nodes[0].stroke_indices == [0, 1, 2, 3]


@given(inks())
def test_any_ink_can_be_restored(ink):
    assert cleanup.undo(cleanup.clean(ink).ink) == ink


@given(
    st.lists(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 6)), min_size=1, max_size=9), min_size=1, max_size=6)
)
def test_any_scrawl_can_be_cleaned_twice_and_restored(strokes):
    ink = word(*(line(*each, count=4) if len(each) > 1 else each for each in strokes), slow=[1, 3])
    assert cleanup.undo(cleanup.clean(cleanup.clean(ink).ink).ink) == ink


def test_the_command(cli, tmp_path):
    source, out = SAMPLES / "untidy.inkml", tmp_path / "a.upx"
    listed = json.loads(cli("clean", source, out, "--dry-run", "--json", "--picture", tmp_path / "a.svg").stdout)[
        "edits"
    ]
    assert [each["engine"] for each in listed] == [
        "self-overtracing",
        "overtracing",
        "correction",
        "insertion",
        "late-strokes",
        "late-strokes",
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["a.svg"]
    assert "edits: 2" in cli("clean", source, "--preset", "legibility", "--no-correction").stdout
    cli("clean", source, out)
    cli("clean", "--undo", out, tmp_path / "back.inkml")
    assert not errors(out) and inkformats.read(tmp_path / "back.inkml") == inkformats.read(source)
    assert "no record" in cli("clean", "--undo", source, tmp_path / "b.upx", status=1).stderr
    assert "cannot be undone" in cli("clean", source, tmp_path / "a.json").stderr
    assert "in place" in cli("clean", tmp_path / "a.json", tmp_path / "a.json", "--force", status=1).stderr


def test_undo_after_other_changes():
    cleaned = cleanup.clean(inkformats.read(SAMPLES / "untidy.inkml")).ink
    assert codes(cleanup.undo(replace(cleaned, nodes=(Node("word", spans=(Span(0),)),))).warnings) == ["later-labels"]
    with pytest.raises(InkError, match="strokes have changed"):
        cleanup.undo(select(cleaned, [0, 1]))


def test_a_real_page_is_restored_from_disk(tmp_path):
    ink = inkformats.read(corpus("iamondo") / "001.inkml")
    result = cleanup.clean(ink)
    inkformats.write(result.ink, tmp_path / "a.upx")
    restored = cleanup.undo(inkformats.read(tmp_path / "a.upx"))
    assert result.edits and (restored.strokes, restored.nodes, restored.warnings) == (ink.strokes, ink.nodes, [])


def test_a_word_written_down_the_page_is_cleaned_as_a_level_one():
    strokes = written("hollowing")
    late = [*strokes[:7], *strokes[8:], strokes[7]]
    turned = Ink.from_arrays(each @ [[0, 1], [-1, 0]] for each in late)
    result = cleanup.clean(replace(turned, nodes=(Node("word", spans=whole_strokes(range(len(late)))),)))
    assert same([stroke.xy for stroke in result.ink.strokes], *(each @ [[0, 1], [-1, 0]] for each in strokes))


def test_a_result_draws_itself():
    cleaned = cleanup.clean(inkformats.read(SAMPLES / "untidy.inkml"))
    assert all(edit.engine.encode() in cleaned.picture() for edit in cleaned.edits) and cleaned.edits
    assert cleaned.picture("png").startswith(b"\x89PNG")
    assert b"nothing needed cleaning" in cleanup.clean(word()).picture("svg")
    with pytest.raises(InkError, match="use svg or png"):
        cleaned.picture("gif")
