from reviewed_ink import ODD_CLASS, labelled_notebook

from inkformats.evaluation.mapping import PLAIN
from inkformats.evaluation.pairs import pair_up
from inkformats.learning.examples import ExampleReader


def test_only_what_a_person_decided_is_learnt():
    (pair,), _ = pair_up(labelled_notebook(), None, {})
    reviewed, partial, unreached = ExampleReader(PLAIN, {}).examples_of(pair)
    assert reviewed.classes == [ODD_CLASS, ODD_CLASS, "東", *["text"] * 7]
    assert partial.classes == ["box", "text", None, "text", "text", "text", None, None, "other", None]
    assert partial.groups["word"].tolist() == [-1, -1, -1, 0, 0, 1, -1, -1, -1, -1]
    assert (partial.has_classes, unreached) == (False, None)
