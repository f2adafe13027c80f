import json

import numpy as np
import pytest
from support import SAMPLES, corpus, errors, line, oval, real

import inkformats
from inkformats import Ink, InkError
from inkformats.recognition.kanji import Database
from inkformats.recognition.kanji.matchers import MATCHERS, Strokes
from inkformats.recognition.kanji.shapes import boxed, traced
from inkformats.synthetic.lettering import waver

DATABASE = Database.load(SAMPLES / "kanji.upx")
KANJIVG = """<svg xmlns="http://www.w3.org/2000/svg" xmlns:kvg="http://kanjivg.tagaini.net">
<g id="kvg:StrokePaths_0738b">
<g id="kvg:0738b" kvg:element="王"><g kvg:element="二" kvg:part="1"><path d="M10,10c10,0,20,0,30,0s20,20,30-.5"/></g>
<g kvg:element="十"><path d="M40 10 L40 90"/><path d="M20,50l40,0"/></g>
<g kvg:element="二" kvg:part="2"><path d="M5,90C30,90,60,90,80,90"/></g></g></g></svg>"""
KANJIDIC = """<kanjidic2><character><literal>王</literal>
<codepoint><cp_value cp_type="ucs">738b</cp_value></codepoint>
<radical><rad_value rad_type="classical">96</rad_value></radical>
<misc><stroke_count>4</stroke_count></misc>
<reading r_type="ja_on">オウ</reading>
<meaning>king</meaning><meaning m_lang="fr">roi</meaning></character></kanjidic2>"""


def drawn(text):
    rng = np.random.default_rng(0)
    return [waver(stroke.xy * (3, 3.4) + 70, 8, 3, 150, rng) for stroke in DATABASE[text].ink.strokes]


def faults(strokes, text):
    return [
        (each.kind, each.strokes or each.written) for each in DATABASE.check(Ink.from_arrays(strokes), text).findings
    ]


@pytest.mark.parametrize("matcher", MATCHERS)
def test_every_sample_character_is_recognised(matcher):
    texts = [each.text for each in DATABASE.characters]
    assert [DATABASE.recognize(Ink.from_arrays(drawn(text)), matcher=matcher)[0].text for text in texts] == texts


def test_scaling_does_not_distort():
    assert boxed(np.array([[0, 8 + 2j]])).tolist() == [[-0.5 - 0.125j, 0.5 + 0.125j]]


def test_straight_strokes_and_corners():
    strokes = Strokes.of(*traced(Ink.from_arrays([line((0, 0), (1, 0.2)), line((0, 0), (1, 0), (1, 1))])))
    assert strokes.is_straight.tolist() == [True, False]
    assert (strokes.corners[1, 0], strokes.corner_angles[1, 0]) == pytest.approx((1, np.pi / 2), abs=0.15)


def test_only_the_third_dimension_sees_pace():
    path, even = line((0, 0), (1, 0)), np.linspace(0, 1, 20)
    one, other = (Strokes.of(*traced(Ink.from_arrays([np.column_stack([path, 100 * t])]))) for t in (even, even**4))
    assert MATCHERS["dtw"](one, other)[0] == 0 < MATCHERS["dtw-time"](one, other)[0] - 0.02


def test_stroke_by_stroke():
    for count in range(3, 8):
        assert DATABASE.recognize(Ink.from_arrays(drawn("東")[:count]), unfinished=True)[0].text == "東"


def test_feedback_names_the_fault():
    east, bright = drawn("東"), drawn("明")
    assert faults(east, "U+6771") == faults(bright, "明") == []
    assert faults([east[n] for n in (1, 2, 3, 4, 0, 5, 6, 7)], "東") == [("order", [1])]
    assert faults([*east[:2], east[2][::-1], *east[3:]], "東") == [("reversed", [3])]
    assert faults(east[:3] + east[4:], "東") == [("missing", [4])]
    assert faults([*east, line((330, 90), (350, 120))], "東") == [("extra", [9])]
    assert faults([each + np.array([0, 130]) for each in bright[:4]] + bright[4:], "明") == [
        ("misplaced-radical", [1, 2, 3, 4])
    ]
    assert faults(bright[:4] + drawn("林")[4:], "明") == [("wrong-radical", [5, 6, 7, 8])]


def test_it_says_when_it_is_unsure():
    feedback = DATABASE.check(Ink.from_arrays([oval(n, n % 3, 4, 4) for n in range(8)]), "東")
    assert (feedback.verdict, feedback.findings) == ("unsure", [])
    with pytest.raises(InkError, match="has no '猫'"):
        DATABASE.check(Ink.from_arrays(drawn("東")), "猫")


def test_the_commands(cli, tmp_path):
    cli("kanji", "recognize", SAMPLES / "east.inkml", tmp_path / "a.upx")
    character = inkformats.read(tmp_path / "a.upx").nodes[0]
    assert character.text == "東" and not errors(tmp_path / "a.upx")
    assert [(each.text, each.stroke_indices) for each in character.children] == [
        ("木", [0, 3, 6, 7]),
        ("日", [1, 2, 4, 5]),
    ]
    report = json.loads(
        cli(
            "kanji", "check", SAMPLES / "east.inkml", "--expect", "東", "--json", "--picture", tmp_path / "a.svg"
        ).stdout
    )
    assert [(each["kind"], each["strokes"]) for each in report["findings"]] == [("reversed", [8]), ("order", [4, 6])]
    assert "drawn backwards" in (tmp_path / "a.svg").read_text()


def test_import(cli, tmp_path):
    (tmp_path / "0738b.svg").write_text(KANJIVG)
    (tmp_path / "dic.xml").write_text(KANJIDIC)
    cli("kanji", "import", tmp_path, tmp_path / "out/db.upx", "--kanjidic", tmp_path / "dic.xml")
    king = Database.load(tmp_path / "out/db.upx")["王"]
    assert king.radicals == (("二", (0, 3)), ("十", (1, 2)))
    assert king.lexicon == {"on": ["オウ"], "kun": [], "meanings": ["king"], "radical": 96, "stroke_count": 4}
    # The middle of the second curve, whose first control point mirrors the last: (40,10) (50,10) (60,30) (70,9.5).
    assert king.ink.strokes[0].xy[[12, 16]].tolist() == [[55, 17.44], [70, 9.5]]
    with pytest.raises(InkError, match="M, L, C and S"):
        inkformats.read(KANJIVG.replace("L40", "Q40").encode())


def test_the_kanji_engines_own_files():
    flower = Database.load(real("upx/kanjiteacher"))["花"]
    assert [len(each.strokes) for each in flower.radicals] == [3, 2, 2]


def test_real_references_and_samples():
    database = Database.load(corpus("kanji/kanjivg"))
    assert len(database) == 342 and database["東"].radicals == (("木", (0, 5, 6, 7)), ("日", (1, 2, 3, 4)))
    paths = sorted(corpus("kanji/tegaki-lab/train/japanese-native1/s1").iterdir())
    assert sum(database.recognize(inkformats.read(path))[0].text == chr(int(path.stem)) for path in paths) >= 48
    joined = database.check(inkformats.read(paths[0].with_name(f"{ord('防')}.xml")), "防")
    assert joined.verdict == "correct" and "1 and 2 run together" in joined.message


def test_feedback_draws_itself():
    feedback = DATABASE.check(Ink.from_arrays(drawn("木")[:3]), "木")
    assert feedback.picture().startswith(b"<svg") and b"Stroke 4 is missing." in feedback.picture()
    assert feedback.picture("png").startswith(b"\x89PNG")
    with pytest.raises(InkError, match="use svg or png"):
        feedback.picture("gif")
