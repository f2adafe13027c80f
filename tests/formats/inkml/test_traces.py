from decimal import Decimal
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import codes, read_inkml

import inkformats
from inkformats import Ink, InkError
from inkformats.formats.inkml import trace_bulk, trace_grammar
from inkformats.model import Channel


def with_optional(*channels):
    regular = '<channel name="X"/><channel name="Y"/>'
    return f"<traceFormat>{regular}<intermittentChannels>{''.join(channels)}</intermittentChannels></traceFormat>"


def test_the_drafts_worked_trace():
    buttons = with_optional(*(f'<channel name="B{n}" type="boolean" default="F"/>' for n in (1, 2)))
    text = """1125 18432,'23'43,"7"-8,3-5,7 -3,6 2,6 8,3 6 T,2 4*T,3 6,3-6 F F"""
    (stroke,) = read_inkml(f"{buttons}<trace>{text}</trace>").strokes
    assert stroke["X"].tolist() == [1125, 1148, 1178, 1211, 1251, 1297, 1349, 1404, 1461, 1521, 1584]
    assert stroke["Y"].tolist() == [18432, 18475, 18510, 18540, 18567, 18596, 18633, 18676, 18723, 18776, 18823]
    assert stroke["B1"].tolist() == [0] * 7 + [1, 1, 1, 0]
    assert stroke["B2"].tolist() == [0] * 8 + [1, 1, 0]


def test_the_drafts_trace_with_unknown_values():
    channels = with_optional('<channel name="F"/>', '<channel name="B1" type="boolean"/>')
    (stroke,) = read_inkml(f"{channels}<trace> 11 12 9, 21 22 ? T, 31 32, 41 42 5, 51 52 ? F</trace>").strokes
    np.testing.assert_array_equal(stroke["F"], [9, np.nan, 9, 5, np.nan])
    assert stroke["B1"].tolist() == [0, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("0.923.45", [[0.923, 0.45]]),
        ("1e2-2.5E-1,", [[100, -0.25]]),
        ("#1F #A,'#10 '-#2", [[31, 10], [47, 8]]),
        ("1 2,* 3", [[1, 2], [1, 3]]),
        ("0 0,'1'2,* *", [[0, 0], [1, 2], [2, 4]]),
        ("0 0,'1'1,\"1\"2,* *", [[0, 0], [1, 1], [3, 4], [6, 9]]),
        ("5 5,'1 9,1 9,!0 9", [[5, 5], [6, 9], [7, 9], [0, 9]]),
        ("\n 1. .5 ,\r\n 0.30000000000000004 2 \n", [[1, 0.5], [0.30000000000000004, 2]]),
    ],
)
def test_the_grammar(text, points):
    assert read_inkml(f"<trace>{text}</trace>").strokes[0].values.tolist() == points


@pytest.mark.parametrize(
    "text", ["1 2,,3 4", "1 2, 3", "1 2, 3 4 5 6", "'1 2", "* 1", "1 x", "1 1e999", "1 2;3 4", "1 ."]
)
def test_bad_traces_are_refused_with_their_line(text):
    with pytest.raises(InkError, match=r"^<bytes>:3: "):
        read_inkml(f"<trace>0 0</trace>\n\n<trace>{text}</trace>")


@pytest.mark.parametrize("step", [".1", "1e-1"])
def test_decimal_differences_do_not_drift(step):
    (stroke,) = read_inkml(f"<trace>0 1219149343.584,'{step}'{step}{f',{step} {step}' * 4999}</trace>").strokes
    expected = accumulate([Decimal("1219149343.584")] + [Decimal("0.1")] * 5000)
    assert stroke["Y"].tolist() == [float(each) for each in expected]
    assert stroke["X"][-1] == 500


TABLE_1_1 = """<definitions><timestamp xml:id="ts001" time="1265122414000"/></definitions>
<traceFormat><channel name="X"/><channel name="Y"/><channel name="T" units="ms" respectTo="#ts001"/></traceFormat>
<trace>45 76 0, 3 5 100, 4 -8 200, 4 -5 300, 9 -2 400</trace>"""


def test_unprefixed_differences_give_the_kanji_engines_table():
    (stroke,) = read_inkml(TABLE_1_1, unprefixed_differences=True).strokes
    assert stroke.xy.tolist() == [[45, 76], [48, 81], [52, 73], [56, 68], [65, 66]]
    assert stroke.t.tolist() == [1265122414000 + 100 * n for n in range(5)]


def test_ink_that_looks_like_unprefixed_differences_names_the_option():
    (warning,) = read_inkml(TABLE_1_1).warnings
    assert warning.code == "ambiguous-differences" and "--unprefixed-differences" in warning.message
    assert read_inkml(TABLE_1_1, unprefixed_differences=False).warnings == []


def test_rounding_is_never_silent():
    assert codes(read_inkml("<trace>634074062140000001 0</trace>").warnings) == ["precision"]


@pytest.mark.parametrize(
    ("coding", "text"),
    [
        ("explicit", "10 0.5,12 0.75,15 -1,19 -1"),
        ("first", "10 0.5,'2 '0.25,3 -1.75,4 0"),
        ("second", "10 0.5,'2 '0.25,\"1 \"-2,1 1.75"),
    ],
)
def test_the_writers_codings(tmp_path, coding, text):
    ink = Ink.from_arrays([[(10, 0.5), (12, 0.75), (15, -1), (19, -1)]])
    inkformats.write(ink, tmp_path / "a.inkml", coding=coding)
    assert f">{text}</trace>" in (tmp_path / "a.inkml").read_text()


decimals = st.from_regex(r"-?([0-9]{1,11}(\.[0-9]{0,6})?|\.[0-9]{1,4})", fullmatch=True)


@st.composite
def plain_traces(draw):
    prefixes = draw(st.sampled_from([[], ["", "'"], ["", "'", '"']]))
    texts = []
    for rows in draw(st.lists(st.lists(st.tuples(decimals, decimals), min_size=1, max_size=5), min_size=1, max_size=3)):
        marks = prefixes + [""] * len(rows)
        text = ",".join(
            f"{m}{x}{draw(st.sampled_from([' ', '']))}{m}{y}" for m, (x, y) in zip(marks, rows, strict=False)
        )
        cut = draw(st.integers(0, len(text)))
        texts.append(
            text[:cut] + draw(st.sampled_from(["", "", "", "", " ", ".", "-", "'", '"', ",", ";"])) + text[cut:]
        )
    return texts


@settings(max_examples=400)
@given(plain_traces())
@example(["1 2,'3'4,\"5\"6", "7 8"])
def test_the_fast_path_agrees_with_the_grammar(texts):
    if (decoded := trace_bulk.decode(texts, 2)) is not None:
        channels = [Channel("X"), Channel("Y")]
        general = [trace_grammar.evaluate(trace_grammar.tokenize(text), channels, False, print) for text in texts]
        assert decoded[0].tolist() == np.concatenate(general).tolist()
        assert decoded[1] == list(accumulate(map(len, general)))


def test_the_fast_path_takes_floats_printed_in_full():
    values, stops = trace_bulk.decode(["\n861.6764110808676 26.786206896551732, -0.30000000000000004 2\n"], 2)
    assert (values.tolist(), stops) == ([[861.6764110808676, 26.786206896551732], [-0.30000000000000004, 2]], [2])


@pytest.mark.parametrize("rest", [" 1, 2", " 1 2", " 1-2", " 1,'2'3", " 1,", " 9007199254740993", " 0." + "1" * 1001])
def test_the_fast_path_leaves_other_long_numbers_to_the_grammar(rest):
    assert trace_bulk.decode(["0.30000000000000004" + rest], 2) is None


@pytest.mark.parametrize("space", ["", " ", "\n  "])
def test_the_fast_path_counts_the_values_of_each_point(space):
    values, stops = trace_bulk.decode([f"1 2.5{space},3 4{space}", "5 .5"], 2)
    assert (values.tolist(), stops) == ([[1, 2.5], [3, 4], [5, 0.5]], [2, 3])
    assert trace_bulk.decode([f"1 2 3{space},4"], 2) is None
    assert trace_bulk.decode([f"1{space},2 3 4"], 2) is None


def test_the_fast_path_takes_compact_second_differences():
    values, stops = trace_bulk.decode(["1.5 2,'-.25'-.5,\"1\"2,0-1", "7 8"], 2)
    assert (values.tolist(), stops) == ([[1.5, 2], [1.25, 1.5], [2, 3], [2.75, 3.5], [7, 8]], [4, 5])
