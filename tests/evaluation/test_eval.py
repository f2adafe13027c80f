import json
import re
import shutil
import tomllib
from dataclasses import replace

import pytest
from support import SAMPLES, corpus, line, millimetres, written

import inkformats
from inkformats import Label, LabelSource, Node, Span

PERSON = LabelSource("a reviewer", "human")


def mark(text, *strokes, level="decoration"):
    return Node(level, (Label.of(text, source=PERSON),), spans=tuple(map(Span, strokes)))


def page(path, *nodes, shift=0):
    ink = millimetres(*(line((0, n), (5 + shift * n, n + 1)) for n in range(10)))
    inkformats.write(replace(ink, nodes=nodes), path)
    return path


def predictions(path, *entries, **extra):
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"decorations": [{"kind": k, "strokes": s} for k, s in entries]} | extra))
    return path


@pytest.fixture
def truth(tmp_path):
    return page(tmp_path / "truth" / "a.upx", mark("box", 0, 1, 2, 3), mark("underline", 4), mark("underline", 5))


def scores(cli, *arguments):
    return json.loads(cli("eval", *arguments, "--json").stdout)


def values(agreement):
    return [agreement[key]["value"] for key in ("precision", "recall", "f1")]


def test_figures_worked_out_on_paper(cli, truth, tmp_path):
    guess = predictions(
        tmp_path / "p.json", ("box", [0, 1, 2]), ("underline", [3]), ("underline", [4]), ("underline", [9])
    )
    result = scores(cli, truth, guess)
    assert values(result["classes"]["box"]["stroke"]) == pytest.approx([1, 3 / 4, 6 / 7])
    assert values(result["classes"]["box"]["object"]) == [1, 1, 1]
    assert values(result["classes"]["underline"]["stroke"]) == pytest.approx([1 / 3, 1 / 2, 2 / 5])
    assert result["text_lost"] == {"value": 1 / 4, "interval": None, "strokes": 1, "of": 4}
    assert result["confusion"]["box"] == {"box": 3, "underline": 1, "none": 0}
    assert result["warnings"] == []


def test_folders_pair_by_name_and_get_intervals(cli, truth, tmp_path):
    page(truth.with_name("b.upx"), mark("underline", 4))
    predictions(tmp_path / "p" / "a.json", ("underline", [4]), ("underline", [5]))
    assert "no prediction for 1 of 2" in cli("eval", truth.parent, tmp_path / "p", status=1).stderr
    predictions(tmp_path / "p" / "b.json")
    # Two pages resample to both right, both wrong, or one of each.
    assert scores(cli, truth.parent, tmp_path / "p")["classes"]["underline"]["stroke"]["recall"] == {
        "value": 2 / 3,
        "interval": [0, 1],
    }


def test_other_ink_is_refused(cli, truth, tmp_path):
    assert "not the same ink" in cli("eval", truth, page(tmp_path / "b.upx", shift=1), status=1).stderr
    assert "stroke 10" in cli("eval", truth, predictions(tmp_path / "p.json", ("box", [10])), status=1).stderr
    assert "other ink" in cli("eval", truth, predictions(tmp_path / "p.json", stroke_count=9), status=1).stderr


def test_the_same_ink_in_another_format_is_accepted(cli, tmp_path):
    cli("convert", SAMPLES / "note.json", tmp_path / "n.unp")
    cli("annotate", tmp_path / "n.unp", tmp_path / "n.upx")
    assert (
        scores(cli, SAMPLES / "note-truth.upx", tmp_path / "n.upx")["classes"]["box"]["stroke"]["true_positives"] == 4
    )


def test_truth_carried_in_the_predicted_file_does_not_count(cli, truth, tmp_path):
    cli("annotate", truth, tmp_path / "out.upx")
    assert scores(cli, truth, tmp_path / "out.upx")["classes"]["box"]["stroke"]["recall"]["value"] == 0
    assert "very labels of the truth" in cli("eval", truth, truth).stderr


def test_unreviewed_truth_gets_a_warning(cli, tmp_path):
    cli("annotate", SAMPLES / "note.json", tmp_path / "n.upx")
    assert "unreviewed machine output" in cli("eval", tmp_path / "n.upx", tmp_path / "n.upx").stderr
    assert "unreviewed" not in cli("eval", SAMPLES / "note-truth.upx", tmp_path / "n.upx").stderr


def test_a_mapping_joins_names(cli, truth, tmp_path):
    guess = page(tmp_path / "g.upx", mark("Rahmen", 0, 1, 2, 3, level="shape"), mark("box", 9, level="word"))
    (tmp_path / "map.toml").write_text('Rahmen = "box"')
    assert values(scores(cli, truth, guess, "--map", tmp_path / "map.toml")["classes"]["box"]["stroke"]) == [1, 1, 1]


def test_the_report_stands_alone_and_keeps_text_as_text(cli, truth, tmp_path):
    cli("eval", truth, predictions(tmp_path / "p.json", ("<script>", [9])), "--html", tmp_path / "r.html")
    report = (tmp_path / "r.html").read_text()
    assert "&lt;script&gt;" in report and "<script" not in report and not re.search("https?:|src=", report)
    assert "missed (6)" in report and "text lost (1)" in report


def test_tuning_writes_thresholds_that_do_better(cli, tmp_path):
    text = written("remember these words")
    ink = millimetres(*text, line((10, 25.6), (32, 25.6)))
    inkformats.write(replace(ink, nodes=(mark("underline", len(text)),)), tmp_path / "t.upx")
    assert scores(cli, tmp_path / "t.upx")["classes"]["underline"]["stroke"]["f1"]["value"] == 0
    cli("eval", tmp_path / "t.upx", "--tune", tmp_path / "t.toml")
    assert tomllib.loads((tmp_path / "t.toml").read_text())["preset"] == "default"
    assert (
        scores(cli, tmp_path / "t.upx", "--config", tmp_path / "t.toml")["classes"]["underline"]["stroke"]["f1"][
            "value"
        ]
        == 1
    )


def test_iamondo_is_recognised(cli, tmp_path):
    shutil.copy(corpus("iamondo/001b.inkml"), tmp_path)
    result = scores(cli, tmp_path)
    assert result["mapping"] == "iamondo" and set(result["classes"]) <= {"underline", "enclosure"}
    assert result["other_flagged"]["of"] > 0
