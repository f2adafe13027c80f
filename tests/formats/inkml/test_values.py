"""Units, defaults, transforms and continuations, against figures worked out by hand."""

import pytest
from support import codes, inkml, points_of, read_inkml

import inkformats
from inkformats import InkError

XY = '<channel name="X"/><channel name="Y"/>'
XYT = XY + '<channel name="T" units="ms"/>'


def formatted(channels, traces, before=""):
    return read_inkml(f"{before}<context><traceFormat>{channels}</traceFormat></context>{traces}")


@pytest.mark.parametrize(
    ("unit", "stored", "mm"),
    [
        ("himetric", 200, 2),
        ("anoto", 80, 3),
        ("Inch", 2, 50.8),
        ("inches", 2, 50.8),
        ("point", 72, 25.4),
        ("um", 500, 0.5),
    ],
)
def test_units_that_the_specification_lacks(unit, stored, mm):
    ink = formatted(XY.replace("/>", f' units="{unit}"/>'), f"<trace>{stored} 0</trace>")
    assert ink.strokes[0].xy[0] == pytest.approx([mm, 0])


def test_iamondo_counts_in_steps_of_0_3_mm_and_in_seconds():
    canvas = '<definitions><canvas xml:id="inkAnnoCanvas"/></definitions>'
    (stroke,) = formatted(XY + '<channel name="T"/>', "<trace>10 20 2</trace>", canvas).strokes
    assert [*stroke.xy[0], *stroke.t] == pytest.approx([3, 6, 2000])


def test_a_timestamp_in_ticks():
    # .NET counts 100 ns ticks from the year 1. There are 719162 days until 1970.
    ticks = (719162 * 86400 + 5) * 10**7
    ink = read_inkml(f'<timestamp xml:id="t">{ticks}</timestamp><trace timeOffset="0">1 1</trace>')
    assert ink.strokes[0].start_time == 5000


@pytest.mark.parametrize(("attribute", "first"), [('default="7"', 7), ('default="T"', 1), ('default="F"', 0), ("", 0)])
def test_an_intermittent_channel_starts_at_its_default(attribute, first):
    channels = f'{XY}<intermittentChannels><channel name="B" {attribute}/></intermittentChannels>'
    assert formatted(channels, "<trace>1 1, 2 2 5, 3 3</trace>").strokes[0]["B"].tolist() == [first, 5, 5]
    with pytest.raises(InkError, match="4 values, not 2 to 3"):
        formatted(channels, "<trace>1 1, 2 2 5 5</trace>")


@pytest.mark.parametrize(
    ("text", "names"),
    [("1 2 3", "X Y EXTRA1"), ("1 2 #3", "X Y EXTRA1"), ("1 2 3 4", "X Y EXTRA1 EXTRA2"), ("T F T", "B1 B2 B3")],
)
def test_values_that_no_channel_declares_are_kept_and_reported(text, names):
    ink = read_inkml(f"<trace>{text}</trace>")
    assert ([each.name for each in ink.strokes[0].channels], codes(ink.warnings)) == (names.split(), ["channel-count"])


@pytest.mark.parametrize(("text", "count"), [("1 1, 2 2, 3, 3 4 4", 1), ("1 1, 2 2, 3 3 4, 4", 3)])
def test_a_misplaced_comma_is_refused_though_the_values_add_up(text, count):
    with pytest.raises(InkError, match=rf"point 3 of the trace has {count} values, not 2$"):
        read_inkml(f"<trace>{text}</trace>")


def test_a_single_first_difference_leaves_no_acceleration_to_repeat():
    assert read_inkml("""<trace>0 0, '2 0, "* 0</trace>""").strokes[0]["X"].tolist() == [0, 2, 4]


def test_a_second_difference_needs_a_first():
    ink = read_inkml('<trace>0 0, 2 0, "1 0</trace>')
    assert (ink.strokes[0]["X"].tolist(), codes(ink.warnings)) == ([0, 2, 5], ["difference-order"])


def test_points_around_a_stray_element_are_all_read():
    ink = read_inkml("<trace>1 1,<note/> 2 2</trace>")
    assert (ink.strokes[0]["X"].tolist(), codes(ink.warnings)) == ([1, 2], ["unknown-element"])


@pytest.mark.parametrize(("text", "xs"), [("900 900, 2 2", [900, 902]), ("900 900, 902 902", [900, 902])])
def test_livescribe_is_read_as_differences_only_where_it_can_be(text, xs):
    assert read_inkml(f'<inkSource manufacturer="Livescribe"/><trace>{text}</trace>').strokes[0]["X"].tolist() == xs


def affine(matrix):
    return f'<mapping type="affine"><affine>{matrix}</affine></mapping>'


@pytest.mark.parametrize(
    ("mapping", "xy", "reported"),
    [
        (affine("2 3 5, 7 11 13"), [2 + 30 + 5, 7 + 110 + 13], False),
        (affine("2 3 5 7 11 13"), [37, 130], False),
        (affine("2 0 0 5, 0 3 0 7, 0 0 1 0"), [7, 37], False),
        (affine("2 0 0 5, 0 3 0 7, 0 0 9 0"), [7, 37], True),
        (affine("2 0 1 5, 0 3 0 7"), [1, 10], True),
        (affine("2 0 5, 0 3"), [1, 10], True),
        (affine("2, 3"), [1, 10], True),
        (affine("2 0 nan, 0 3 0"), [1, 10], True),
        (
            '<mapping type="identity"><bind source="X" target="Y"/><bind source="Y" target="X"/></mapping>',
            [10, 1],
            False,
        ),
    ],
)
def test_a_transform_is_applied_or_reported(mapping, xy, reported):
    ink = formatted(XYT, f"<context><canvasTransform>{mapping}</canvasTransform></context><trace>1 10 100</trace>")
    assert (ink.strokes[0].xy[0].tolist(), codes(ink.warnings)) == (xy, ["transform-ignored"] * reported)


def continued(channels, point, end):
    begin = f'<trace xml:id="a" continuation="begin" timeOffset="100" duration="20">{point}</trace>'
    return formatted(channels, f'{begin}<trace continuation="end" priorRef="#a" {end}>{point}</trace>')


def test_a_continued_stroke_lasts_until_the_end_of_its_last_part():
    (stroke,) = continued(XY, "1 1", 'timeOffset="130" duration="15"').strokes
    assert (len(stroke), stroke.start_time, stroke.duration) == (2, 100, 45)


@pytest.mark.parametrize("difference", ['timeOffset="130"', 'type="penUp"'])
def test_a_continuation_with_its_own_clock_or_kind_stands_alone(difference):
    ink = continued(XYT, "1 1 0", difference)
    assert (len(ink.strokes), codes(ink.warnings)) == (2, ["continuation"])


def test_an_absent_file_of_contexts_is_reported_but_absent_ink_is_refused(tmp_path):
    path = tmp_path / "a.inkml"
    path.write_bytes(inkml('<trace contextRef="../elsewhere/pen.inkml#c">1 1</trace>'))
    assert codes(inkformats.read(path).warnings) == ["dangling-reference"]
    path.write_bytes(inkml('<traceView traceDataRef="gone.inkml#t"/>'))
    with pytest.raises(InkError, match="is absent"):
        inkformats.read(path)


def test_a_view_of_a_continued_trace_has_only_that_traces_points():
    parts = '<trace xml:id="a">1 1</trace><trace xml:id="b" continuation="end" priorRef="#a">2 2</trace>'
    ink = read_inkml(f'{parts}<traceView traceDataRef="#b"/>', strict=True)
    assert points_of(ink, ink.nodes[0]) == [[[2, 2]]]


def test_a_star_repeats_the_change_between_two_first_differences():
    assert read_inkml("""<trace>0 0, '2 0, '5 0, "* 0</trace>""").strokes[0]["X"].tolist() == [0, 2, 7, 15]


def test_a_transform_onto_a_canvas_in_himetric():
    canvas = "<canvas><traceFormat>" + XY.replace("/>", ' units="himetric"/>') + "</traceFormat></canvas>"
    moved = f"<canvasTransform>{affine('200 300 500, 700 1100 1300')}</canvasTransform>"
    ink = read_inkml(f"<context>{canvas}{moved}</context><trace>1 10</trace>")
    assert ink.strokes[0].xy[0] == pytest.approx([2 + 30 + 5, 7 + 110 + 13])


@pytest.mark.parametrize(("unit", "stored"), [("sec", 2), ("msec", 2000), ("ns", 20_000_000)])
def test_other_spellings_of_time_and_the_kanji_engines_ticks(unit, stored):
    engine = '<definitions><timestamp xml:id="t">0</timestamp></definitions>'
    ink = formatted(f'{XY}<channel name="T" units="{unit}"/>', f"<trace>0 0 {stored}</trace>", engine)
    assert ink.strokes[0].t[0] == pytest.approx(2000)
