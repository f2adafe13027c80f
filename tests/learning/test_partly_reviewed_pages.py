from dataclasses import replace

import pytest
from reviewed_ink import ODD_CLASS, labelled_notebook, mark
from taught_ink import taught_page

from inkformats import learning
from inkformats.analysis import decorations
from inkformats.evaluation.mapping import PLAIN
from inkformats.evaluation.pairs import pair_up
from inkformats.learning.examples import ExampleReader
from inkformats.model.review import REVIEWED


def test_only_what_a_person_decided_is_learnt():
    (pair,), _ = pair_up(labelled_notebook(), None, {})
    reviewed, partial, unreached = ExampleReader(PLAIN, {}).examples_of(pair)
    assert reviewed.classes == [ODD_CLASS, ODD_CLASS, "東", *["text"] * 7]
    assert partial.classes == ["box", "text", None, "text", "text", "text", None, None, "other", None]
    assert partial.groups["word"].tolist() == [-1, -1, -1, 0, 0, 1, -1, -1, -1, -1]
    assert (partial.has_classes, unreached) == (False, None)


def test_a_model_proposes_an_own_class_of_any_name(tmp_path):
    pytest.importorskip("lightgbm")

    def reviewed(seed):
        ink = taught_page(seed)
        stars = [mark(ODD_CLASS + "東", node.stroke_indices) for node in ink.nodes if node.text == "star"]
        return replace(ink, nodes=tuple(stars), attributes={REVIEWED: True})

    learning.train([reviewed(seed) for seed in range(8)]).save(tmp_path / "mine.model")
    found = decorations.detect(taught_page(20), model=learning.Model.load(tmp_path / "mine.model"))
    assert [each.kind for each in found] == [ODD_CLASS + "東"] * 3
