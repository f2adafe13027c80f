"""The scores of words and lines, against counts worked out by hand."""

from dataclasses import replace

from inkformats import Ink, Node, Span
from inkformats.evaluation import evaluate

OURS = {"madeBy": "inkformats layout"}


def group(level, *strokes, **attributes):
    return Node(level, spans=tuple(map(Span, strokes)), attributes=attributes)


def ink(*nodes, strokes=8):
    return replace(Ink.from_arrays([[(n, 0), (n, 5)] for n in range(strokes)], unit="mm"), nodes=nodes)


def score(truth, predicted, levels=("word",), **options):
    return evaluate(truth, predicted, levels=levels, **options).as_dict()


def counts(result, level="word"):
    figures = result["levels"][level]
    return figures["true_positives"], figures["false_positives"], figures["false_negatives"]


def test_a_group_is_right_only_with_exactly_the_true_strokes():
    truth = ink(group("Word", 0, 1), group("Word", 2, 3, 4), group("Word"), group("Textline", 0, 1, 2, 3, 4))
    predicted = ink(group("word", 0, 1), group("word", 2, 3), group("word", 4, 5), group("line", 0, 1, 2, 3, 4))
    result = score(truth, predicted, ["word", "line", "paragraph"])
    assert (counts(result), counts(result, "line")) == ((1, 2, 1), (1, 0, 0))
    assert result["levels"]["word"]["f1"]["value"] == 2 / 5
    assert [(" page " in each["page"], each["wrong_strokes"]) for each in result["worst_pages"]] == [(False, 4)]
    assert result["warnings"] == ["the truth has no node of the level paragraph"]


def test_in_a_file_with_two_layouts_ours_is_the_prediction():
    both = ink(group("word", 0, 1), group("word", 0, **OURS), group("word", 1, **OURS))
    result = score(both, both)
    assert (counts(result), result["warnings"]) == ((0, 2, 1), [])


def test_our_own_layout_is_doubtful_truth_until_it_is_confirmed():
    guessed, confirmed = (ink(group("word", 0, **OURS, confirmed=each), group("line", 0)) for each in (False, True))
    assert score(guessed, guessed, ["word", "line"])["warnings"] == [
        "the truth of 1 of 1 pages is unreviewed machine output"
    ]
    assert score(confirmed, confirmed)["warnings"] == []


def test_text_only_leaves_out_the_strokes_that_are_not_text():
    truth, predicted = ink(group("word", 0, 1), group("drawing", 2)), ink(group("word", 0, 1, 2))
    assert counts(score(truth, predicted, mapping={"drawing": "other"})) == (0, 1, 1)
    assert counts(score(truth, predicted, mapping={"drawing": "other"}, text_only=True)) == (1, 0, 0)


def test_the_twelve_worst_pages_come_worst_first():
    pages = [Node("page", children=(group("word", n),)) for n in range(13)]
    truth = ink(*pages, Node("page", children=(group("word", 13, 14),)), strokes=15)
    result = score(truth, ink(group("word", 0), strokes=15))
    assert (result["pages"], counts(result)) == (14, (1, 0, 13))
    assert [each["page"].split()[-1] for each in result["worst_pages"]] == ["14", *map(str, range(2, 13))]
