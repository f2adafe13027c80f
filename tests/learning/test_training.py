"""What training learns from, what it holds out, and what it says."""

import json
from dataclasses import replace
from types import SimpleNamespace

import pytest
from taught_ink import MAPPING, bare, marks, taught_page

import inkformats
from inkformats import InkError, Label, LabelSource, Node, Span, learning
from inkformats.analysis import decorations, layout
from inkformats.analysis.decorations.labels import with_review
from inkformats.io import extras
from inkformats.learning.comparison import where_rules_win
from inkformats.learning.training import hold_out

pytest.importorskip("lightgbm")
PERSON = LabelSource("a person", "human")


def reviewed(seed):
    truth = taught_page(seed)
    said = [decorations.Decoration(kind, strokes) for kind, strokes in marks(truth)]
    return with_review(layout.analyze(bare(truth)), 0, said, PERSON)


@pytest.mark.parametrize("guess", [lambda ink: ink, decorations.annotate, layout.analyze])
@pytest.mark.parametrize("mapping", [MAPPING, "iamondo"])
def test_unlabelled_pages_and_guesses_teach_nothing(guess, mapping):
    with pytest.raises(InkError, match="no page is reviewed or has labels of its own"):
        learning.train([guess(bare(taught_page(0)))], mapping=mapping)


def test_only_reviewed_pages_count_and_their_unconfirmed_layout_does_not():
    model = learning.train([reviewed(0), decorations.annotate(bare(taught_page(1))), reviewed(2)], mapping=MAPPING)
    assert [page["file"] for page in model.trained_on["pages"]] == ["ink-1", "ink-3"]
    assert (model.classes, model.levels) == (["box", "star", "text", "underline"], [])
    assert model.trained_on["strokes"]["star"] == 6
    assert "left out 1 of 3 pages, which have no truth and no review" in model.comparison.warnings


def test_a_guess_beside_a_persons_label_is_neither_a_mark_nor_text():
    truth = taught_page(0)
    star = Node("decoration", (Label.of("star", source=PERSON),), spans=(Span(dict(marks(truth))["star"][0]),))
    guessed = decorations.annotate(bare(truth))
    model = learning.train(replace(guessed, nodes=(*guessed.nodes, star)))
    undecided = sum(len(strokes) for _, strokes in marks(guessed))
    assert undecided and model.trained_on["strokes"] == {"star": 1, "text": len(truth.strokes) - 1 - undecided}
    assert any("no page could be held out" in each for each in model.comparison.warnings)


def test_one_class_alone_is_nothing_to_learn():
    with pytest.raises(InkError, match="nothing to learn"):
        learning.train(with_review(bare(taught_page(0)), 0, [], PERSON))


def test_the_same_truth_and_seed_give_the_same_bytes():
    first, again, other = (learning.train([reviewed(0), reviewed(1)], seed=seed) for seed in (1, 1, 2))
    assert first.to_bytes() == again.to_bytes() != other.to_bytes()


@pytest.mark.parametrize("seed", range(5))
def test_a_writers_pages_are_held_out_together(seed):
    pages = [SimpleNamespace(writer=f"w{n % 5}", checksum=str(n)) for n in range(20)]
    kept, held, by = hold_out(pages, seed)
    assert (len(kept), len(held), by, len({each.writer for each in held})) == (16, 4, "writers", 1)


@pytest.mark.parametrize("seed", range(5))
def test_with_one_writer_pages_are_held_out_and_copies_stay_together(seed):
    kept, held, by = hold_out([SimpleNamespace(writer="w", checksum=str(n % 5)) for n in range(10)], seed)
    assert (len(kept), by, len(held), len({each.checksum for each in held})) == (8, "pages", 2, 1)


def test_the_rules_win_with_a_higher_score_or_less_text_lost():
    higher, lower = {"rules": 0.9, "model": 0.8}, {"rules": 0.1, "model": 0.2}
    assert where_rules_win({"a": higher, "b": lower, "c": {"rules": 1, "model": 1}, "text lost": higher}) == ["a"]
    assert where_rules_win({"text lost": lower}) == ["text lost"]


def test_the_model_stands_beside_the_rules_and_little_data_is_said(model):
    comparison = model.comparison
    assert (comparison.pages, comparison.by) == (2, "pages")
    assert comparison.figures["star, strict F1"] == {"rules": 0, "model": 1}
    assert ["star, strict F1", "0.000", "1.000"] in comparison.table().rows
    assert "too little data: 8 pages, where a model needs 20 or more" in comparison.warnings
    assert "too little data: 24 strokes of the class star, where 30 are needed" in comparison.warnings


def test_the_command_twice(cli, tmp_path):
    for seed in range(2):
        inkformats.write(reviewed(seed), tmp_path / "truth" / f"{seed}.upx")
    arguments = "train", tmp_path / "truth", tmp_path / "truth" / "mine.model"
    result = cli(*arguments)
    assert "star, strict F1" in result.stdout and "learning classes" in result.stderr and "too little" in result.stderr
    written = arguments[2].read_bytes()
    assert "--force" in cli(*arguments, status=1).stderr
    assert json.loads(cli(*arguments, "--force", "--json").stdout)["held_out"]["pages"] == 1
    assert arguments[2].read_bytes() == written
    assert "is ink" in cli("train", *sorted(tmp_path.glob("truth/*.upx")), "--force", status=2).stderr


def test_without_lightgbm_the_error_names_the_extra(monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda name: None)
    with pytest.raises(InkError, match=r"pip install 'inkformats\[learn\]'"):
        learning.train(taught_page(0))
