import json
import math

import numpy as np
import pytest
from support import SAMPLES, bounds, corpus, errors, line, millimetres, oval, written

import inkformats
from inkformats import InkError
from inkformats.analysis import hints, layout
from inkformats.geometry.warping import warped_costs
from inkformats.recognition import symbols
from inkformats.recognition.symbols import dollar_n

X = [line((0, 0), (9, 9)), line((9, 0), (0, 9))]
METHODS = pytest.mark.parametrize("method", ["default", "dollar-n"])


def taught(templates, *arguments, **options):
    recognizer = symbols.Recognizer(*arguments, **options)
    for name, strokes in templates.items():
        recognizer.add(name, millimetres(*strokes))
    return recognizer


def best(recognizer, *strokes):
    return recognizer.recognize(millimetres(*strokes))[0]


def test_the_number_of_unistrokes_is_the_papers():
    assert [len(list(dollar_n.arrangements([X[0]] * count))) for count in (1, 2, 3)] == [2, 8, 48]


def test_the_search_finds_what_trying_every_angle_finds():
    shapes = dollar_n.normalised([written(each)[:1] for each in "23c"], dollar_n.Options())
    candidate = shapes[0] * np.exp(0.4j)
    tried = [
        min(np.abs(candidate * np.exp(1j * math.radians(d)) - each).mean() for d in range(-45, 46)) for each in shapes
    ]
    assert dollar_n.distances_at_best_angle(candidate, shapes) == pytest.approx(tried, abs=1.5)


def test_thin_gestures_keep_their_proportions():
    thin, fat = (
        dollar_n.normalised([[oval(0, 0, 10, height, 180, 540)]], dollar_n.Options())[0] for height in (2.9, 3.2)
    )
    assert (np.ptp(thin.imag), np.ptp(fat.imag)) == pytest.approx((72.5, 250), abs=2)


def test_bounded_and_full_rotation():
    templates, turned = {"A": [line((0, 9), (4, 0), (8, 9))], "c": written("c")}, line((8, 0), (4, 9), (0, 0))
    assert (
        best(taught(templates, "dollar-n", rotation="full"), turned).score
        > 0.98
        > best(taught(templates, "dollar-n"), turned).score + 0.2
    )


def test_the_stroke_count_parts_z_from_equals():
    templates = {"=": [line((0, 0), (9, 0)), line((0, 9), (9, 9))], "z": [line((0, 0), (9, 0), (0, 9), (9, 9))]}
    for recognizer in (taught(templates, "dollar-n", stroke_count_filter=True), taught(templates)):
        assert [best(recognizer, *strokes).text for strokes in templates.values()] == ["=", "z"]


@METHODS
def test_any_order_direction_size_and_number_of_strokes(method):
    comb = [line((x, 0), (x, 5 + x)) for x in range(12)]
    recognizer = taught({"x": X, "comb": comb, "+": written("+"), "-": written("-"), ".": [[[1, 1]]]}, method)
    assert best(recognizer, X[1][::-1] * 50, X[0] * 50).text == "x"
    assert best(recognizer, *comb[5:], *comb[:5]).text == "comb"
    assert [best(recognizer, each).text for each in (line((0, 0), (5, 0)), [[3, 3]])] == ["-", "."]


def test_warping_agrees_with_the_textbook_recurrence():
    costs, table = np.random.default_rng(0).random((7, 7)), np.full((8, 8), np.inf)
    table[0, 0] = 0
    for (i, j), cost in np.ndenumerate(costs):
        if abs(i - j) <= 2:
            table[i + 1, j + 1] = min(table[i, j] + 2 * cost, table[i, j + 1] + cost, table[i + 1, j] + cost)
    assert warped_costs(costs[:, :, None], 2)[0] == pytest.approx(table[7, 7] / 14)


def test_symbols_hold_together():
    assert list(map(len, symbols.segment(millimetres(*written("i=+5t*2"))))) == [2, 2, 2, 2, 2, 3, 1]


def test_a_scribble_erases_what_it_covers():
    strokes = written("3 4 m")
    left, top, right, bottom = bounds(strokes[1:3])
    scribble = line(*((right if n % 2 else left, y) for n, y in enumerate(np.linspace(top, bottom, 10))))
    assert symbols.erase(millimetres(*strokes, scribble)) == millimetres(strokes[0], strokes[3])
    assert len(symbols.erase(millimetres(scribble, *strokes)).strokes) == 5


def test_templates_survive_saving(tmp_path):
    recognizer = taught({"<x>": X, "2": written("2")})
    assert not recognizer.save(tmp_path / "t.upx") and not errors(tmp_path / "t.upx")
    assert symbols.Recognizer.load(tmp_path).recognize(millimetres(*X)) == recognizer.recognize(millimetres(*X))
    with pytest.raises(InkError, match="no labelled ink"):
        symbols.Recognizer.load(SAMPLES / "note.json")


@METHODS
def test_the_command_reads_the_sample(cli, tmp_path, method):
    report = json.loads(
        cli("recognize", SAMPLES / "sums.json", tmp_path / "a.upx", "--json", "--method", method).stdout
    )
    assert "".join(each["alternates"][0]["text"] for each in report["symbols"]) == "3*4+58sin90-7"
    cli("recognize", tmp_path / "a.upx", tmp_path / "b.upx", "--method", method)
    stored = [node for node in inkformats.read(tmp_path / "b.upx").walk() if node.level == "symbol"]
    assert len(stored) == 13 and all(node.label.by_machine for node in stored)


def test_hints_and_rejection(cli, tmp_path):
    report = json.loads(
        cli("recognize", SAMPLES / "form.json", tmp_path / "a.upx", "--form", SAMPLES / "form.toml", "--json").stdout
    )
    texts = {field["name"]: field["text"] for field in report["fields"]}
    assert (texts["postal code"], texts["number"]) == ("90210", "12")
    assert (
        symbols.annotate(millimetres(*written("w")), taught({"x": X, "1": written("1")}))
        .nodes[0]
        .attributes["rejected"]
    )


@METHODS
def test_real_gestures(method):
    folder = corpus("symbols/mmg/10-stylus-MEDIUM")
    recognizer = symbols.Recognizer.load(folder / "*-0[123].xml", method)
    assert sum(recognizer.recognize(ink)[0].text == ink.text for ink in inkformats.Corpus(folder / "*-07.xml")) >= 14


def words_in(ink):
    return [node.text for node in ink.walk() if node.level == "word"]


def test_transcribe_lays_out_by_a_form_and_spells_words():
    ink, recognizer = inkformats.read(SAMPLES / "form.json"), symbols.Recognizer.load()
    read = symbols.transcribe(ink, recognizer, SAMPLES / "form.toml")
    assert {field.name: field.text for field in hints.fields(read)}["postal code"] == "90210"
    assert any(node.level == "symbol" for node in read.walk())
    assert not words_in(symbols.transcribe(ink, recognizer))
    assert not any(words_in(symbols.transcribe(ink, recognizer, SAMPLES / "form.toml", whole=True)))
    assert not any(words_in(symbols.transcribe(ink, recognizer, SAMPLES / "form.toml", least_score=1)))


def test_transcribe_spells_a_word_without_what_is_scribbled_out():
    strokes = written("307")
    left, top, right, bottom = bounds(strokes[1:2])
    scribble = line(*((right if n % 2 else left, y) for n, y in enumerate(np.linspace(top, bottom, 10))))
    read = symbols.transcribe(layout.analyze(millimetres(*strokes, scribble)), symbols.Recognizer.load())
    assert words_in(read) == ["37"]


def test_a_subclass_that_overrides_recognize_is_heard():
    class Stubborn(symbols.Recognizer):
        def recognize(self, ink, most=None):
            return [inkformats.Alternate("mine", 1.0)]

    labelled = symbols.annotate(inkformats.read(SAMPLES / "sums.json"), Stubborn.load())
    assert {node.text for node in labelled.walk() if node.level == "symbol"} == {"mine"}
