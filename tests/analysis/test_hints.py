import json

import pytest
from support import SAMPLES, bounds, codes, line, millimetres, written

import inkformats
from inkformats import InkError
from inkformats.analysis import hints, layout
from inkformats.analysis.hints import Hint


def filled(strokes, *form):
    ink = layout.analyze(millimetres(*strokes), form)
    return ink, {field.name: field for field in hints.fields(ink)}


def test_the_papers_table_of_regions():
    web, digit = Hint("A", (0, 0, 10, 10), factoid="url"), Hint("B", (10, 0, 20, 10), factoid="digit")
    assert hints.load_form([web, digit]) == [web, digit]
    with pytest.raises(InkError, match="'A' and 'B' overlap"):
        hints.load_form([web, Hint("B", (9, 0, 20, 10))])
    assert hints.load_form([Hint("A", factoid="url"), digit])[1].factoid == "digit"
    inherits = hints.load_form([Hint("A", factoid="url", language="en"), Hint("B", (0, 0, 1, 1), language="de")])[1]
    assert (inherits.factoid, inherits.language) == ("url", "de")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('[[hints]]\nname = "a"\nfactoid = "zip"', "hint 1, factoid"),
        ('{"hints": [{"name": "a"}, {"name": "b"}]}', "only one"),
        ('{"hints": [{"name": "a", "pattern": "("}]}', "regular expression"),
        ("[[hints", "cannot read"),
        ('[[hints]]\nname = "a"\nregion = [5, 0, 1, 9]', "left, top"),
    ],
)
def test_bad_forms(tmp_path, text, cause):
    (tmp_path / "form").write_text(text)
    with pytest.raises(InkError, match=cause):
        hints.load_form(tmp_path / "form")


def test_a_word_that_spills_stays_whole_and_a_line_is_split():
    email, password = written("hotmail"), written("pass", bounds(written("hotmail"))[2] + 5)
    ink, fields = filled(email + password, Hint("email", (0, 10, 24, 25)), Hint("password", (24, 10, 70, 25)))
    assert bounds(email)[2] > 26
    assert fields["email"].stroke_indices == list(range(len(email)))
    assert sum(node.level == "line" for node in ink.walk()) == 2
    held = fields["password"].nodes[0]
    assert (
        held.level == "paragraph" and hints.hint_of(ink, held).name == hints.hint_of(ink, len(email)).name == "password"
    )
    assert {node.id: node for node in ink.walk()}[held.links[0].nodes[0]].attributes["hint"]["name"] == "password"


def test_four_fifths_of_the_strokes_are_enough():
    word = written("menace")
    strokes = [*word, line((bounds(word)[2] - 1, 17), (bounds(word)[2] - 1, 28))]
    _, fields = filled(strokes, Hint("a", (5, 16, 40, 21)))
    assert fields["a"].stroke_indices == list(range(7))


@pytest.mark.parametrize(
    ("settings", "lines"), [({}, [3]), ({"multiline": True}, [2, 1]), ({"single_word": True}, [1])]
)
def test_lines_merge_in_a_field(settings, lines):
    ink, _ = filled(
        written("one") + written("two", 80) + written("ten", 10, 32), Hint("a", (0, 10, 100, 40), **settings)
    )
    assert [len(node.children) for node in ink.walk() if node.level == "line"] == lines


def test_a_guide_that_is_followed_and_one_that_is_not():
    hint = Hint("a", (10, 12, 58, 22), guide=(6, 1))
    ink, _ = filled(
        [stroke for box, text in ((0, "4"), (1, "2"), (3, "7")) for stroke in written(text, 12.5 + 8 * box)], hint
    )
    assert [[each.stroke_indices for each in node.children] for node in ink.walk() if node.level == "word"] == [
        [[0, 1], [2]],
        [[3]],
    ]
    ink, _ = filled(written("common man"), hint)
    assert codes(ink.warnings) == ["guide-ignored"] and sum(node.level == "word" for node in ink.walk()) == 2


def test_the_sample_form(cli, tmp_path):
    arguments = "--form", SAMPLES / "form.toml", "--alternates", SAMPLES / "form-alternates.json", "--json"
    report = json.loads(cli("layout", SAMPLES / "form.json", tmp_path / "a.upx", *arguments).stdout)
    texts = [None, "third street", "12", "tea", "ann@post.org", "90210"]
    assert [field["text"] for field in report["fields"]] == texts
    stored = inkformats.read(tmp_path / "a.upx")
    assert [field.text for field in hints.fields(stored)] == texts
    assert layout.analyze(stored) == stored
