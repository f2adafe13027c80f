"""The scores of decorations, against counts worked out by hand."""

import json
from dataclasses import replace

import pytest
from scored_ink import DRAWINGS_ARE_OTHER, GENERATOR, PERSON, PROGRAM, counts, drawing, found, ink, node, page, score

from inkformats import Ink, InkError, Label, Node, Span
from inkformats.evaluation import evaluate


def test_every_figure_of_one_page():
    truth = ink(node("box", range(5)), node("underline", [5]), drawing([6, 7]), strokes=12)
    result = score(truth, found(("box", [0, 1, 2, 8]), ("box", [5]), ("underline", [6])), mapping=DRAWINGS_ARE_OTHER)
    # Box strokes: 0, 1 and 2 are hits, 5 and 8 false, 3 and 4 missed. The first box shares 3 of 6 strokes.
    assert counts(result, "box", "stroke") == (3, 2, 2)
    assert counts(result, "box", "object") == (1, 1, 0)
    assert counts(result, "underline", "stroke") == counts(result, "underline", "object") == (0, 0, 1)
    assert result["confusion"] == {
        "box": {"box": 3, "underline": 0, "none": 2},
        "underline": {"box": 1, "underline": 0, "none": 0},
        "text": {"box": 1, "underline": 0, "none": 3},
        "other": {"box": 0, "underline": 1, "none": 1},
    }
    assert result["text_lost"] == {"value": 1 / 4, "interval": None, "strokes": 1, "of": 4}
    assert result["other_flagged"] == {"value": 1 / 2, "interval": None, "strokes": 1, "of": 2}
    assert [each["wrong_strokes"] for each in result["worst_pages"]] == [4]
    assert (result["pages"], result["warnings"]) == (1, [])


def test_precision_recall_and_f1():
    result = score(ink(node("box", range(7))), found(("box", [0, 1, 2, 8, 9]), ("circle", [7])))
    box, circle = (result["classes"][name]["stroke"] for name in ("box", "circle"))
    assert [box[name]["value"] for name in ("precision", "recall", "f1")] == [3 / 5, 3 / 7, 6 / 12]
    assert [circle[name]["value"] for name in ("precision", "recall", "f1")] == [0, None, 0]


@pytest.mark.parametrize(("strokes", "false_objects"), [([1], 0), ([1, 2, 7], 0), ([1, 7], 1), ([1, 2, 7, 8, 9], 1)])
def test_other_strokes_are_left_out_and_so_is_an_object_that_is_mostly_other(strokes, false_objects):
    result = score(ink(node("box", [0]), drawing([1, 2])), found(("box", strokes)), mapping=DRAWINGS_ARE_OTHER)
    assert counts(result, "box", "stroke") == (0, len(set(strokes) - {1, 2}), 1)
    assert counts(result, "box", "object") == (0, false_objects, 1)


@pytest.mark.parametrize(
    ("strokes", "matches"),
    [(range(20), True), (range(10), True), (range(9), False), (range(40), True), (range(41), False), ([0], False)],
)
def test_objects_match_when_they_share_half_of_their_strokes(strokes, matches):
    result = score(ink(node("box", range(20)), strokes=41), found(("box", strokes)))
    assert counts(result, "box", "object") == ((1, 0, 0) if matches else (0, 1, 1))


@pytest.mark.parametrize(
    ("true", "predicted", "expected"),
    [
        ([[0, 1]], [[0], [1]], (1, 1, 0)),
        ([[0], [1]], [[0, 1]], (1, 0, 1)),
        # The exact pair goes first, though the two pairs of half overlap would make two hits.
        ([[0, 1], [1]], [[0], [0, 1]], (1, 1, 1)),
        ([[0], [0]], [[0]], (1, 0, 0)),
    ],
)
def test_objects_match_one_to_one_and_best_first(true, predicted, expected):
    result = score(ink(*(node("box", each) for each in true)), found(*(("box", each) for each in predicted)))
    assert counts(result, "box", "object") == expected


def test_the_interval_holds_95_percent_of_the_resamplings_of_pages():
    truth = ink(*(page([n], node("box", [n])) for n in range(16)), strokes=16)
    recall = score(truth, found(*(("box", [n]) for n in range(8))))["classes"]["box"]["object"]["recall"]
    # Hits are binomial(16, 1/2): P(at most 3) = 0.011 and P(at most 4) = 0.038, so 2.5% falls at 4 and 5% at 5.
    assert recall == {"value": 0.5, "interval": [4 / 16, 12 / 16]}


def test_resamplings_with_nothing_to_divide_by_are_passed_over():
    result = score(ink(page([0], node("box", [0])), page([1]), strokes=2), found(("box", [0])))
    assert result["classes"]["box"]["stroke"]["recall"] == {"value": 1, "interval": [1, 1]}
    assert result["text_lost"]["interval"] == [0, 0]


def test_the_twelve_worst_pages_come_worst_first():
    pages = [page([2 * n, 2 * n + 1], node("box", [2 * n])) for n in range(14)]
    worst = score(ink(*pages, strokes=28), found(("box", [0]), ("box", [27])))["worst_pages"]
    assert [(each["page"].split()[-1], each["wrong_strokes"]) for each in worst] == [
        ("14", 2),
        *((str(number), 1) for number in range(2, 13)),
    ]


def test_a_prediction_across_pages_counts_on_each_and_an_empty_page_is_no_page():
    truth = ink(page([0, 1], node("box", [1])), page([]), page([2, 3]), strokes=4)
    result = score(truth, found(("box", [1, 2])))
    assert (result["pages"], counts(result, "box", "object")) == (2, (1, 1, 0))
    assert [each["page"][-7:] for each in result["worst_pages"]] == [" page 2"]


def test_pen_up_strokes_are_not_scored_and_need_not_be_in_both_files():
    truth = ink(node("box", [0, 2]), strokes=3)
    truth = replace(truth, strokes=(replace(truth.strokes[0], kind="penUp"), *truth.strokes[1:]))
    result = score(truth, Ink(truth.strokes[1:], (node("box", [1], PROGRAM),)))
    assert (counts(result, "box", "stroke"), result["text_lost"]["of"]) == ((1, 0, 0), 1)


def true_boxes(truth, **options):
    """The strokes among the first four that count as a true box, and whether the truth is called unreviewed."""
    results = [score(truth, found(("box", [n])), **options) for n in range(4)]
    unreviewed = any("unreviewed" in warning for warning in results[0]["warnings"])
    return [n for n, result in enumerate(results) if result["confusion"].get("box", {}).get("box")], unreviewed


@pytest.mark.parametrize(
    ("truth", "expected"),
    [
        (ink(node("box", [0], PERSON), node("box", [1]), node("box", [2], PROGRAM)), ([0, 1], False)),
        (ink(node("box", [0], PERSON), node("box", [1]), decorationsReviewed=True), ([0], False)),
        (ink(node("box", [2], PROGRAM)), ([2], True)),
        (ink(node("box", [2], PROGRAM), node("a", [0], level="word")), ([2], True)),
        (ink(node("box", [2], PROGRAM), decorationsReviewed=True), ([], False)),
        (ink(node("box", [2], PROGRAM), node("a", [0], GENERATOR, "word")), ([], False)),
        (ink(decorationsDetected=True), ([], True)),
        (ink(), ([], False)),
        (ink(node("box", [0], level="word"), node("BOX", [1], level="Shape"), node("Box", [2])), ([1, 2], False)),
        (ink(Node("word", (Label.of("box", "decoration"),), spans=(Span(3),))), ([3], False)),
        (ink(Node("decoration", spans=(Span(3),))), ([], False)),
    ],
)
def test_which_labels_are_the_truth(truth, expected):
    assert true_boxes(truth) == expected


def test_a_full_annotation_may_rightly_have_no_marks():
    mapping, guess = {"*": "other", "word": "text"}, node("box", [2], PROGRAM)
    assert true_boxes(ink(guess, node("a", [0], level="word")), mapping=mapping) == ([], False)
    assert true_boxes(ink(guess), mapping=mapping) == ([2], True)
    assert true_boxes(ink(guess, node("a", [0], level="word")), mapping={"word": "text"}) == ([2], True)


def test_a_persons_correction_is_the_truth_and_the_guess_beside_it_the_prediction():
    labels = (Label.of("circle", source=PROGRAM), Label.of("box", source=PERSON))
    both = ink(Node("decoration", labels, spans=(Span(0),)))
    assert score(both, both)["confusion"]["box"] == {"box": 0, "circle": 1, "none": 0}


def test_iamondo_is_recognised_and_a_mark_outranks_a_correction_which_outranks_a_word():
    parts = (
        node("", [0], level="Marking_Encircling"),
        node("", [0, 1], level="Correction"),
        node("a", [0, 1, 2], level="Word"),
        node("Underline", [3], level="Structure"),
    )
    result = score(ink(Node("Document", children=parts)), found(("circle", [0]), ("underline", [3, 9])))
    assert counts(result, "enclosure", "stroke") == counts(result, "underline", "stroke") == (1, 0, 0)
    assert (result["mapping"], result["text_lost"]["of"], result["other_flagged"]["of"]) == ("iamondo", 1, 7)
    for top in (Node("Document"), Node("Area", children=parts), Node("line", children=parts)):
        assert score(ink(top), found())["mapping"] == "plain"


def test_a_mapping_overrides_the_one_that_it_extends():
    mapping = {"extends": "iamondo", "Box": "frame", "circle": "text"}
    result = score(ink(node("box", [0])), found(("BOX", [0]), ("circle", [1])), mapping=mapping)
    assert result["confusion"] == {
        "frame": {"frame": 1, "none": 0},
        "text": {"frame": 0, "none": 0},
        "other": {"frame": 0, "none": 9},
    }


@pytest.mark.parametrize(
    ("predicted", "mapping", "message"),
    [
        (found(), {"box": ""}, "must map to the name of a class"),
        (found(), {"box": 3}, "must map to the name of a class"),
        (found(), {"extends": "nothing"}, "extends must be plain or iamondo"),
        (found(), "absent.toml", "there is no such file"),
        ({"decorations": 3}, None, "must be a list"),
        ({"decorations": [{"kind": "box"}]}, None, r"decorations\[0\] needs"),
        ({"decorations": [{"strokes": [0]}]}, None, r"decorations\[0\] needs"),
        (ink(strokes=9), None, "not the same ink"),
    ],
)
def test_bad_predictions_and_mappings_are_refused(predicted, mapping, message):
    with pytest.raises(InkError, match=message):
        evaluate(ink(), predicted, mapping=mapping)


BOX = ink(node("box", [0]))


@pytest.mark.parametrize(
    ("truth", "predicted", "warning"),
    [
        (BOX, found(("box", [0]), ("circle", [1])), None),
        (BOX, found(), None),
        (BOX, ink(node("box", [0], PROGRAM)), None),
        (BOX, ink(node("box", [1])), None),
        (BOX, ink(), None),
        (BOX, ink(node("box", [0]), node("box", [1])), None),
        (BOX, BOX, "carry the very labels of the truth"),
        (BOX, found(("frame", [0])), "only the truth has box and only the predictions have frame;"),
        (
            ink(node("box", [0]), node("circle", [1])),
            found(("box", [0]), ("ring", [1])),
            "only the truth has circle and only the predictions have ring;",
        ),
        (ink(), ink(), "the truth has no decoration labels"),
        ([BOX, BOX], [BOX, ink(node("box", [0], PROGRAM))], "the labels on 1 predicted pages were not counted"),
    ],
)
def test_reasons_to_doubt_the_figures(truth, predicted, warning):
    assert [warning in each for each in evaluate(truth, predicted).warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("predicted", "expected"),
    [
        (ink(node("box", [0]), node("box", [1])), (1, 1, 0)),
        (ink(node("box", [0]), node("box", [1], PROGRAM)), (0, 1, 1)),
        (ink(node("box", [0]), decorationsDetected=True), (0, 0, 1)),
    ],
)
def test_labels_that_a_detector_only_carried_along_are_no_predictions(predicted, expected):
    assert counts(score(BOX, predicted), "box", "stroke") == expected


def test_names_from_files_score_as_those_from_python_do(tmp_path):
    (tmp_path / "map.json").write_text('{"drawing": "other"}')
    (tmp_path / "found.json").write_text(json.dumps(found(("arrow", [0]), ("arrow", [1]))))
    result = score(ink(node("arrow", [0]), drawing([1])), tmp_path / "found.json", mapping=tmp_path / "map.json")
    assert list(result["classes"]) == ["arrow"]
    assert counts(result, "arrow", "stroke") == counts(result, "arrow", "object") == (1, 0, 0)


@pytest.mark.parametrize(("true", "predicted"), [("box", "circle"), ("circle", "box")])
def test_objects_of_different_classes_never_match(true, predicted):
    result = score(ink(node(true, [0])), found((predicted, [0])))
    assert (counts(result, true, "object"), counts(result, predicted, "object")) == ((0, 0, 1), (0, 1, 0))
