"""Model files, and the trees in them."""

import hashlib
import json
import pickle

import numpy as np
import pytest
from support import line, millimetres, oval

from inkformats import InkError, learning
from inkformats.analysis import decorations
from inkformats.learning.boosting import tree_from
from inkformats.learning.forest import Forest, Split, Tree
from inkformats.learning.joining import join


def test_a_model_comes_back_whole_and_is_replaced_only_by_force(model, model_file):
    back = learning.Model.load(model_file)
    assert (back.name, back.to_bytes(), back.comparison) == (model.name, model.to_bytes(), model.comparison)
    document = json.loads(model_file.read_text())
    assert (document["format"], document["settings"]["seed"], len(document["trained_on"]["pages"])) == (1, 0, 8)
    with pytest.raises(InkError, match="exists"):
        model.save(model_file)


def with_changes(change):
    def changed(data):
        document = json.loads(data)
        change(document)
        return json.dumps(document).encode()

    return changed


def first_tree(document):
    return document["forests"]["word"]["trees"][0]


DAMAGE = {
    "cut short": (lambda data: data[: len(data) // 2], "cut short or damaged"),
    "empty": (lambda data: b"", "cut short or damaged"),
    "a pickle": (lambda data: pickle.dumps({"a": 1}), "not a file that `inkformats train` wrote"),
    "other JSON": (lambda data: b"[1]", "not a file that `inkformats train` wrote"),
    "a later format": (with_changes(lambda each: each.update(format=2)), "it has format 2"),
    "a changed leaf": (with_changes(lambda each: first_tree(each)[1].__setitem__(0, 7.0)), "checksum"),
    "a missing leaf": (with_changes(lambda each: first_tree(each)[1].pop()), "not as the format demands"),
    "no classes": (with_changes(lambda each: each.pop("classes")), "not as the format demands"),
}


@pytest.mark.parametrize(("damage", "cause"), DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_or_foreign_file_is_refused(cli, model_file, tmp_path, damage, cause):
    model_file.write_bytes(damage(model_file.read_bytes()))
    message = cli("annotate", "page.inkml", tmp_path / "out.upx", "--model", model_file, status=1).stderr
    assert "mine.model" in message and cause in message


def test_a_tree_worked_by_hand():
    # x <= 1: 10. Otherwise y <= 5: 20, or else 30. An absent value is lower than any other.
    forest = Forest(["x", "y"], 1, [Tree([Split(0, 1.0, 0, 1), Split(1, 5.0, 1, 2)], [10.0, 20.0, 30.0])])
    features = {"x": np.array([1, 2, 2, np.nan, 2]), "y": np.array([9, 5, 6, 9, np.nan])}
    assert forest.scores(features)[:, 0].tolist() == [10, 20, 30, 10, 20]


def test_a_measure_that_this_version_lacks_is_refused():
    with pytest.raises(InkError, match="'z'"):
        Forest(["z"], 1, [Tree([], [0.0])]).scores({"x": np.zeros(1)})


def test_our_trees_answer_as_lightgbm_does():
    lightgbm = pytest.importorskip("lightgbm")
    table = np.random.default_rng(0).normal(size=(3000, 4)).astype(np.float32)
    labels = (np.sin(3 * table[:, 0]) > table[:, 1]) * 1 + (table[:, 2] > table[:, 3] ** 2)
    settings = {"objective": "multiclass", "num_class": 3, "num_leaves": 32, "verbosity": -1, "num_threads": 1}
    grown = lightgbm.train(settings, lightgbm.Dataset(table, labels), 10)
    trees = [tree_from(each["tree_structure"]) for each in grown.dump_model()["tree_info"]]
    assert max(len(tree.leaves) for tree in trees) == 32
    ours = Forest(list("abcd"), 3, trees).probabilities(dict(zip("abcd", table.T, strict=True)))
    assert ours == pytest.approx(grown.predict(table, num_threads=1), abs=1e-4)


@pytest.mark.parametrize(("against", "expected"), [(-0.5, [0, 0, 0, 1]), (-2, [0, 0, 1, 2])])
def test_groups_join_only_if_their_pairs_are_for_it_on_the_whole(against, expected):
    pairs = np.array([(0, 1), (1, 2), (0, 2), (2, 3)]).T
    assert join(np.arange(4), pairs, np.array([4, 1, against, -1])).tolist() == expected


def test_a_file_of_format_1_written_by_hand(tmp_path):
    """A stroke over 5 letters wide has the odds e ** 4 to 1 of being a rule."""
    trees = [[[[0, 5.0, 0, 1]], [-4.0, 4.0]], [[], [0.0]]]
    forest = {"features": ["width"], "outputs": 2, "trees": trees}
    classes = [{"name": "rule", "kinds": ["rule"]}, {"name": "text", "kinds": ["text"]}]
    body = {"classes": classes, "settings": {}, "trained_on": {}, "forests": {"first": forest, "second": forest}}
    digest = hashlib.sha256(json.dumps(body, separators=(",", ":"), sort_keys=True).encode()).hexdigest()
    (tmp_path / "a.model").write_text(json.dumps({"kind": "inkformats model", "format": 1, "sha256": digest} | body))
    model = learning.Model.load(tmp_path / "a.model")
    ink = millimetres(*(oval(3 * n, 0, 1, 1) for n in range(9)), line((0, 9), (40, 9)))
    found = [(each.kind, each.stroke_indices, each.score) for each in decorations.detect(ink, model=model)]
    assert (model.name, found) == (digest[:12], [("rule", [9], 0.982)])


def test_a_tool_may_indent_the_file_and_sort_its_keys(model, model_file):
    model_file.write_text(json.dumps(json.loads(model_file.read_text()), indent=1, sort_keys=True))
    assert learning.Model.load(model_file).name == model.name
