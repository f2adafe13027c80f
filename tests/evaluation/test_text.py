import json
from dataclasses import replace

import numpy as np
import pytest
from support import SAMPLES, millimetres, written

import inkformats
from inkformats import InkError, Label, LabelSource, Node, Span, evaluation

PERSON, READER = LabelSource("a person", "human"), LabelSource("reader", "machine")
STROKES = written("order ten pens")


def true(text):
    return Label.of(text, "truth", PERSON)


def read(text, source=READER):
    return Label.of(text, "recognition", source)


def node(level, labels, *parts):
    labels = (labels,) if isinstance(labels, Label) else tuple(labels)
    children = tuple(part for part in parts if isinstance(part, Node))
    return Node(level, labels, children, tuple(Span(part) for part in parts if isinstance(part, int)))


def line(labels, *parts):
    return node("line", labels, *parts)


def word(labels, *parts):
    return node("word", labels, *parts)


def ink(*nodes):
    return replace(millimetres(*STROKES), nodes=nodes)


def score(truth, predicted=None):
    return evaluation.evaluate(truth, predicted, text=True).as_dict()


def errors(result, part=None):
    """With spaces, spaces aside, and in words."""
    return [(rate[part] if part else rate)["errors"] for rate in result["error_rates"].values()]


def lengths(result):
    return [rate["of"] for rate in result["error_rates"].values()]


def warned(result, words):
    return any(words in warning for warning in result["warnings"])


def test_figures_worked_out_on_paper():
    truth = ink(line(true("The red pen"), 0, 1, 2), line(true("the end"), 3, 4))
    result = score(truth, ink(line(read("the redpen"), 0, 1, 2), line(read("x 2"), 7)))
    # T for t and a lost space; "the end" unread; "x 2" inserted.
    assert errors(result) == [2 + 7 + 3, 1 + 6 + 2, 3 + 2 + 2]
    assert lengths(result) == [18, 15, 5]
    assert errors(result, "unread") == [7, 6, 2]
    assert errors(result, "outside_truth") == [3, 2, 2]
    assert errors(result, "inside_truth") == [9, 7, 5]
    assert result["error_rates"]["characters"]["value"] == pytest.approx(12 / 18)
    assert [result["words_found"][key]["value"] for key in ("precision", "recall", "f1")] == [1 / 4, 1 / 5, 2 / 9]
    assert result["warnings"] == []


def groupings(label):
    a, b, c = word(label("one"), 0), word(label("two"), 2), word(label("six"), 4)
    return [
        [line(label("one two six"), 0, 2, 4)],
        [line(label("one two six"), a, b, c)],
        [line((), a, b, c)],
        [c, a, b],
        [line(label("six"), 4), line(label("one two"), 0, 2)],
        [line(label("six"), c), line(label("one"), a), line(label("two"), b)],
        [node("paragraph", label("one two\nsix"), a, b, c)],
        [line(label("one two six"), 0, 2, 4), a, b, c],
        [line(label("one two"), 0, 2, line(label("six"), 4))],
    ]


@pytest.mark.parametrize("truth", groupings(true))
def test_right_text_costs_nothing_however_it_is_grouped(truth):
    for predicted in groupings(read):
        result = score(ink(*truth), ink(*predicted))
        assert (errors(result), lengths(result)[1:]) == ([0, 0, 0], [9, 3]), predicted


def test_columns_read_as_rows_cost_nothing():
    def lines(label, *groups):
        return ink(*(line((), *(word(label("abcd"[i]), i) for i in group)) for group in groups))

    assert errors(score(lines(true, (0, 1), (2, 3)), lines(read, (0, 2), (1, 3)))) == [0, 0, 0]


def test_the_right_text_on_the_wrong_line_is_wrong_but_its_words_are_found():
    result = score(ink(line(true("ab"), 0), line(true("cd"), 1)), ink(line(read("cd"), 0), line(read("ab"), 1)))
    assert errors(result) == [4, 4, 2]
    assert result["words_found"]["f1"]["value"] == 1


def test_a_line_split_inside_a_word_costs_nothing_but_a_space_inside_it_does():
    truth = ink(line(true("into"), word(true("into"), 0, 2)))
    assert errors(score(truth, ink(line(read("in"), 0), line(read("to"), 2)))) == [0, 0, 0]
    assert errors(score(truth, ink(line((), word(read("in"), 0), word(read("to"), 2))))) == [1, 0, 2]


def test_iamondo_s_bullets_and_punctuation():
    words = node("Symbol", (), 0), node("Word", true("Yes"), 1), node("Word", true(","), 2), node("Word", true("é"), 3)
    truth = ink(node("Textline", true("<Symbol/> Yes , é "), *words), node("Structure", true("box"), 5))
    predicted = ink(line(read("- Yes, e\u0301"), word(read("-"), 0), word(read("Yes,"), 1, 2), word(read("é"), 3)))
    result = score(truth, predicted)
    assert lengths(result) == [6, 5, 2]
    assert errors(result) == errors(result, "outside_truth") == [2, 1, 1]


def test_a_formula_is_its_latex():
    truth = ink(node("expression", true("$x + 2$"), node("symbol", true("x"), 0), node("symbol", true("2"), 1)))
    result = score(truth, ink(node("formula", read("x+z"), 0, 1)))
    assert errors(result)[1] == 1
    assert warned(result, "formulas")


def test_text_with_no_strokes_stands_for_the_rest_of_the_page():
    result = score(ink(line(true("ab"), 0), line(true("cd"), 1)), ink(line(read("ab")), line(read("cx"))))
    assert errors(result) == [1, 1, 1]
    assert warned(result, "names no strokes")


def test_a_file_with_both_is_scored_by_the_machine_s_labels():
    both = ink(line([true("cat"), read("cot")], 0), line(true("dog"), 1))
    assert errors(score(both)) == errors(score(both, both)) == [4, 4, 2]


def test_a_copy_of_the_truth_among_predictions_is_unread():
    truth = ink(line(true("cat"), 0))
    result = score([truth, truth], [ink(line(read("cat"), 0)), truth])
    assert errors(result) == errors(result, "unread") == [3, 3, 1]
    assert warned(result, "on 1 of 2 pages the file has no recogniser's text")


def test_two_people_are_compared_and_a_copy_is_noticed():
    truth = ink(line(true("cat"), 0))
    result = score(truth, ink(line(true("cart"), 0)))
    assert (errors(result), result["warnings"]) == ([1, 1, 1], [])
    assert warned(score(truth, truth), "copy of the truth")


def test_the_last_of_several_recognisers_is_scored():
    result = score(ink(line([true("cat"), read("dog", LabelSource("older", "machine")), read("cot")], 0)))
    assert (errors(result)[0], result["recognizers"]) == (1, ["reader"])
    assert warned(result, "not that of older")


def test_a_guess_is_no_truth_until_it_is_confirmed():
    guess = line(read("cat"), 0)
    with pytest.raises(InkError, match="recogniser's guess"):
        score(ink(guess), ink(guess))
    assert warned(score(ink(replace(guess, attributes={"confirmed": True})), ink(guess)), "confirmed")
    assert warned(score(SAMPLES / "hello.page.json", SAMPLES / "hello.upx"), "pen app's transcript")


def test_pages_are_scored_apart():
    pages = [node("page", (), line([true(a), read(b)], i)) for i, (a, b) in enumerate([("ab", "ab"), ("cd", "ab")])]
    result = score(replace(millimetres(*STROKES[:2]), nodes=tuple(pages)))
    assert [(each["page"][-6:], each["errors"], each["of"]) for each in result["worst_pages"]] == [("page 2", 2, 2)]
    assert result["error_rates"]["words"]["interval"] == [0, 1]


def jiix(path, strokes, words):
    def item(index):
        x, y = np.round(strokes[index][:, :2] * 0.26 + 40, 2).T.tolist()
        return {"type": "stroke", "id": str(index), "X": x, "Y": y}

    entries = [{"label": text, "items": [item(index) for index in indices]} for text, indices in words]
    path.write_text(json.dumps({"type": "Text", "label": " ".join(text for text, _ in words), "words": entries}))
    return path


@pytest.mark.parametrize("count", [len(STROKES), 7])
def test_jiix_may_reorder_rescale_round_and_omit_strokes(tmp_path, count):
    truth = ink(line(true("order"), 0, 1, 2, 5), line(true("ten"), 3, 4, *range(6, len(STROKES))))
    result = score(
        truth, jiix(tmp_path / "a.jiix", STROKES, [("tin", [4, 3, *range(6, count)]), ("order", [5, 0, 1, 2])])
    )
    assert (errors(result), result["recognizers"]) == ([1, 1, 1], ["MyScript"])
    assert warned(result, "lacks some strokes") == (count == 7)


def test_other_ink_is_refused(tmp_path):
    other = jiix(tmp_path / "a.jiix", written("buy six maps"), [("buy", range(8))])
    with pytest.raises(InkError, match="not the same ink"):
        score(ink(line(true("order"), 0)), other)


def test_the_command_on_folders_keeps_text_as_text(cli, tmp_path):
    for name, text in (("a", "<b>[red]x"), ("b", "cat")):
        inkformats.write(ink(line([true("cat"), read(text)], 0)), tmp_path / f"{name}.upx")
    shown = cli("eval", "--text", tmp_path, "--html", tmp_path / "report.html").stdout
    assert "9 of 6" in shown
    assert "<td>cat</td><td>&lt;b&gt;[red]x</td>" in (tmp_path / "report.html").read_text()
    assert json.loads(cli("eval", "--text", tmp_path, "--json").stdout) == score(tmp_path)


def test_what_cannot_be_scored_is_refused(cli):
    truth = SAMPLES / "note-truth.upx"
    with pytest.raises(InkError, match="inkformats transcribe"):
        score(truth)
    with pytest.raises(InkError, match="the truth has no text"):
        score(SAMPLES / "note.json", truth)
    with pytest.raises(InkError, match="no levels"):
        evaluation.evaluate(truth, text=True, levels=["word"])
    assert "--text goes with none" in cli("eval", truth, "--text", "--level", "word", status=2).output
