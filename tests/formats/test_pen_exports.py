import gzip
from importlib.metadata import EntryPoint

import pytest
from archives import NEO_MEMO, neo_page, neo_stroke, zipped
from support import SAMPLES, codes, errors, real

import inkformats
from inkformats import Ink, InkError
from inkformats.formats import Format, registry
from inkformats.geometry.sheet import Sheet


def test_neo_notes_with_a_voice_memo_and_junk(tmp_path):
    junk = [neo_stroke((0, 0), (0.1, 0), (0, 0.1)), neo_stroke((1e31, 5), (5, 5), (float("inf"), 5))]
    page = neo_page(neo_stroke((10, 20), (12, 24)), NEO_MEMO, *junk)
    ink = inkformats.read(zipped({"/Data/0002.page_store/page.data": page}))
    stroke = ink.strokes[0]
    assert (stroke.t.tolist(), stroke["F"].tolist(), stroke.brush.get("color").value) == (
        [1007, 1014],
        [0.5] * 2,
        "#102030",
    )
    assert (len(ink.strokes), codes(ink.warnings), ink.warnings[0].count) == (3, ["junk-stroke"], 2)
    inkformats.write(ink, tmp_path / "a.upx", lossless=True)
    assert Sheet.of(inkformats.read(tmp_path / "a.upx")).bounds / 2.371 == pytest.approx([10, 20, 12, 24])


def test_neo_notes_positions_may_be_fractions_of_the_page():
    ink = inkformats.read(zipped({"Data/0001.page_store/page.data": neo_page(neo_stroke(*[(0.5, 0.25)] * 4))}))
    assert ink.strokes[0].xy[0] / 2.371 == pytest.approx([57, 28.5])


def test_a_real_neo_notes_page_has_ink_in_four_corners():
    sheet = Sheet.of(inkformats.read(real("neonotes/corners-page.neonotes")))
    centre = (sheet.bounds[:2] + sheet.bounds[2:]) / 2
    assert len({tuple(first > centre) for first in sheet.firsts}) == 4


@pytest.mark.parametrize(("name", "label"), [("arrow01", "arrow"), ("D~01", "D"), ("305", "3")])
@pytest.mark.parametrize("wrap", ["{}", "<Stroke>{}</Stroke>"])
def test_gestures(name, label, wrap):
    points = wrap.format('<Point X="1" Y="2" T="9"/><Point X="3" Y="4" T="8"/>')
    ink = inkformats.read(f'<Gesture Name="{name}" Subject="2">{points}</Gesture>'.encode())
    assert (ink.nodes[0].text, ink.writers[0].id, ink.strokes[0].values.tolist()) == (
        label,
        "2",
        [[1, 2, 9], [3, 4, 8]],
    )


def test_tegaki():
    strokes = '<stroke><point x="1" y="2" timestamp="5"/></stroke><stroke><point y="4" x="3"/></stroke>'
    ink = inkformats.read(f"<character><utf8>二</utf8><strokes>{strokes}</strokes></character>".encode())
    assert (ink.nodes[0].text, [s.xy.tolist() for s in ink.strokes]) == ("二", [[[1, 2]], [[3, 4]]])
    assert (ink.strokes[0].t.tolist(), ink.strokes[1].t) == ([5], None)


@pytest.mark.parametrize("name", ["hello.unp", "hello.inkml", "hello.md", "hello.dots.json"])
def test_gzip_around_any_format(name):
    assert inkformats.read(gzip.compress((SAMPLES / name).read_bytes())) == inkformats.read(SAMPLES / name)


def test_a_gzipped_upx_finds_its_ink(tmp_path):
    inkformats.write(inkformats.read(SAMPLES / "hello.upx"), tmp_path / "a.upx.gz")
    assert errors(tmp_path / "a.upx.gz") == []


def test_another_package_adds_a_format(monkeypatch, tmp_path):
    dots = Format(
        "dot",
        (".dot",),
        lambda source: source.head.startswith(b"DOT"),
        lambda source: Ink.from_arrays([[source.data.split()[1:]]]),
        lambda ink, target: b"DOT %d %d" % tuple(ink.strokes[0].xy[0]),
    )
    monkeypatch.setattr(registry, "DOTS", dots, raising=False)
    entries = [EntryPoint(name, f"{registry.__name__}:{name}", registry.ENTRY_POINT) for name in ("DOTS", "BROKEN")]
    monkeypatch.setattr(registry, "entry_points", lambda group: entries)
    monkeypatch.setattr(registry, "_plug_ins", registry._plug_ins.__wrapped__)
    inkformats.write(inkformats.read(b"DOT 1 2"), tmp_path / "a.dot")
    assert (tmp_path / "a.dot").read_text() == "DOT 1 2"
    with pytest.raises(InkError, match="plug-in BROKEN did not load"):
        inkformats.read(b"???")
