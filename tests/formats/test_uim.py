import uuid

import numpy as np
import pytest
from support import codes, real
from wacom_files import (
    ask_wacom,
    assert_mutants_are_refused_or_kept,
    assert_splines_match,
    assert_survives_upx,
    floats,
    message,
    riff,
    zigzags,
)

import inkformats
from inkformats import Span

LINE, WORD = (uuid.UUID(f"0102030{last}-0506-0708-090a-0b0c0d0e0f10") for last in "12")
CHANNELS = [
    message(f1="x", f2="will://input/3.0/channel/X", f4=(1000,)),
    message(f1="y", f2="will://input/3.0/channel/Y", f4=(1000,)),
    message(f1="t", f2="will://input/3.0/channel/Timestamp", f4=(1000,)),
    message(f1="f", f2="will://input/3.0/channel/Pressure", f4=(1,), f6=1.0, f7=2),
]
SAMPLES = {"x": (5, 1, 1), "y": (9, -1, -1), "t": (0, 8, 8), "f": (25, 25, 25)}
DATA = [message(f1=name, f2=zigzags(*values)) for name, values in SAMPLES.items()]
INPUT = message(
    f1=message(f1=message(f1="c", f3="k"), f5=message(f1="k", f2=message(f2=CHANNELS))),
    f2=[message(f1="s", f2="c", f4=7000, f5=DATA), message(f1="air", f2="c", f3=1, f5=DATA)],
)
SPLINE = message(f1=zigzags(960, 0, 480, 480, 0, 0), f2=zigzags(0, 0, 960, 0, 0, 0), f8=zigzags(150, 0, 0, 0, 0, 50))
VIEW = [
    message(f2=b"root"),
    message(f1=1, f2=LINE.bytes_le),
    message(f1=2, f2=WORD.bytes_le),
    message(f1=3, f3=0, f4=message(f1=1, f2=3)),
]


def statements(*triples):
    return message(f1=[message(f1=f"uim:node/hwr/{node}", f2=says, f3=value) for node, says, value in triples])


FACTS = statements(
    (LINE, "@", "will:seg/0.3/TextLine"),
    (WORD, "@", "will:seg/0.3/WordOfStrokes"),
    (WORD, "hasAltContent-10", "irk"),
    (WORD, "hasAltContent-2", "Ink"),
    (WORD, "hasAltContent-0", "ink"),
    (WORD, "hasContent", "ink"),
)


def uim(stroke=b"", ink=b"", view=VIEW, strokes=1, coding=b"\1\0"):
    spline = message(f2=2 * 0x21, f6=SPLINE, f7=1, f15="s") + stroke
    chunks = [
        (b"INPT", INPUT),
        (b"INKD", message(f1=[spline] * strokes, f6=message(f1=2 * 0x10203080)) + ink),
        (b"KNWG", FACTS),
        (b"INKS", message(f3=[message(f1="ner", f2=view), message(f1="hwr", f2=view)])),
    ]
    return riff(b"UINK", (b"HEAD", b"\3\1\0\0" + (b"\3\1\0" + coding + bytes(3)) * len(chunks)), *chunks)


def uim_3_0():
    style = message(f1=message(f1=message(f1=96.0), f2=message(f1=1.0), f3=b"", f5=message(f1=1.0)))
    stroke = message(f4=floats(96, 96, 48), f5=floats(0, 0, 96), f20="s", f22=style)
    view = message(f1="will://views/3.0/HWR", f2=[message(f1="r"), message(f1=WORD.hex, f2=1), message(f2=2, f4=2)])
    facts = statements(
        (WORD, "http://www.w3.org/1999/02/22-rdf-syntax-ns#type", "will://segmentation/3.0/Word"),
        (WORD, "will://semantic/3.0/hasAlt", "irk"),
        (WORD, "will://semantic/3.0/is", "ink"),
    )
    return riff(b"UINK", (b"HEAD", b"\3\0\0"), (b"DATA", message(f1=INPUT, f2=message(f1=stroke), f5=view, f6=facts)))


def test_a_stroke_is_its_spline_with_the_samples_of_its_points(tmp_path):
    ink = inkformats.read(uim())
    (stroke,) = ink.strokes
    np.testing.assert_allclose(stroke.xy[1:4], [[25.4, 0], [38.1, 25.4], [50.8, 25.4]])
    assert stroke["W"].tolist() == [1.5] * 5 + [2]
    assert stroke.t.tolist() == [7000, 7000, 7008, 7016, 7016, 7016]
    assert (stroke["F"][:4] / stroke.context.channel("F").maximum).tolist() == [0.25, 0.25, 0.5, 0.75]
    assert (stroke.look().colour, stroke.look().opacity) == ("#102030", pytest.approx(128 / 255))
    assert stroke.kept["uim"]["sensor"]["channels"][0]["values"] == [5, 6, 7]
    assert [each["state"] for each in ink.kept["uim"]["sensors"]] == [1]
    assert_survives_upx(ink, tmp_path)


@pytest.mark.parametrize(
    ("fields", "times"),
    [({"f14": 1}, [8, 16, 16, 16, 16, 16]), ({"f16": b"\0\2\1"}, [0, 0, 16, 8, 8, 8])],
)
def test_offsets_and_mappings_choose_the_samples(fields, times):
    assert (inkformats.read(uim(message(**fields))).strokes[0].t - 7000).tolist() == times


def test_missing_samples_give_no_time():
    ink = inkformats.read(uim(message(f15="gone")))
    assert ink.strokes[0].t is None and codes(ink.warnings) == ["missing-value"]


def test_words_and_lines_come_once_with_alternates_in_order():
    ink = inkformats.read(uim())
    assert [node.level for node in ink.walk()] == ["view", "group", "group", "line", "word"]
    (word,) = ink.nodes[1].children
    assert [each.text for each in word.label.alternates] == ["ink", "Ink", "irk"] and word.label.by_machine
    assert word.spans == (Span(0, 1, 4),) and ink.nodes[1].text == ink.text == "ink"


@pytest.mark.parametrize(
    ("fields", "first"), [({"f2": 2.0}, [50.8, 0]), ({"f3": message(f2=-1.0, f4=48.0, f5=1.0)}, [12.7, 25.4])]
)
def test_the_model_is_scaled_or_transformed(tmp_path, fields, first):
    ink = inkformats.read(uim(ink=message(**fields)))
    np.testing.assert_allclose(ink.strokes[0].xy[0], first)
    assert_survives_upx(ink, tmp_path)


def test_an_eraser():
    assert inkformats.read(uim(message(f12="will://rasterization/3.0/blend-mode/DestinationOut"))).strokes[0].is_eraser


def test_with_no_splines_the_samples_are_the_strokes(tmp_path):
    ink = inkformats.read(uim(strokes=0))
    np.testing.assert_allclose(ink.strokes[0].xy, [[5, 9], [6, 8], [7, 7]])
    assert [stroke.pen_down for stroke in ink.strokes] == [True, False]
    assert_survives_upx(ink, tmp_path)


def test_version_3_0(tmp_path):
    ink = inkformats.read(uim_3_0())
    (stroke,), (word,) = ink.strokes, ink.nodes
    np.testing.assert_allclose(stroke.xy[1:], [[25.4, 0], [12.7, 25.4]])
    assert (stroke.look().colour, stroke.look().width, stroke.t.tolist()) == ("#ff0000", 25.4, [7000, 7000, 7008])
    assert (word.level, word.stroke_indices) == ("word", [0])
    assert [each.text for each in word.label.alternates] == ["ink", "irk"]
    assert_survives_upx(ink, tmp_path)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (uim()[:200], "cut short"),
        (riff(b"UINK", (b"HEAD", b"\4\0\0")), "version 4.0.0"),
        (uim(coding=b"\1\2"), "uncompressed"),
        (uim(message(f9=3)), "stroke 0 names brush 3"),
        (uim(view=[VIEW[0], VIEW[2]]), "no parent"),
        (uim(view=[VIEW[0], message(f1=1, f3=1)]), "names stroke 1"),
    ],
    ids=range(6),
)
def test_damage_is_named(data, cause):
    with pytest.raises(inkformats.InkError, match=cause):
        inkformats.read(data)


@pytest.mark.parametrize("data", [uim(), uim(strokes=0), uim_3_0()], ids=["3.1", "samples", "3.0"])
def test_mutants(tmp_path, data):
    assert_mutants_are_refused_or_kept(data, tmp_path)


COUNTS = {
    "3.1-math-structures": (50, 1137),
    "3.1-ink": (4, 888),
    "3.0-2_Digital_Ink_is_processable_1": (177, 3672),
    "3.1-1_Value_of_Ink": (471, 10544),
    "3.1-2_Digital_Ink_is_processable": (178, 3676),
    "3.1-6_Different_Input_Providers": (16, 1136),
}


@pytest.mark.parametrize("name", COUNTS)
def test_real_files(tmp_path, name):
    ink = inkformats.read(real(f"apps/uim/{name}.uim"))
    assert (len(ink.strokes), sum(map(len, ink.strokes))) == COUNTS[name] and ink.warnings == []
    assert_survives_upx(ink, tmp_path)


@pytest.mark.parametrize("name", COUNTS)
def test_wacoms_library_agrees(name):
    path = real(f"apps/uim/{name}.uim")
    ink, splines = inkformats.read(path), ask_wacom("strokes", path)
    assert_splines_match(ink, splines)
    for stroke, theirs in zip(ink.strokes, splines, strict=True):
        # It adds up seconds as floats, and so drifts.
        np.testing.assert_allclose(stroke.t / 1000, theirs["TIMESTAMP"], rtol=0, atol=1e-4)
        for ours, kind in {"F": "PRESSURE", "OA": "AZIMUTH", "OE": "ALTITUDE", "radiusX": "RADIUS_X"}.items():
            assert (ours in stroke) == (kind in theirs)
            if ours in stroke:
                values = stroke[ours] / stroke.context.channel(ours).resolution
                np.testing.assert_allclose(values, theirs[kind], atol=1e-9)
