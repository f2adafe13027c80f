import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SAMPLES, bounds, corpus, errors, line, millimetres, oval, written

import inkformats
from inkformats import Label
from inkformats.analysis import layout
from inkformats.model.tree import rebuild
from inkformats.synthetic.lettering import write_word

ROWS = ["this little note has ten words", "written in two tidy lines", "and then one more"]


def page(rows=ROWS, x=10.0, first=0):
    """Strokes, and the stroke numbers of each word of each line."""
    strokes, lines, rng = [], [], np.random.default_rng(1)
    for number, row in enumerate(rows):
        left, words = x, []
        for word in row.split():
            drawn = write_word(word, left, 20 + 11 * number, 3, rng)
            words.append(list(range(first + len(strokes), first + len(strokes) + len(drawn))))
            strokes += drawn
            left = bounds(drawn)[2] + 4.5
        lines.append(words)
    return strokes, lines


def lines_of(ink):
    return [[word.stroke_indices for word in node.children] for node in ink.walk() if node.level == "line"]


@pytest.mark.parametrize("degrees", [0, -8, 12, -30])
def test_words_lines_and_baselines_at_a_slant(degrees):
    strokes, truth = page()
    turn = np.exp(1j * np.radians(degrees))
    ink = layout.analyze(millimetres(*(np.column_stack([(z := s @ [1, 1j] * turn).real, z.imag]) for s in strokes)))
    assert lines_of(ink) == truth and [node.level for node in ink.nodes] == ["paragraph"]
    for node in (ink.nodes[0].children[0], ink.nodes[0].children[0].children[1]):
        assert (np.array(node.attributes["baseline"]) @ [1, 1j] / turn).imag == pytest.approx([20, 20], abs=0.7)


@pytest.mark.parametrize("shuffled", [False, True])
def test_late_dots_and_bars_and_no_order_at_all(shuffled):
    strokes, truth = page()
    order = sorted(range(len(strokes)), key=lambda index: np.ptp(strokes[index][:, 1]) < 0.8)
    order = np.random.default_rng(0).permutation(order).tolist() if shuffled else order
    found = lines_of(layout.analyze(millimetres(*(strokes[index] for index in order))))
    assert sorted([sorted(order[index] for index in word) for word in words] for words in found) == truth


def test_columns_and_a_drawing():
    left, first = page(["one two", "red cat", "big dog"])
    right, second = page(["ten men", "old hat", "wet sun"], 70, len(left))
    ink = layout.analyze(millimetres(*left, *right, oval(50, 90, 25, 15), line((20, 80), (80, 100))))
    assert lines_of(ink) == first + second
    assert [node.level for node in ink.nodes] == ["paragraph", "paragraph", "drawing"]


def test_the_sample_and_its_decorations(cli, tmp_path):
    cli("layout", SAMPLES / "note.json", tmp_path / "a.upx")
    assert not errors(tmp_path / "a.upx")
    ink = inkformats.read(tmp_path / "a.upx")
    texts = {
        tuple(node.stroke_indices): node.text
        for node in inkformats.read(SAMPLES / "note-truth.upx").walk()
        if node.level == "word"
    }
    words = {node.id: texts.get(tuple(node.stroke_indices)) for node in ink.walk()}
    marked = [
        " ".join(words[name] for link in node.links for name in link.nodes)
        for node in ink.walk()
        if node.level == "decoration"
    ]
    assert marked == ["Team notes", "call the bank", "10", "friday", "4b", "ask for help"]
    report = json.loads(
        cli(
            "eval",
            SAMPLES / "note-truth.upx",
            tmp_path / "a.upx",
            "--level",
            "word",
            "--json",
            "--html",
            tmp_path / "r.html",
        ).stdout
    )
    assert (
        report["levels"]["word"]["true_positives"]
        == sum(node.level == "word" and tuple(node.stroke_indices) in texts for node in ink.walk())
        > 25
    )
    cli("render", tmp_path / "a.upx", tmp_path / "a.svg")
    assert "paragraph (" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize("level", ["word", "line"])
def test_a_second_run_changes_nothing_and_keeps_transcriptions(level):
    ink = layout.analyze(millimetres(*written("two words")))
    ink = replace(
        ink, nodes=rebuild(ink.nodes, lambda n: replace(n, labels=(Label.of("mine"),)) if n.level == level else n)
    )
    again = layout.run(ink, thresholds={"word_gap_scale": 50})
    assert again.ink == ink and not again.added and not again.removed


@given(st.lists(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), min_size=1, max_size=6), max_size=16))
def test_every_stroke_has_one_place(strokes):
    ink = layout.analyze(millimetres(*strokes))
    assert sorted(span.stroke for node in ink.walk() for span in node.spans) == list(range(len(strokes)))


def test_real_pages(cli):
    found = json.loads(
        cli(
            "eval", corpus("iamondo") / "001.inkml", "--level", "word", "--level", "line", "--text-only", "--json"
        ).stdout
    )
    assert min(each["f1"]["value"] for each in found["levels"].values()) > 0.7
