"""Which file stands for a page, and what review makes of the others."""

import errno
import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import SAMPLES, contents, pen_export, persons_labels, reviewer, save_review

import inkformats
from inkformats import InkError

BOX, CIRCLE = ("box", [0, 1]), ("circle", [3])


@pytest.fixture
def book():
    os.mkdir("in")
    return pen_export("in/book.json", pages=3, strokes=5)


def shown(path, page=0):
    answer = reviewer(path).actions["page"]({"file": 0, "page": page})
    return answer, sorted((each["kind"], each["strokes"]) for each in answer["labels"] if each["settled"])


def built(cli, here):
    result = cli("dataset", "build", "in", "set", "--force", "--split", "1/0/0")
    return result.stderr, sorted(here.glob("set/train/*.upx"))


def test_review_reopens_what_it_saved(cli, here, book):
    for day in range(3):
        assert save_review(reviewer(book), [("box", [5 * day])], page=day)["saved"] == "book.upx"
    assert shown(book)[1] == [("box", [0])]
    assert persons_labels(*built(cli, here)[1]) == [("box", [0]), ("box", [5]), ("box", [10])]


def two_files_of_labels(book, second_page, second_labels):
    save_review(reviewer(book), [BOX])
    os.mkdir("apart")
    save_review(reviewer(shutil.copy(book, "apart")), second_labels, page=second_page)
    inkformats.write(inkformats.read("apart/book.upx"), "in/book.reviewed.upx")


def test_the_work_in_two_files_for_one_page_is_joined(cli, here, book):
    two_files_of_labels(book, 1, [("circle", [7])])
    messages, (stored,) = built(cli, here)
    assert "they were added" in messages and persons_labels(stored) == [BOX, ("circle", [7])]
    assert [page.attributes.get("decorationsReviewed") for page in inkformats.read(stored).pages] == [True, True, None]
    assert "strokes removed: 3" in cli("filter", "in", "rest", "--use-labels").stdout
    assert shown(book)[1] == [BOX]


def test_a_page_reviewed_twice_has_both_sets_of_labels_until_a_person_chooses(cli, here, book):
    two_files_of_labels(book, 0, [CIRCLE])
    assert "reviewed in both" in built(cli, here)[0] and shown(book)[1] == [BOX, CIRCLE]
    save_review(reviewer(book), [CIRCLE])
    messages, (stored,) = built(cli, here)
    assert "they were added" not in messages and persons_labels(stored) == [CIRCLE]
    assert persons_labels("in/book.upx") == [BOX]


def test_every_command_takes_the_upx_file_for_its_export(cli, here, book):
    save_review(reviewer(book), [BOX])
    assert "files: 1, done: 1" in cli("filter", "in", "rest", "--use-labels").stdout
    assert list(contents(here / "rest")) == ["book.inkml", "book.upx"]
    assert "for which a UPX file of the same name stands" in cli("convert", "in", "converted").stderr
    assert persons_labels("converted/book.upx") == [BOX]
    assert "samples: 1" in cli("export", "in", "crops", "--to", "png").stdout
    assert "samples: 1" in cli("export", shutil.make_archive("all", "zip", "in"), "packed", "--to", "png").stdout
    assert json.loads(cli("eval", "in", "--json").stdout)["pages"] == 1 and len(inkformats.Corpus("in")) == 1
    assert "files: 2, valid: 2" in cli("validate", "in").stdout
    cli("convert", "in/*.json", "exports")
    assert persons_labels("exports/book.upx") == []


def test_a_renamed_pair_is_one_page(book):
    save_review(reviewer(book), [BOX])
    for suffix in (".upx", ".inkml"):
        os.rename(f"in/book{suffix}", f"in/monday{suffix}")
    assert [path.name for path in inkformats.Corpus("in").files] == ["book.json", "monday.upx"]


def test_other_ink_of_the_same_name_is_a_page_of_its_own(cli, here, book):
    save_review(reviewer(book), [BOX])
    shutil.copy(SAMPLES / "hello.unp", "in/book.unp")
    assert [path.name for path in built(cli, here)[1]] == ["book.unp.upx", "book.upx"]
    assert save_review(reviewer("in/book.unp"), [CIRCLE])["saved"] == "book.reviewed.upx"
    assert (shown("in/book.unp")[1], shown(book)[1]) == ([CIRCLE], [BOX])
    assert sorted(map(persons_labels, built(cli, here)[1])) == [[BOX], [CIRCLE]]


def test_labels_are_carried_onto_an_export_that_has_grown(cli, here, book):
    pen_export(book, pages=2, strokes=5)
    save_review(reviewer(book), [BOX])
    save_review(reviewer(book), [("circle", [6])], page=1)
    pen_export(book, pages=3, strokes=8)
    for command in ("dataset build in set", "convert in converted", "eval in"):
        assert "book.json has 14 strokes that this file lacks" in cli(*command.split()).stderr
    answer, labels = shown(book, page=1)
    assert (len(answer["strokes"]), answer["reviewed"], labels) == (8, False, [("circle", [9])])
    save_review(reviewer(book), [BOX])
    messages, (stored,) = built(cli, here)
    assert "lacks" not in messages and persons_labels(stored) == [BOX, ("circle", [9])]
    assert inkformats.read(stored).strokes == inkformats.read(book).strokes and not list(here.glob("in/*replaced*"))


def test_pages_that_did_not_grow_stay_reviewed_and_rejected_finds_stay_rejected(here):
    strokes = json.loads((SAMPLES / "note.json").read_text())
    other_page = json.loads(pen_export("note.json").read_text())
    (here / "note.json").write_text(json.dumps(other_page + strokes[:-1]))
    assert shown("note.json", page=1)[0]["labels"]
    for page in (0, 1):
        save_review(reviewer("note.json"), [], page=page)
    dot = strokes[-1] | {"dotArray": [{"x": 80, "y": 110, "f": 9, "timestamp": 1}]}
    (here / "note.json").write_text(json.dumps([*other_page, *strokes[:-1], dot]))
    first, second = (shown("note.json", page)[0] for page in (0, 1))
    assert (first["reviewed"], second["reviewed"], second["labels"]) == (True, False, [])


def test_a_label_on_a_stroke_that_the_new_export_lacks_stays_in_a_copy(book):
    save_review(reviewer(book), [BOX])
    strokes = json.loads(pen_export(book, pages=3, strokes=8).read_text())
    book.write_text(json.dumps(strokes[2:]))
    assert "book.replaced-1.upx" in save_review(reviewer(book), [])["warnings"][0]
    assert persons_labels("in/book.replaced-1.upx") == [BOX]


def test_a_transcript_added_to_the_export_is_carried_too(cli, here):
    page = json.loads((SAMPLES / "hello.page.json").read_text())
    (here / "a.json").write_text(json.dumps(page))
    save_review(reviewer("a.json"), [BOX])
    page["transcript"]["lines"][0]["text"] = "corrected"
    (here / "a.json").write_text(json.dumps(page))
    assert "a.json has 1 label that this file lacks" in cli("eval", ".").stderr
    save_review(reviewer("a.json"), [BOX])
    assert inkformats.read("a.upx").text == "corrected"


def test_a_cleaned_page_is_not_taken_for_a_grown_one(cli):
    shutil.copy(SAMPLES / "untidy.inkml", "a.inkml")
    cli("clean", "a.inkml", "a.reviewed.upx")
    corpus = inkformats.Corpus(".")
    assert (len(corpus), corpus.warnings) == (1, [])


def test_a_damaged_export_beside_its_labels_is_reported(cli, book):
    save_review(reviewer(book), [BOX])
    book.write_text(book.read_text()[:900])
    assert "book.json" in cli("convert", "in", "out", status=1).stderr and persons_labels("out/book.upx") == [BOX]


def test_an_unreadable_subfolder_does_not_end_a_run(cli, here, book, monkeypatch):
    os.mkdir("in/private")
    scandir = os.scandir

    def refusing(path):
        if str(path).endswith("private"):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
        return scandir(path)

    monkeypatch.setattr(os, "scandir", refusing)
    result = cli("convert", "in", "out", status=1)
    assert "in/private: cannot list the folder" in result.stderr and (here / "out/book.upx").exists()
    assert "left out private" in built(cli, here)[0] and "in/private" in cli("eval", "in").stderr
    assert len(reviewer("in").warnings) == len(inkformats.Corpus("in").warnings) == 1


@pytest.mark.parametrize("saved_before", [False, True])
def test_of_two_reviewers_who_save_at_once_one_is_told(book, saved_before):
    if saved_before:
        save_review(reviewer(book), [])
    people = [reviewer(book, name) for name in "ab"]
    versions = [each.actions["page"]({"file": 0, "page": 0})["version"] for each in people]

    def save(number):
        labels = [{"kind": "box", "strokes": [number]}]
        try:
            return people[number].actions["save"]({"file": 0, "page": 0, "version": versions[number], "labels": labels})
        except InkError as error:
            return error.code

    with ThreadPoolExecutor(2) as pool:
        answers = list(pool.map(save, (0, 1)))
    assert answers.count("changed") == 1 and persons_labels("in/book.upx") == [("box", [1 - answers.index("changed")])]


def test_a_save_waits_for_another_process_that_holds_the_lock(book, monkeypatch):
    monkeypatch.setattr("inkformats.files.locking._PATIENCE_S", 0.1)
    holder = "import filelock; lock = filelock.FileLock('in/.inkformats.lock'); lock.acquire(); print(); input()"
    with subprocess.Popen([sys.executable, "-uc", holder], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        with pytest.raises(InkError, match="another program has been saving"):
            save_review(reviewer(book), [BOX])
        process.communicate(b"\n")
    assert save_review(reviewer(book), [BOX])["saved"] == "book.upx"


@pytest.mark.parametrize("suffix", [".svg", ".pdf", ".csv"])
def test_a_picture_or_table_beside_its_ink_is_passed_over(cli, book, suffix):
    cli("convert", book, f"in/book{suffix}")
    assert "pictures or tables" in cli("convert", "in", "out").stderr
    save_review(reviewer(book), [BOX])
    os.remove(book)
    assert [path.name for path in inkformats.Corpus("in").files] == ["book.upx"]
    os.rename(f"in/book{suffix}", f"in/alone{suffix}")
    assert len(inkformats.Corpus("in").files) == 2


def test_tables_with_no_header_count_where_their_columns_are_named(here):
    (here / "a.csv").write_text("1,2\n3,4\n")
    assert [len(ink.strokes[0]) for ink in inkformats.Corpus(".", columns="x,y")] == [2]
