"""Hover and the paths of erasers are kept, and are ink in no output."""

import io
import json
from dataclasses import replace

import numpy as np
import pytest

import inkformats
from inkformats import Corpus, Ink, Node, Span, Stroke
from inkformats.model.context import Brush, Channel, Context, Property
from inkformats.model.hover import split_at_hover
from inkformats.model.review import CLEANUP
from inkformats.model.tree import Link

MM = (Channel("X", unit="mm"), Channel("Y", unit="mm"))
TWO_BARS = b"""<ink xmlns="http://www.w3.org/2003/InkML"><context><traceFormat><channel name="X" units="mm"/>
<channel name="Y" units="mm"/><channel name="S" type="boolean"/></traceFormat></context>
<trace>1 1 T, 1 9 T, 40 40 F, 50 50 F, 7 1 T, 7 9 T</trace></ink>"""


def switched(*switches, intermittent=False):
    context = Context((*MM, Channel("S", "boolean", intermittent=intermittent)))
    return Ink(tuple(Stroke(np.array([(n, n, s) for n, s in enumerate(each)], float), context) for each in switches))


def with_eraser():
    ink = Ink.from_arrays([[(1, 1), (1, 9)], [(40, 40), (50, 50)], [(7, 1), (7, 9)]], unit="mm")
    eraser = replace(ink.strokes[1], brush=Brush((Property("tool", "eraser"),)))
    return replace(ink, strokes=(ink.strokes[0], eraser, ink.strokes[2]))


def test_a_trace_is_cut_where_its_tip_switch_changes():
    ink = inkformats.read(TWO_BARS, strict=True)
    assert [(each.pen_down, each["X"].tolist()) for each in ink.strokes] == [
        (True, [1, 1]),
        (False, [40, 50]),
        (True, [7, 7]),
    ]
    assert [each.code for each in ink.warnings] == ["hover"]


def test_spans_and_links_follow_their_points():
    node = Node("word", spans=(Span(0, 1, 4), Span(1, 1)), links=(Link("marks", (0, 1)),))
    ink, _ = split_at_hover(replace(switched([1, 1, 0, 1, 1], [1, 1]), nodes=(node,)))
    assert ink.nodes[0].spans == (Span(0, 1), Span(1), Span(2, 0, 1), Span(3, 1))
    assert ink.nodes[0].links[0].strokes == (0, 1, 2, 3)


@pytest.mark.parametrize(
    ("ink", "down"),
    [
        (switched([0, 0], [0, 0]), [True, True]),
        (switched([1, 1], [np.nan, np.nan]), [True, True]),
        (switched([1, 1], [0, 0], intermittent=True), [True, True]),
        (switched([1, 1], [0, 0]), [True, False]),
        (switched([1, np.nan, 0, np.nan]), [True, False]),
        (switched([1, 0, 2.5]), [True]),
        (replace(switched([1, 0]), attributes={CLEANUP: {}}), [True]),
    ],
)
def test_only_a_recorded_switch_lifts_the_pen(ink, down):
    assert [each.pen_down for each in split_at_hover(ink)[0].strokes] == down


def test_a_upx_file_over_an_uncut_trace_opens_and_saves_again(tmp_path):
    inkformats.write(replace(switched([1, 0, 1]), nodes=(Node("word", spans=(Span(0),)),)), tmp_path / "a.upx")
    ink = inkformats.read(tmp_path / "a.upx")
    assert [each.code for each in ink.warnings] == ["hover"] and ink.nodes[0].stroke_indices == [0, 1, 2]
    inkformats.write(ink, tmp_path / "a.upx")
    again = inkformats.read(tmp_path / "a.upx")
    assert not again.warnings and [each.pen_down for each in again.strokes] == [True, False, True]


@pytest.mark.parametrize("make", [lambda: inkformats.read(TWO_BARS), with_eraser])
class TestNoOutputHasItAsInk:
    @pytest.mark.parametrize("name", ["a.json", "a.unp", "a.inkml"])
    def test_files(self, make, name, tmp_path):
        inkformats.convert(make(), tmp_path / name, verify=True)
        back = inkformats.read(tmp_path / name).strokes
        assert [round(each.xy[0, 0]) for each in back if each.pen_down and not each.is_eraser] == [1, 7]

    def test_myscript_and_batches(self, make):
        inkformats.write(make(), output := io.BytesIO(), "myscript")
        assert len(json.loads(output.getvalue())["strokeGroups"][0]["strokes"]) == 2
        assert Corpus.collate([make()])["points"][0, :, 0].tolist() == [0, 0, 6, 6]

    def test_parquet(self, make, tmp_path):
        parquet = pytest.importorskip("pyarrow.parquet")
        inkformats.write(make(), tmp_path / "a.parquet")
        assert parquet.read_table(tmp_path / "a.parquet")["pen_down"].to_pylist() == [[True, False, True]]
        assert inkformats.read(tmp_path / "a.parquet").strokes == make().strokes
