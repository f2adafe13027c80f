import json

import pytest
from support import errors

import inkformats
from inkformats import InkError


def item(x, **changes):
    points = {"X": [x, x + 1], "Y": [5, 6], "F": [0.1, 0.7], "T": [0, 16]}
    return {"type": "stroke", "id": str(x), "timestamp": "1970-01-02 00:00:00.250000"} | points | changes


def word(label, *items, first=None, **more):
    return {"label": label, "items": items, "first-char": first} | more


def read(**block):
    return inkformats.read(json.dumps({"type": "Text"} | block).encode())


def outline(ink):
    return [(node.level, node.text, node.stroke_indices) for node in ink.walk()]


def test_words_have_their_candidates_and_survive_upx(tmp_path):
    ink = read(label="cat a", words=[word("cat", item(1), candidates=["cot", "cat"]), word(" "), word("a", item(9))])
    assert outline(ink) == [("paragraph", "cat a", [0, 1]), ("word", "cat", [0]), ("word", "a", [1])]
    label, stroke = ink.nodes[0].children[0].label, ink.strokes[0]
    assert [each.text for each in label.alternates] == ["cat", "cot"] and label.by_machine
    assert (stroke.xy.tolist(), stroke.t.tolist()) == ([[1, 5], [2, 6]], [86_400_250, 86_400_266])
    assert stroke.context.has_scale and stroke["F"].tolist() == [0.1, 0.7]
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink and errors(tmp_path / "a.upx") == []


@pytest.mark.parametrize(("between", "lines"), [("\n", []), (" ", [{"first-char": 0}, {"first-char": 2}])])
def test_lines_come_from_breaks_or_from_the_list(between, lines):
    ink = read(words=[word("a", item(1), first=0), word(between, first=1), word("b", item(9), first=2)], lines=lines)
    assert outline(ink)[1:] == [("line", "a", [0]), ("word", "a", [0]), ("line", "b", [1]), ("word", "b", [1])]


def test_a_stroke_counts_once_wherever_it_is_repeated():
    piece = item(1, id="piece", X=[1], Y=[5], F=[0.1], T=[0])
    ink = read(chars=[{"word": 0, "items": [piece]}], words=[word("a", item(1))], items=[item(1)])
    assert [len(each) for each in ink.strokes] == [2]


def test_an_item_with_points_is_a_stroke_whatever_its_type():
    assert len(read(items=[item(1, type="Stroke"), item(3, type=None)]).strokes) == 2


def test_characters_give_a_word_its_strokes_where_it_has_none():
    assert outline(read(words=[word("a")], chars=[{"word": 0, "items": [item(1)]}]))[1] == ("word", "a", [0])


def test_nested_blocks_and_styles():
    spans = [{"first-item": 1, "last-item": 1, "style": "color: #ff0000ff; -myscript-pen-width: 0.5"}]
    formula = {"type": "Math", "label": "x", "expressions": [{"label": "x", "items": [item(5)]}]}
    ink = read(type="Raw Content", elements=[{"type": "Drawing", "items": [item(1), item(3)], "spans": spans}, formula])
    assert outline(ink) == [("drawing", None, [0, 1]), ("formula", "x", [2]), ("symbol", "x", [2])]
    assert ink.strokes[0].brush is None and ink.strokes[1].look()[:3] == ("#ff0000", 1, 0.5)


def test_pen_json_that_quotes_a_result_is_not_taken_for_it():
    export = {"strokes": [{"points": [[1, 2]]}], "result": {"type": "Text", "words": [], "id": "MainBlock"}}
    assert inkformats.read(json.dumps(export).encode()).format == "json"


@pytest.mark.parametrize(
    ("items", "message"), [((), "export.jiix.strokes"), ([item(1, Y=[5])], r"items\[0\] has 2 values of X but 1 of Y")]
)
def test_faults_are_named(items, message):
    with pytest.raises(InkError, match=message):
        read(words=[word("a", *items)])
