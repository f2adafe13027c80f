"""A model that was trained on synthetic pages, on pages that it has not seen."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from support import SAMPLES, line, millimetres, oval
from taught_ink import MAPPING, bare, groups, marks, taught_page

import inkformats
from inkformats import Ink, InkError, evaluation, learning
from inkformats.analysis import decorations, layout
from inkformats.analysis.decorations.detection import Detector
from inkformats.analysis.decorations.shapes import Shapes
from inkformats.converters.review.workspace import Workspace
from inkformats.geometry.sheet import Sheet
from inkformats.learning.marks import marks_of_class
from inkformats.learning.page import DescribedPage

TRUTH = taught_page(100)


def found(ink, model):
    return sorted((each.kind, each.stroke_indices) for each in decorations.detect(bare(ink), model=model))


@pytest.mark.parametrize("truth", [TRUTH, taught_page(101, timed=False), taught_page(102, timed=False, scale=370)])
def test_it_finds_a_class_that_the_rules_do_not_know_with_or_without_times_and_scale(model, truth):
    assert "star" not in dict(found(truth, None))
    assert found(truth, model) == marks(truth)


def test_it_finds_words_lines_and_drawing_and_keeps_a_bullet_in_its_line(model):
    result = layout.analyze(bare(TRUTH), model=model)
    for level in ("word", "line", "drawing"):
        assert groups(result, level) == groups(TRUTH, level)
    assert marks(result) == marks(TRUTH)
    assert layout.run(result, model=model).added == []


def test_labels_name_the_model_and_survive_the_trip_to_disk(model, tmp_path):
    inkformats.write(decorations.annotate(bare(TRUTH), model=model), tmp_path / "a.upx")
    nodes = [node for node in inkformats.read(tmp_path / "a.upx").walk() if node.level == "decoration"]
    assert {node.label.source.settings["model"] for node in nodes} == {model.name}
    assert all(0.4 <= node.label.alternates[0].score <= 1 for node in nodes)
    box = next(node for node in nodes if node.text == "box")
    assert box.linked_strokes("surrounds") in groups(TRUTH, "word")


def test_one_class_for_boxes_and_circles_is_named_by_its_corners():
    pytest.importorskip("lightgbm")
    joined = MAPPING | {"box": "enclosure", "circle": "enclosure"}
    model = learning.train([taught_page(seed) for seed in range(4)], mapping=joined)
    assert "enclosure" in model.classes
    assert found(TRUTH, model) == marks(TRUTH)


def test_the_rules_do_what_the_truth_did_not_teach():
    pytest.importorskip("lightgbm")
    only_words = [
        Ink(ink.strokes, tuple(replace(node, labels=()) for node in ink.walk() if node.level == "word"))
        for ink in map(taught_page, range(4))
    ]
    model = learning.train(only_words)
    assert (model.kinds, model.levels) == ([], ["word"])
    assert found(TRUTH, model) == found(TRUTH, None) != []
    result = layout.analyze(bare(TRUTH), model=model)
    assert groups(result, "drawing") == groups(layout.analyze(bare(TRUTH)), "drawing")
    assert all(word in groups(result, "word") for word in groups(TRUTH, "word"))


@pytest.mark.parametrize(
    "strokes",
    [[], [[(0, 0)]], [[(0, 0)]] * 3, [[(0, 0), (9, 0)], [(0, 1e9), (1e-9, 1e9)]], [[(0, 0), (1, 1)]] * 300],
    ids=["empty", "a dot", "dots", "far apart", "a pile"],
)
@pytest.mark.filterwarnings("error")
def test_odd_ink_loses_no_stroke(model, strokes):
    result = layout.analyze(Ink.from_arrays(strokes), model=model)
    assert sorted(span.stroke for node in result.walk() for span in node.spans) == list(range(len(strokes)))


def test_a_form_still_gets_its_fields(model):
    result = layout.analyze(inkformats.read(SAMPLES / "form.json"), SAMPLES / "form.toml", model=model)
    rules = layout.analyze(inkformats.read(SAMPLES / "form.json"), SAMPLES / "form.toml")
    assert len(groups(result, "hint")) == len(groups(rules, "hint")) > 0


def test_workers_can_be_given_a_model(model):
    assert found(TRUTH, pickle.loads(pickle.dumps(model))) == marks(TRUTH)


def test_a_model_excludes_the_rules_settings_and_other_predictions(model):
    with pytest.raises(InkError, match="takes the place of the preset"):
        decorations.detect(TRUTH, "spec", model=model)
    with pytest.raises(InkError, match="give no others"):
        evaluation.evaluate(TRUTH, TRUTH, model=model)
    with pytest.raises(InkError, match=r"Model\.load"):
        layout.analyze(TRUTH, model="mine.model")


def test_the_commands_take_a_model(cli, model, model_file, tmp_path):
    inkformats.write(TRUTH, tmp_path / "truth.upx")
    inkformats.write(bare(TRUTH), page := tmp_path / "page.inkml")
    (tmp_path / "map.json").write_text(json.dumps(MAPPING))
    cli("annotate", page, tmp_path / "marked.upx", "--model", model_file)
    assert marks(inkformats.read(tmp_path / "marked.upx")) == marks(TRUTH)
    cli("layout", page, tmp_path / "laid.upx", "--model", model_file)
    assert groups(inkformats.read(tmp_path / "laid.upx"), "line") == groups(TRUTH, "line")
    scoring = "eval", tmp_path / "truth.upx", "--map", tmp_path / "map.json", "--model", model_file, "--json"
    report = json.loads(cli(*scoring).stdout)
    assert (report["predicted"], report["classes"]["star"]["strict"]["f1"]["value"]) == (f"model {model.name}", 1)
    report = json.loads(cli(*scoring, "--level", "word").stdout)
    assert report["levels"]["word"]["f1"]["value"] == report["writing_or_not"]["value"] == 1
    cli("annotate", page, tmp_path / "no.upx", "--model", model_file, "--preset", "spec", status=2)
    cli(*scoring, "--tune", tmp_path / "no.toml", status=2)


def test_filter_removes_decorations_and_keeps_a_users_own_classes(cli, model_file, tmp_path):
    inkformats.write(bare(TRUTH), tmp_path / "page.inkml")
    cli("filter", tmp_path / "page.inkml", tmp_path / "text.inkml", "--model", model_file)
    gone = {index for kind, strokes in marks(TRUTH) if kind != "star" for index in strokes}
    kept = [stroke.xy[0] for index, stroke in enumerate(TRUTH.strokes) if index not in gone]
    assert np.allclose([stroke.xy[0] for stroke in inkformats.read(tmp_path / "text.inkml").strokes], kept)


@pytest.mark.parametrize("earlier", [lambda ink: ink, decorations.annotate], ids=["fresh", "labelled by the rules"])
def test_review_proposes_with_the_model_and_offers_its_classes(model, tmp_path, earlier):
    inkformats.write(earlier(bare(TRUTH)), tmp_path / "page.inkml")
    actions = Workspace(tmp_path / "page.inkml", Detector.configured(None, None, None, model), "someone", {}).actions
    start = actions["start"]({})
    assert (start["kinds"], start["thresholds"]) == (["box", "underline", "circle", "star"], [])
    page = actions["page"]({"file": 0, "page": 0})
    assert sorted((label["kind"], label["strokes"]) for label in page["labels"]) == marks(TRUTH)
    saved = actions["save"]({"file": 0, "page": 0, "version": page["version"], "labels": page["labels"]})["saved"]
    kept = decorations.labelled(inkformats.read(tmp_path / saved))
    assert sorted((each.kind, each.stroke_indices) for each in kept) == marks(TRUTH)


def test_one_side_of_a_box_is_not_called_a_circle():
    side = line((0, 0), (10, 0.6), (20, 0))
    ink = millimetres(side, oval(10, 20, 9, 5))
    sheet = Sheet.of(ink)
    both = marks_of_class(
        DescribedPage(ink, sheet), Shapes(sheet), np.ones(2, dtype=bool), np.ones(2), ["box", "circle"]
    )
    assert [(each.kind, each.strokes) for each in both] == [("box", [0]), ("circle", [1])]
