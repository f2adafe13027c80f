"""No output replaces an input, and --force loses nobody's work."""

import json
import os
import shutil

import pytest
from support import SAMPLES, contents, inkml, pen_export, persons_labels, reviewer, save_review

import inkformats

BOX = [("box", [0, 1])]


@pytest.fixture
def inputs(here):
    for name in ("hello.upx", "hello.inkml", "form.toml", "form-alternates.json", "east.inkml", "kanji.upx"):
        shutil.copy(SAMPLES / name, name)
    shutil.copy(SAMPLES / "kanji.inkml", "kanji.inkml")
    pen_export("note.json"), pen_export("sums.json", seed=1)
    (here / "mine.toml").write_text("")
    os.symlink("note.json", "link.png")
    os.symlink("kanji.inkml", "ink.svg")
    (here / "many").mkdir()
    for number in range(13):
        inkformats.write(inkformats.Ink.from_arrays([[(0, number), (1, 1)]]), f"many/{number}.upx")


@pytest.mark.parametrize(
    "command",
    [
        "convert note.json sums.json out --report note.json --resume",
        "convert note.json sums.json out --report note.json --force",
        "convert hello.upx sums.json out --report hello.inkml --force",
        "convert note.json sums.json out --report out/note.upx --force",
        "convert note.json sums.json out --report form.toml --resume",
        "annotate note.json sums.json out --config mine.toml --report mine.toml --force",
        "validate hello.upx --report hello.upx",
        "export note.json out --to png --report out/metadata.jsonl",
        "eval hello.upx --html hello.inkml --force",
        "eval many --html many/7.inkml --force",
        "eval hello.upx --config mine.toml --html mine.toml --force",
        "eval hello.upx --map mine.toml --html mine.toml --force",
        "eval hello.upx --html both --tune both",
        "clean note.json --picture link.png --force",
        "clean note.json both.svg --picture both.svg",
        "layout note.json form.toml --to upx --form form.toml --force",
        "recognize note.json kanji.upx --templates kanji.upx --force",
        "kanji recognize east.inkml kanji.inkml --database kanji.upx --force",
        "kanji check east.inkml --expect 東 --database kanji.upx --picture ink.svg --force",
        "kanji import kanji.upx kanji.upx --force",
        "convert hello.upx hello.inkml --force",
    ],
)
def test_an_output_never_replaces_an_input_or_another_output(cli, inputs, here, command):
    before = contents(here)
    assert cli(*command.split(), status=1).stderr.splitlines()[-1].startswith("error: ")
    assert contents(here) == before


def test_a_report_does_not_replace_an_include_that_only_a_worker_finds(cli, here):
    (here / "ink.txt").write_text(".COORD X Y\n.PEN_DOWN\n1 2\n3 4\n")
    for name in "ab":
        (here / f"{name}.dat").write_text(f'.INCLUDE ink.txt\n.SEGMENT CHARACTER 0 ? "{name}"\n')
    result = cli("convert", "a.dat", "b.dat", "out", "--report", "ink.txt", "--force", "-j", 2, status=1)
    assert "would replace this input" in result.stderr and (here / "ink.txt").read_text().startswith(".COORD")


def test_resume_replaces_its_own_report(cli, here):
    pen_export("a.json")
    for _ in range(2):
        cli("convert", "a.json", "out/", "--report", "run.json", "--resume")
    assert json.loads((here / "run.json").read_text())["summary"]["already_done"] == 1


@pytest.fixture
def reviewed():
    save_review(reviewer(pen_export("note.json")), BOX)
    pen_export("other.json", seed=1)


@pytest.mark.parametrize(
    "command",
    [
        "annotate note.json note.upx",
        "convert other.json note.upx",
        "convert other.json ./",
        "filter note.upx note.upx --use-labels",
        "render other.json note.upx --to png",
        "convert other.json out/ --report note.upx",
        "eval other.json --html note.upx",
        "convert other.json note.inkml",
    ],
)
def test_force_keeps_a_copy_of_a_persons_labels(cli, reviewed, here, command):
    if "./" in command:
        os.mkdir("in"), shutil.move("other.json", "in/note.json")
        command = "convert in ./"
    assert "note.replaced-1.upx" in cli(*command.split(), "--force").stderr
    copy = inkformats.read("note.replaced-1.upx", strict=True)
    assert persons_labels("note.replaced-1.upx") == BOX and copy.strokes == inkformats.read("note.json").strokes


def test_copies_are_numbered_and_later_runs_pass_over_them(cli, reviewed, here):
    for labels in ([("circle", [2])], []):
        cli("annotate", "note.json", "note.upx", "--force")
        save_review(reviewer("note.json"), labels)
    assert (persons_labels("note.replaced-1.upx"), persons_labels("note.replaced-2.upx")) == (BOX, [("circle", [2])])
    assert "that --force kept as copies" in cli("convert", ".", "../converted", "--to", "json").stderr
    assert list(contents(here.parent / "converted")) == ["note.json", "other.json"]
    shutil.rmtree("../converted")
    assert [path.name for path in inkformats.Corpus(".").files] == ["note.upx", "other.json"]


def test_a_page_reviewed_as_having_no_decoration_is_work_too(cli):
    save_review(reviewer(pen_export("note.json")), [])
    assert "a copy is kept" in cli("annotate", "note.json", "note.upx", "--force").stderr


def test_no_copy_is_kept_where_nothing_would_be_lost(cli, reviewed, here):
    cli("annotate", "note.upx", "note.upx", "--force")
    cli("layout", "note.upx", "note.upx", "--force")
    cli("annotate", "note.json", "derived.upx")
    cli("annotate", "other.json", "derived.upx", "--force")
    cli("convert", SAMPLES / "untidy.inkml", "untidy.upx")
    cli("clean", "untidy.upx", "untidy.upx", "--force")
    cli("clean", "--undo", "untidy.upx", "untidy.upx", "--force")
    assert not list(here.glob("*replaced*")) and persons_labels("note.upx") == BOX


def test_undoing_a_cleanup_in_place_keeps_the_labels_given_since(cli):
    cli("clean", SAMPLES / "untidy.inkml", "tidy.upx")
    save_review(reviewer("tidy.upx"), BOX)
    assert "tidy.replaced-1.upx" in cli("clean", "--undo", "tidy.upx", "tidy.upx", "--force").stderr
    assert persons_labels("tidy.replaced-1.upx") == BOX
    assert inkformats.read("tidy.upx").strokes == inkformats.read(SAMPLES / "untidy.inkml").strokes


def test_filtering_an_only_copy_in_place_keeps_its_strokes(cli, here):
    shutil.copy(SAMPLES / "note.json", "note.json")
    assert "the original strokes" in cli("filter", "note.json", "note.json", "--force").stderr
    assert (here / "note.replaced-1.json").read_bytes() == (SAMPLES / "note.json").read_bytes()


def test_a_report_that_replaces_ink_keeps_a_copy_of_it(cli, here):
    export = pen_export("other.json", seed=1).read_bytes()
    cli("convert", pen_export("note.json"), "out/", "--report", "other.json", "--force")
    assert (here / "other.replaced-1.json").read_bytes() == export


def test_another_programs_inkml_is_an_original(cli, here):
    (here / "theirs.inkml").write_bytes(inkml("<trace>1 2</trace>"))
    cli("convert", pen_export("note.json"), "theirs.inkml", "--force")
    assert (here / "theirs.replaced-1.inkml").read_bytes() == inkml("<trace>1 2</trace>")


def test_labels_whose_ink_is_away_are_kept(cli, reviewed, here):
    labels = (here / "note.upx").read_bytes()
    os.remove("note.inkml")
    cli("convert", "other.json", "note.upx", "--force")
    assert (here / "note.replaced-1.upx").read_bytes() == labels
