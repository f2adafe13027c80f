"""Test pages are 88 x 114 Ncode units of 2.371 mm."""

import json
import os

import pytest
from archives import NEO_MEMO, neo_page, neo_stroke, zipped
from support import SAMPLES, codes

import inkformats
from inkformats import InkError
from inkformats.converters.review.document import Document
from inkformats.geometry.sheet import Sheet

ZIGZAG = neo_stroke((10, 10), (15, 20), (20, 10), (25, 20))
INFO = b"<NoteInfoFile><notebookTitle>Plans</notebookTitle></NoteInfoFile>"
NOTEBOOK = {"NoteInfo.xml": INFO} | {f"Data/{n}.page_store/page.data": neo_page(ZIGZAG) for n in (1, 2)}


def bounds(*records):
    ink = inkformats.read(neo_page(*records))
    return pytest.approx((Sheet.of(ink).bounds / 2.371).tolist(), abs=1e-4), codes(ink.warnings)


def unpacked(folder, members=NOTEBOOK):
    for name, data in members.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


def test_a_short_stroke_alone_is_ink():
    assert bounds(neo_stroke((0.25, 0.25), (0.5, 0.5))) == ([28.5, 28.5, 57, 57], [])
    assert bounds(neo_stroke((5, 6), (7, 8))) == ([5, 6, 7, 8], [])


def test_a_point_at_the_edge_does_not_rescale_the_page():
    assert bounds(neo_stroke((0.25, 0.25), (0.5, 0.5), (0.5, 0.75), (0.5, 1.125))) == ([28.5, 28.5, 57, 128.25], [])


def test_a_page_of_junk_follows_its_notebook():
    junk = neo_page(neo_stroke((0.1, 0.1), (0.2, 0.1), (0.1, 0.3)))
    ink = inkformats.read(zipped(NOTEBOOK | {"Data/3.page_store/page.data": junk}))
    assert (len(Sheet.of(ink)), codes(ink.warnings)) == (2, ["junk-stroke"])


@pytest.mark.parametrize("dots", [[(20, 230)] * 2, [(230, 20)] * 9, [(-60, 20)]])
def test_a_far_dot_is_junk(dots):
    assert bounds(ZIGZAG, neo_stroke(*dots)) == ([10, 10, 25, 20], ["junk-stroke"])


def test_a_dot_in_the_margin_or_beside_writing_is_ink():
    assert bounds(ZIGZAG, neo_stroke((90, 128))) == ([10, 10, 90, 128], [])
    writing = neo_stroke((10, 220), (15, 230), (20, 220), (25, 230))
    assert bounds(writing, neo_stroke((27, 230))) == ([10, 220, 27, 230], [])


@pytest.mark.parametrize(
    "member",
    [
        {"Tag.xml": b"<a>\xff</a>"},
        {"Tag.xml": b"\xff\xfe<"},
        {"Data/1.page_store/page.data": neo_page(NEO_MEMO.replace(b"a.m4a", b"\xff.m4a"))},
    ],
)
def test_metadata_that_is_not_utf8_is_reported(member):
    assert codes(inkformats.read(zipped(NOTEBOOK | member)).warnings) == ["encoding"]


def test_a_folder_is_read_as_its_zip_is(tmp_path):
    folder = unpacked(tmp_path / "plans", NOTEBOOK | {".DS_Store": b"", "._Tag.xml": b"\xff"})
    ink = inkformats.read(folder)
    assert ink == inkformats.read(zipped(NOTEBOOK))
    assert (len(ink.pages), ink.warnings, inkformats.validate(folder)) == (2, [], [])
    assert set(ink.files) == {str(folder), *(str(folder / name) for name in NOTEBOOK)}
    for other, format in ((tmp_path, None), (folder, "inkml")):
        with pytest.raises(InkError, match="it is a folder"):
            inkformats.read(other, format)


def test_a_folder_is_one_source_and_its_files_are_guarded(tmp_path, cli, monkeypatch):
    monkeypatch.chdir(unpacked(tmp_path / "plans"))
    cli("convert", ".", tmp_path / "a.inkml")
    assert len(inkformats.read(tmp_path / "a.inkml").pages) == 2
    cli("convert", ".", f"{tmp_path}/out/")
    assert (tmp_path / "out/plans.upx").is_file()
    assert (
        "would replace this input" in cli("convert", ".", "NoteInfo.xml", "--to", "inkml", "--force", status=1).output
    )
    assert (tmp_path / "plans/NoteInfo.xml").read_bytes() == INFO


@pytest.mark.parametrize("source", ["in", "in/*", "in/**/*", "in.zip"])
def test_a_batch_takes_a_notebook_as_one_input(source, tmp_path, cli):
    members = {f"plans.neonotes/{name}": data for name, data in NOTEBOOK.items()} | {"page.data": neo_page(ZIGZAG)}
    unpacked(tmp_path / "in", members)
    (tmp_path / "in.zip").write_bytes(zipped(members))
    cli("convert", tmp_path / source, tmp_path / "out", "--to", "inkml")
    pages = {file.name: len(inkformats.read(file).pages) for file in (tmp_path / "out").glob("*.inkml")}
    assert pages == {"plans.inkml": 2, "page.inkml": 1}


def test_ink_beside_an_unpacked_notebook_is_not_hidden(tmp_path, cli):
    members = NOTEBOOK | {"hello.inkml": (SAMPLES / "hello.inkml").read_bytes()}
    assert sorted(len(ink.strokes) for ink in inkformats.Corpus(unpacked(tmp_path / "in", members))) == [2, 10]
    (tmp_path / "in.zip").write_bytes(zipped(members))
    cli("convert", tmp_path / "in.zip", tmp_path / "out")
    assert len(list((tmp_path / "out").glob("*.upx"))) == 2


@pytest.mark.parametrize("source", ["in", "in/plans"])
def test_a_dataset_takes_a_notebook_as_one_item(source, tmp_path, cli):
    unpacked(tmp_path / "in/plans")
    cli("dataset", "build", tmp_path / source, tmp_path / "set")
    (item,) = json.loads((tmp_path / "set/manifest.json").read_text())["items"]
    assert (item["source"]["path"], item["counts"]["pages"], len(item["source"]["also_read"])) == ("plans", 2, 3)


def test_review_sees_a_new_page_and_saves_beside_the_folder(tmp_path):
    folder = unpacked(tmp_path / "plans.neonotes")
    document = Document(folder, {})
    assert len(document.current()[0].pages) == 2
    unpacked(folder, {"Data/3.page_store/page.data": neo_page(ZIGZAG)})
    document.save(lambda ink: ink)
    corpus = inkformats.Corpus(tmp_path)
    assert (corpus.files, len(corpus[0].pages)) == ([tmp_path / "plans.upx"], 3)


def test_resume_sees_a_page_that_changed_within_a_notebook_folder(cli, tmp_path):
    page = tmp_path / "in/book.neonotes/Data/0001.page_store/page.data"
    page.parent.mkdir(parents=True)
    page.write_bytes(neo_page(neo_stroke((10, 20), (12, 24))))
    cli("convert", tmp_path / "in", tmp_path / "out")
    os.utime(page, (2**32, 2**32))
    assert "has changed since" in cli("convert", tmp_path / "in", tmp_path / "out", "--resume", status=1).stderr
