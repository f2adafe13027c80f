from dataclasses import replace

import pytest
from reviewed_ink import FIRST, ODD_CLASS, group, labelled_notebook, mark, notebook

from inkformats import InkError, Label
from inkformats.evaluation import evaluate

NO_FINDS = {"decorations": []}


def test_pages_that_nobody_reached_and_open_proposals_are_left_out():
    result = evaluate(labelled_notebook(), NO_FINDS).as_dict()
    missed = {name: row["none"] for name, row in result["confusion"].items()}
    assert missed == {ODD_CLASS: 2, "東": 1, "box": 1, "other": 1, "text": 7 + 7}
    assert result["warnings"][0] == "left out 1 of 3 pages, whose marks nobody has reviewed"
    assert "1 of 2 pages are only partly confirmed" in result["warnings"][1]


def test_labels_from_elsewhere_are_scored_whole():
    foreign = replace(mark("box", [0]), labels=(Label.of("box", source=FIRST),))
    result = evaluate(notebook([foreign], []), NO_FINDS).as_dict()
    assert (result["pages"], result["warnings"]) == (2, [])


def test_confirming_words_confirms_no_marks():
    with pytest.raises(InkError, match="nobody has reviewed the marks"):
        evaluate(notebook([group([0], FIRST)]), NO_FINDS)


def test_only_confirmed_words_are_truth():
    predicted = notebook([group([0])], [group(each) for each in ([13, 14], [15, 16], [17], [18])], [group([20])])
    result = evaluate(labelled_notebook(), predicted, levels=["word"]).as_dict()
    counts = [result["levels"]["word"][key] for key in ("true_positives", "false_positives", "false_negatives")]
    assert counts == [1, 2, 1]
    assert "left out 2 of 3 pages" in result["warnings"][0]
    assert "the words of 1 of 1 pages are only partly confirmed" in result["warnings"][1]


def test_a_checked_word_replaces_the_files_own():
    own = [replace(group(each), attributes={}) for each in ([0, 1], [2])]
    result = evaluate(notebook([*own, group([0], FIRST)]), notebook([group([0]), group([2])]), levels=["word"])
    assert result.as_dict()["levels"]["word"]["f1"]["value"] == 1


def test_a_draft_on_a_checked_word_is_no_true_text():
    result = evaluate(labelled_notebook(), text=True).as_dict()
    assert (result["pages"], result["error_rates"]["characters"]["of"]) == (1, len("true"))
    assert any("only partly confirmed" in each for each in result["warnings"])
