"""`evaluate` and `tune` take paths, lists and Inks."""

import json
import shutil
from dataclasses import replace

import pytest
from support import SAMPLES, line, millimetres, written

import inkformats
from inkformats import InkError, Label, Node, Span, evaluation
from inkformats.analysis import decorations, layout

TRUTH = SAMPLES / "note-truth.upx"


def figures(result):
    return {key: value for key, value in result.as_dict().items() if key not in ("truth", "predicted", "worst_pages")}


def marked(stroke, kind="underline", shift=0):
    ink = millimetres(*(line((0, n), (5 + shift * n, n + 1)) for n in range(4)))
    return replace(ink, nodes=(Node("decoration", (Label.of(kind),), spans=(Span(stroke),)),))


def hits(result):
    counts = result.as_dict()["classes"]["underline"]["stroke"]
    return counts["true_positives"], counts["false_positives"], counts["false_negatives"]


@pytest.mark.parametrize(("flags", "keywords"), [((), {}), (("--level", "word"), {"levels": ["word"]})])
def test_the_result_is_what_the_command_prints(cli, flags, keywords):
    assert evaluation.evaluate(TRUTH, **keywords).as_dict() == json.loads(cli("eval", TRUTH, *flags, "--json").stdout)


def test_an_ink_scores_as_its_file_does(tmp_path):
    truth, found = inkformats.read(TRUTH), layout.analyze(decorations.annotate(inkformats.read(SAMPLES / "note.json")))
    inkformats.write(found, tmp_path / "found.upx")
    for levels in ((), ["word"]):
        from_files = evaluation.evaluate(str(TRUTH), tmp_path / "found.upx", levels=levels)
        assert figures(evaluation.evaluate(truth, found, levels=levels)) == figures(from_files)


def test_lists_of_inks_and_of_dicts_pair_by_position():
    truth = [marked(0), marked(1, shift=1)]
    assert hits(evaluation.evaluate(truth, [marked(0), marked(2, shift=1)])) == (1, 1, 1)
    guesses = ({"decorations": [{"kind": "underline", "strokes": [n]}]} for n in (0, 1))
    result = evaluation.evaluate(iter(truth), guesses)
    assert hits(result) == (2, 0, 0) and "No page has an error" in result.to_html()
    with pytest.raises(InkError, match="2 true inputs, but 1 predicted"):
        evaluation.evaluate(truth, [marked(0)])


def test_lists_of_files_pair_by_name_and_bring_their_ink_files(tmp_path):
    for shift, name in enumerate("ab"):
        inkformats.write(marked(shift, shift=shift), tmp_path / f"truth/{name}.upx")
    shutil.copytree(tmp_path / "truth", tmp_path / "found")
    truth, found = (sorted(tmp_path.glob(f"{folder}/*")) for folder in ("truth", "found"))
    assert hits(evaluation.evaluate(truth, found[::-1])) == (2, 0, 0)
    assert hits(evaluation.evaluate(truth, tmp_path / "found")) == (2, 0, 0)


def test_a_mapping_may_be_a_dict():
    assert hits(evaluation.evaluate(marked(0, "rule"), marked(0), mapping={"rule": "underline"})) == (1, 0, 0)


def test_the_report_draws_an_ink_that_has_no_file():
    assert "<svg" in evaluation.evaluate(marked(0), marked(1)).to_html()


@pytest.mark.parametrize(
    ("arguments", "keywords", "cause"),
    [
        (([],), {}, "empty"),
        ((3,), {}, "a path or an Ink"),
        ((TRUTH, TRUTH), {"preset": "spec"}, "our own detector"),
        ((TRUTH,), {"text_only": True}, "levels"),
        ((TRUTH, {"decorations": []}), {"levels": ["word"]}, "needs labelled ink"),
        ((TRUTH, {}), {}, '"decorations" must be a list'),
    ],
)
def test_wrong_arguments_get_a_plain_error(arguments, keywords, cause):
    with pytest.raises(InkError, match=cause):
        evaluation.evaluate(*arguments, **keywords)


def test_tuned_thresholds_find_what_the_start_missed():
    # 12 mm is under the 15 mm that `spec` asks of an underline, but over 0.7 of that.
    strokes = [*written("ink"), line((10, 21), (22, 21.1))]
    node = Node("decoration", (Label.of("underline"),), spans=(Span(len(strokes) - 1),))
    ink = replace(millimetres(*strokes), nodes=(node,))
    tuned = evaluation.tune(ink, preset="spec")
    assert decorations.detect(ink, "spec") == [] and tuned.thresholds["underline_min_width_mm"] == 10.5
    assert [each.kind for each in decorations.detect(ink, thresholds=tuned.thresholds)] == ["underline"]
    assert hits(tuned.evaluation) == (1, 0, 0) and "tuned on" in tuned.evaluation.warnings[0]
