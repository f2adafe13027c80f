import pytest
from support import codes, points_of, read_inkml

from inkformats import InkError

DRAFT_VIEWS = """
<trace xml:id="L1">911 912, 921 922, 931 932</trace>
<traceGroup xml:id="L2">
  <trace>111 112, 121 122</trace>
  <traceGroup><trace>221 212, 221 222</trace><trace>311 312, 321 322</trace></traceGroup>
  <trace>411 412, 421 422</trace>
  <traceGroup><traceGroup><trace>521 512, 521 522</trace><trace>611 612, 621 622</trace></traceGroup></traceGroup>
  <trace>711 712, 721 722</trace>
</traceGroup>
<traceView xml:id="L3">
  <traceView traceDataRef="#L1" from="2"/><traceView traceDataRef="#L2" from="2" to="4:1:1"/>
</traceView>
<traceView xml:id="L4" traceDataRef="#L3" from="1:2" to="2:1:2:1"/>"""
MM = '<channel name="X" units="mm"/><channel name="Y" units="mm"/>'


def test_the_drafts_views():
    ink = read_inkml(DRAFT_VIEWS)
    views = {node.id: points_of(ink, node) for node in ink.nodes}
    larry = [[[221, 212], [221, 222]], [[311, 312], [321, 322]]]
    assert views["L3"] == [[[921, 922], [931, 932]], *larry, [[411, 412], [421, 422]], [[521, 512], [521, 522]]]
    assert views["L4"] == [[[931, 932]], larry[0], [[311, 312]]]


def test_selecting_within_a_point_is_illegal():
    with pytest.raises(InkError, match="within a single point"):
        read_inkml(DRAFT_VIEWS + '<traceView traceDataRef="#L2" from="4:1:1:2:1"/>')


def test_a_zero_in_a_range_names_the_option():
    body = '<trace xml:id="a">1 1, 2 2, 3 3</trace><traceView traceDataRef="#a" from="0" to="1"/>'
    with pytest.raises(InkError, match="--zero-based"):
        read_inkml(body)
    ink = read_inkml(body, zero_based=True)
    assert points_of(ink, ink.nodes[0]) == [[[1, 1], [2, 2]]]


def test_the_drafts_timestamps():
    stamps = """<timestamp xml:id="a" time="1073026800000"/>
        <timestamp xml:id="b" timeOffset="600000" timestampRef="#a"/>
        <timestamp xml:id="c" timeString="2004-01-02T07:10:00Z"/>
        <timestamp xml:id="d" timeOffset="4320" timestampRef="#b"/>"""
    traces = "".join(f'<context timestampRef="#{name}"/><trace timeOffset="0">0 0</trace>' for name in "abcd")
    ink = read_inkml(f"<definitions>{stamps}</definitions>{traces}")
    assert [stroke.start_time - 1073026800000 for stroke in ink.strokes] == [0, 600000, 600000, 604320]


def test_time_counts_from_the_trace_unless_the_channel_names_a_timestamp():
    ink = read_inkml(f"""<timestamp xml:id="a" time="1000"/>
        <traceFormat>{MM}<channel name="T" units="s"/></traceFormat><trace timeOffset="50">0 0 0, 0 0 .5</trace>
        <traceFormat>{MM}<channel name="T" units="ms" respectTo="#a"/></traceFormat>
        <trace timeOffset="50">0 0 50</trace>""")
    assert [stroke.t.tolist() for stroke in ink.strokes] == [[1050, 1550], [1050]]


def test_contexts_inherit_stream_and_reset():
    ink = read_inkml(f"""<definitions>
        <brush xml:id="red"><brushProperty name="color" value="#FF0000"/></brush>
        <brush xml:id="wide" brushRef="#red"><brushProperty name="width" value="2"/></brush>
        <traceFormat xml:id="f">{MM}<channel name="F"/></traceFormat>
        <context xml:id="one" brushRef="#red" traceFormatRef="#f"/>
        <context xml:id="two" contextRef="#one" brushRef="#wide"/></definitions>
        <trace>0 0</trace>
        <traceGroup contextRef="#two"><trace>0 0 1</trace><trace brushRef="#red">0 0 1</trace></traceGroup>
        <context contextRef="#one"/><trace>0 0 1</trace>
        <context xml:id="snapshot"/><context brushRef=""/><trace>0 0 1</trace>
        <trace contextRef="#snapshot">0 0 1</trace>
        <trace contextRef="#DefaultContext">0 0</trace>""")
    assert [stroke.brush and stroke.brush.id for stroke in ink.strokes] == [
        None,
        "wide",
        "red",
        "red",
        None,
        "red",
        None,
    ]
    assert ["F" in stroke for stroke in ink.strokes] == [False, True, True, True, True, True, False]
    assert ink.strokes[1].brush.get("color").value == "#FF0000"
    assert ink.warnings == []


def test_units_resolution_and_orientation_give_upright_millimetres():
    ink = read_inkml("""<context><inkSource xml:id="s"><traceFormat>
        <channel name="X" units="in"/><channel name="Y" units="cm" orientation="-ve"/></traceFormat>
        <channelProperties><channelProperty channel="X" name="resolution" value="100" units="1/in"/>
        <channelProperty channel="Y" name="resolution" value="0.5" units="mm"/></channelProperties>
        </inkSource></context><trace>200 30</trace>""")
    assert ink.strokes[0].values.tolist() == [[200, 30]]
    assert ink.strokes[0].xy[0] == pytest.approx([50.8, -15])


@pytest.mark.parametrize("element", ["affine", "matrix"])
@pytest.mark.parametrize(("unit", "expected"), [("cm", [80, 230]), ("himetric", [0.08, 0.23])])
def test_a_canvas_transform_is_applied(element, unit, expected):
    canvas = f"<canvas><traceFormat>{MM.replace('mm', unit)}</traceFormat></canvas>"
    mapping = f'<mapping type="affine"><{element}>0 -1 10, 1 0 20,</{element}></mapping>'
    (stroke,) = read_inkml(
        f"<context>{canvas}<canvasTransform>{mapping}</canvasTransform></context><trace>3 2</trace>"
    ).strokes
    assert stroke.xy[0] == pytest.approx(expected)


def test_a_transform_that_cannot_be_applied_is_reported():
    transform = '<canvasTransform><mapping type="table"><table>1 2</table></mapping></canvasTransform>'
    assert codes(read_inkml(f"<context>{transform}</context><trace>3 2</trace>").warnings) == ["transform-ignored"]


def test_annotated_groups_become_nodes():
    ink = read_inkml("""<traceGroup><annotation type="truth">Hi there</annotation>
        <traceGroup><annotation type="style">cursive</annotation><annotation type="truth">Hi</annotation>
        <trace>0 0</trace></traceGroup><trace type="penUp">1 1</trace></traceGroup>""")
    assert [(node.text, node.stroke_indices) for node in ink.walk()] == [("Hi there", [0, 1]), ("Hi", [0])]
    assert [stroke.pen_down for stroke in ink.strokes] == [True, False]


def test_a_defined_trace_is_ink_only_when_something_refers_to_it():
    defined = '<definitions><trace xml:id="a">1 1</trace><trace xml:id="b">2 2</trace></definitions>'
    ink = read_inkml(f'{defined}<traceView traceDataRef="#b"/>')
    assert [stroke.id for stroke in ink.strokes] == ["b"]
    assert ">1 1<" in ink.kept["inkml"]["unknown"][0]
