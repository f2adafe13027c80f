"""The whole recogniser, on synthetic writing whose text is known."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from support import SAMPLES, bounds, codes, corpus, errors, line, millimetres, oval, pen_export, written

import inkformats
from inkformats import Ink, InkError, Label, LabelSource, Node, Span
from inkformats.analysis import hints, layout
from inkformats.converters.cli import main
from inkformats.evaluation import edit_distance
from inkformats.io import extras
from inkformats.model.editing import just
from inkformats.model.tree import rebuild, whole_strokes
from inkformats.progress import listening
from inkformats.recognition import alternates, handwriting

pytestmark = pytest.mark.skipif(not extras.is_installed("handwriting"), reason="needs the extra handwriting")
PERSON = LabelSource("a person", "human")
FIRST, SECOND = written("some plain"), written("some plain ink")
INK = millimetres(*SECOND)
WORDS = [range(len(written("some"))), range(len(written("some")), len(FIRST)), range(len(FIRST), len(SECOND))]


def nodes(ink, level):
    return [node for node in ink.walk() if node.is_a(level)]


def words(ink):
    return [(node.text, node.stroke_indices) for node in nodes(ink, "word")]


def run(*arguments):
    return CliRunner().invoke(main, ["transcribe", *map(str, arguments)])


@pytest.mark.parametrize("degrees", [0, 15, -90, 90, 180])
def test_a_line_is_read_at_any_angle(degrees):
    turn = np.exp(1j * np.radians(degrees))
    paths = [stroke @ [1, 1j] * turn for stroke in SECOND]
    found = handwriting.Recognizer().recognize(millimetres(*(np.column_stack([z.real, z.imag]) for z in paths)))
    assert found[0].text == "some plain ink"
    scores = [each.score for each in found]
    assert scores == sorted(scores, reverse=True) and 0.5 < scores[0] <= 1


@pytest.mark.parametrize("strokes", [[], [[(1, 1)]], [[(1, 1)], [(1, 1), (1, 1)]], [[(0, 0), (1e25, 0)]]])
def test_ink_with_no_extent_is_no_fault(strokes):
    ink = Ink.from_arrays(strokes)
    assert len(handwriting.Recognizer().recognize(ink)) <= (5 if strokes else 0)
    assert handwriting.transcribe(ink).strokes == ink.strokes


def test_each_word_gets_its_text_and_strokes_as_a_machine_label():
    read = handwriting.transcribe(INK)
    assert words(read) == list(zip(["some", "plain", "ink"], map(list, WORDS), strict=True))
    (row,) = nodes(read, "line")
    assert row.text == "some plain ink" == alternates.get(read)[0].text
    assert all(node.label.is_guess and node.label.source.settings["language"] == "en" for node in row.walk())
    assert INK.nodes == () and handwriting.transcribe(read).nodes == read.nodes


def test_a_word_of_the_layout_is_split_into_words_in_reading_order_whatever_the_order_of_writing():
    ours, ink = {"madeBy": "inkformats layout"}, millimetres(*SECOND[WORDS[2][0] :], *FIRST)
    word = Node("word", spans=whole_strokes(range(len(SECOND))), attributes=ours)
    read = handwriting.transcribe(replace(ink, nodes=(Node("line", children=(word,), attributes=ours),)))
    assert [text for text, _ in words(read)] == ["some", "plain", "ink"]
    assert words(read)[2][1] == list(range(len(WORDS[2])))


def test_a_persons_text_and_a_confirmed_word_stay():
    def settle(node):
        if node.text == "plain":
            return replace(node, labels=(*node.labels, Label.of("plane", source=PERSON)))
        if node.text == "ink":
            guess = Label.of("irk", "recognition", node.label.source)
            return replace(node, labels=(guess,), attributes=node.attributes | {"confirmed": True})
        return node

    read = handwriting.transcribe(INK)
    again = handwriting.transcribe(replace(read, nodes=rebuild(read.nodes, settle)))
    assert [text for text, _ in words(again)] == ["some", "plane", "irk"]


def test_the_files_own_words_keep_their_strokes_and_truth_and_get_a_guess_beside_it():
    own = [
        Node("Word", (Label.of(text),), spans=whole_strokes(part))
        for text, part in (("A", [*WORDS[0], *WORDS[1]]), ("B", WORDS[2]))
    ]
    read = handwriting.transcribe(replace(INK, nodes=(Node("Textline", (Label.of("A B"),), tuple(own)),)))
    assert [[label.text for label in node.labels] for node in read.walk()] == [
        ["A B", "some plain ink"],
        ["A", "someplain"],
        ["B", "ink"],
    ]
    anew = handwriting.transcribe(replace(INK, nodes=(Node("Textline", children=tuple(own)),)), own_lines=False)
    assert [text for text, _ in words(anew)] == ["A", "B", "some", "plain", "ink"]


def test_words_that_share_a_stroke_are_read_from_their_own_points():
    # The last stroke of "some" and the first of "plain" are stored as one.
    last = WORDS[0][-1]
    ink = millimetres(*FIRST[:last], np.vstack(FIRST[last : last + 2]), *FIRST[last + 2 :])
    cut = len(FIRST[last])
    spans = (
        (*whole_strokes(range(last)), Span(last, 0, cut)),
        (Span(last, cut), *whole_strokes(range(last + 1, len(FIRST) - 1))),
    )
    read = handwriting.transcribe(replace(ink, nodes=tuple(Node("word", spans=each) for each in spans)))
    assert [(node.text, node.spans) for node in read.nodes] == list(zip(["some", "plain"], spans, strict=True))


def test_a_files_line_gains_words_and_new_writing_gains_a_line():
    ink = millimetres(*SECOND, *written("more words", baseline=40))
    read = handwriting.transcribe(replace(ink, nodes=(Node("line", spans=whole_strokes(range(len(SECOND)))),)))
    assert [node.text for node in nodes(read, "line")] == ["some plain ink", "more words"]
    assert [text for text, _ in words(read)] == ["some", "plain", "ink", "more", "words"]
    assert read.warnings == [] and handwriting.transcribe(read).nodes == read.nodes


def test_decorations_and_drawings_are_not_read():
    left, _, right, bottom = bounds(SECOND, 0.5)
    ink = millimetres(*SECOND, line((left, bottom), (right, bottom)), oval(40, 80, 25, 25))
    in_one_line = replace(ink, nodes=(Node("line", spans=whole_strokes(range(len(SECOND) + 1))),))
    for given in (ink, in_one_line):
        read = handwriting.transcribe(given)
        assert words(read) == words(handwriting.transcribe(INK))
        assert [node.text for node in nodes(read, "decoration")] == ["underline"]
    assert nodes(handwriting.transcribe(ink, preset="none"), "decoration") == []


def test_a_line_that_looks_like_no_writing_is_left_unread_with_a_warning():
    rng = np.random.default_rng(0)
    tangle = [rng.uniform((10, 37), (16, 41), (40, 2)) for _ in range(4)]
    laid_out = layout.analyze(millimetres(*SECOND, *tangle))
    word = Node(
        "word", spans=whole_strokes(range(len(SECOND), len(SECOND) + 4)), attributes={"madeBy": "inkformats layout"}
    )
    guessed = Node("line", children=(word,), attributes=word.attributes)
    read = handwriting.transcribe(replace(laid_out, nodes=(laid_out.nodes[0], guessed)))
    assert [node.text for node in nodes(read, "line")] == ["some plain ink", None]
    assert codes(read.warnings) == ["unread-lines"]


def test_choosing_another_reading_takes_the_lines_stale_text_away():
    read = handwriting.transcribe(INK)
    other = {"recognizer": "other", "alternates": [{"text": "pink", "score": 2, "strokes": list(WORDS[2])}]}
    assert nodes(alternates.load(read, other), "line")[0].text is None


def test_the_fields_of_a_form():
    read = handwriting.transcribe(inkformats.read(SAMPLES / "form.json"), form=SAMPLES / "form.toml")
    assert [field.text for field in hints.fields(read)] == [None, "third street", "12", "tea", "ann@post.org", "90210"]
    assert "90210" in [node.text for node in nodes(read, "line")]


def test_a_hint_changes_the_reading():
    ink = millimetres(*written("10"))
    form = {"hints": [{"name": "field", "region": [0, 0, 99, 99], "pattern": "[A-Za-z]+", "strict": True}]}
    assert words(handwriting.transcribe(ink))[0][0] == "10"
    assert words(handwriting.transcribe(ink, form=form))[0][0].isalpha()


def test_the_rows_of_one_field_are_read_in_turn():
    ink = millimetres(*FIRST, *written("more words", baseline=29))
    read = handwriting.transcribe(ink, form={"hints": [{"name": "field", "region": [0, 0, 99, 99]}]})
    assert [node.text for node in nodes(read, "line")] == ["some plain more words"]


@pytest.mark.parametrize(("language", "cause"), [("xx", "no word list"), ("ru", "does not know the letters")])
def test_a_language_that_cannot_be_read_is_refused(language, cause):
    with pytest.raises(InkError, match=cause):
        handwriting.Recognizer(language)


def test_japanese():
    east = inkformats.read(SAMPLES / "east.inkml")
    assert handwriting.Recognizer("ja").recognize(east)[0].text == "東"


def test_progress_counts_lines():
    heard = []
    with listening(lambda *step: heard.append(step)):
        handwriting.transcribe(millimetres(*FIRST, *written("more words", baseline=40)))
    assert heard[-2:] == [("lines", 1, 2), ("lines", 2, 2)]


def test_real_writing():
    folder = corpus("iamondo")
    ink, wrong, total = inkformats.read(folder / (folder / "0.set").read_text().split()[0]), 0, 0
    for row in nodes(ink, "Textline")[:5]:
        found = handwriting.Recognizer().recognize(just(ink, row.stroke_indices))[0].text
        wrong += edit_distance(found.replace(" ", ""), row.text.replace(" ", ""))
        total += len(row.text.replace(" ", ""))
    assert wrong < 0.2 * total


class TestCommand:
    NOTE = SAMPLES / "note.json"

    def test_with_no_output_it_prints_the_text(self):
        assert run(SAMPLES / "hello.dots.json").stdout == "hello ink\n"
        assert json.loads(run(SAMPLES / "hello.dots.json", "--json").stdout)["text"] == "hello ink\n"

    @pytest.mark.parametrize("name", ["x.upx", "x.inkml", "x.json"])
    def test_the_text_comes_back_from_a_valid_file(self, tmp_path, name):
        assert run(SAMPLES / "hello.dots.json", tmp_path / name).exit_code == 0
        assert [node.text for node in nodes(inkformats.read(tmp_path / name), "line")] == ["hello ink"]
        assert errors(tmp_path / name) == []
        assert run(SAMPLES / "hello.dots.json", tmp_path / name).exit_code == 1

    def test_markdown_marks_decorated_words(self, tmp_path):
        run(self.NOTE, tmp_path / "note.md")
        text = (tmp_path / "note.md").read_text()
        assert "<kbd>call the bank</kbd>" in text and "<ins>friday</ins>" in text and "**10**" in text

    @pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
    def test_pdftotext_finds_the_words_of_the_sample_note(self, tmp_path):
        run(self.NOTE, tmp_path / "note.pdf")
        found = subprocess.run(["pdftotext", tmp_path / "note.pdf", "-"], capture_output=True, text=True).stdout
        truth = {node.text for node in nodes(inkformats.read(SAMPLES / "note-truth.upx"), "word")}
        assert {word for word in truth if word.isalpha() and len(word) > 2} <= set(found.split())

    def test_a_folder(self, tmp_path):
        (tmp_path / "in").mkdir()
        pen_export(tmp_path / "in/a.json", pages=2)
        inkformats.write(Ink(), tmp_path / "in/drawing.inkml")
        result = run(tmp_path / "in", tmp_path / "out", "--to", "text", "-j", 2)
        assert (tmp_path / "out/a.txt").read_text() == "some plain ink\n\n\f\nsome plain ink\n"
        assert result.exit_code == 1 and "drawing.inkml: no writing was found" in result.stderr

    def test_it_opens_no_socket_and_switches_the_runtimes_telemetry_off(self, tmp_path):
        program = """
import os, sys
def watch(event, details):
    if event.startswith("socket."):
        os._exit(3)
    if event == "import" and details[0] == "onnxruntime" and os.environ.get("ORT_DISABLE_TELEMETRY") != "1":
        os._exit(4)
    if event == "import" and details[0] == "rapidocr":
        os._exit(5)
sys.addaudithook(watch)
from inkformats.converters.cli import main
main()
"""
        unset = ("ORT_DISABLE_TELEMETRY", "XDG_CACHE_HOME")
        settings = {key: value for key, value in os.environ.items() if key not in unset} | {"HOME": str(tmp_path)}
        command = [sys.executable, "-c", program, "transcribe", SAMPLES / "hello.dots.json"]
        done = subprocess.run(command, env=settings, capture_output=True, text=True)
        assert (done.returncode, done.stdout) == (0, "hello ink\n")
        # With telemetry on, the runtime would leave a device id here.
        assert list(tmp_path.iterdir()) == []
