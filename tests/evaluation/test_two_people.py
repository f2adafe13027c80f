import json

import pytest
from reviewed_ink import FIRST, PROGRAM, SECOND, group, mark, notebook

import inkformats
from inkformats.evaluation import evaluate


def test_kappa_is_that_of_a_hand_calculation(cli, tmp_path):
    # Of 50, both say box to 20 and text to 15. Chance is 0.5 * 0.6 + 0.5 * 0.4, so kappa is (0.7 - 0.5) / 0.5.
    guess = mark("circle", [49], PROGRAM)
    first = notebook([guess, mark("box", range(25))], [mark("box", [50])], reviewed=[0, 1], size=50)
    second = notebook([guess, mark("box", range(5, 35), SECOND)], [], reviewed=[0], size=50)
    files = [tmp_path / "a.upx", tmp_path / "b.inkml"]
    for ink, file in zip((first, second), files, strict=True):
        inkformats.write(ink, file)
    result = json.loads(cli("eval", *files, "--json").stdout)
    found = result["agreement"]["classes"]
    assert (found["kappa"]["value"], found["observed"], found["by_chance"]) == pytest.approx((0.4, 0.7, 0.5))
    assert (found["items"], found["pages"], list(result["classes"])) == (50, 1, ["box"])
    assert "a person's own labels" in result["warnings"][0]
    assert result["warnings"][1] == "left out 1 of 2 pages, which the second person has not reviewed"
    assert "0.400" in cli("eval", *files, "--html", tmp_path / "r.html").stdout
    assert "<td>0.400</td>" in (tmp_path / "r.html").read_text()


def test_labels_carried_along_in_a_detectors_output_are_no_second_person():
    truth = notebook([mark("box", [0])], reviewed=[0])
    result = evaluate(truth, notebook([mark("box", [0]), mark("box", [1], PROGRAM)], reviewed=[0])).as_dict()
    assert "agreement" not in result
    assert result["classes"]["box"]["strict"]["true_positives"] == 0


def test_the_same_marks_by_another_person_agree_fully():
    first, second = (notebook([mark("box", [0], person)], reviewed=[0]) for person in (FIRST, SECOND))
    assert evaluate(first, second).as_dict()["agreement"]["classes"]["kappa"]["value"] == 1


def test_one_name_on_both_sides_is_doubted():
    first, second = (notebook([mark("box", [n])], reviewed=[0]) for n in (0, 1))
    assert "both sides have labels by first" in evaluate(first, second).warnings[-1]


def test_kappa_of_one_class_is_said_to_be_undefined():
    result = evaluate(*(notebook([mark("box", range(10), person)], reviewed=[0]) for person in (FIRST, SECOND)))
    assert result.as_dict()["agreement"]["classes"]["kappa"]["value"] is None
    assert result.tables()[0].rows[0][1].startswith("undefined: both gave everything the same one class")


def test_kappa_of_words_counts_only_what_both_confirmed():
    # Joins: TTATA against TAATA. 4 of 5 agree, and chance is (3 * 2 + 2 * 3) / 25, so kappa is 8 / 13.
    first = notebook([group(each, FIRST) for each in ([0, 1, 2], [3, 4], [5], [6, 7, 8, 9])])
    second = notebook([*(group(each, SECOND) for each in ([0, 1], [2], [3, 4], [5])), group([6, 7, 8, 9])])
    result = evaluate(first, second, levels=["word"]).as_dict()
    assert result["agreement"]["word"]["kappa"]["value"] == pytest.approx(8 / 13)
    counts = [result["levels"]["word"][key] for key in ("true_positives", "false_positives", "false_negatives")]
    assert counts == [2, 2, 1]
    carried = evaluate(first, first, levels=["word"]).as_dict()
    assert "agreement" not in carried
    assert "carry groups that a person confirmed" in carried["warnings"][0]
