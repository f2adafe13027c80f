import os
import time

import pytest
from support import SAMPLES

import inkformats
from inkformats import InkError, Node, evaluation, page_work
from inkformats.analysis import decorations, layout
from inkformats.files import page_files
from inkformats.model.tree import whole_strokes
from inkformats.page_work import map_pages, sharing_pages
from inkformats.progress import listening


@pytest.fixture
def always_worth_sharing(monkeypatch):
    monkeypatch.setattr(page_work, "_WORTH_SHARING_S", 0)


def process_of(page):
    time.sleep(0.001)
    if page == "bad":
        raise InkError("a bad page")
    return page, os.getpid()


def notebook(pages):
    note = inkformats.read(SAMPLES / "note.json").strokes
    nodes = (Node("page", spans=whole_strokes(range(n * len(note), (n + 1) * len(note)))) for n in range(pages))
    return inkformats.Ink(note * pages, tuple(nodes))


def test_pages_go_to_other_processes_only_when_that_is_allowed(always_worth_sharing):
    assert {process for _, process in map_pages(process_of, range(9), 9)} == {os.getpid()}
    with sharing_pages(2):
        pages, processes = zip(*map_pages(process_of, range(900), 900), strict=True)
    assert list(pages) == list(range(900)) and os.getpid() not in processes[2:]


def test_quick_pages_start_no_process():
    with sharing_pages(2):
        assert map_pages(lambda page: os.getpid(), range(5), 5) == [os.getpid()] * 5


def test_an_error_on_a_shared_page_keeps_its_words(always_worth_sharing):
    with sharing_pages(2), pytest.raises(InkError, match="a bad page"):
        map_pages(process_of, [0, 1, 2, "bad", 4], 5)


@pytest.mark.parametrize("analyse", [decorations.annotate, layout.analyze])
def test_an_analysis_is_the_same_on_two_cores_and_tells_its_progress(always_worth_sharing, analyse):
    heard, ink = [], notebook(5)
    with sharing_pages(2), listening(lambda *step: heard.append(step)):
        shared = analyse(ink)
    assert shared == analyse(ink) and heard == [("pages", done, 5) for done in range(1, 6)]
    last = [each.stroke_indices for each in decorations.labelled(shared)][-6]
    assert last == [4 * 151 + 17]


def test_a_report_reads_each_notebook_once(tmp_path, monkeypatch):
    reads, read = [], page_files.PageFiles.read
    monkeypatch.setattr(
        page_files.PageFiles, "read", lambda page, **reading: reads.append(page.path.name) or read(page, **reading)
    )
    for name in "ab":
        inkformats.write(notebook(3), tmp_path / f"{name}.inkml")
    assert evaluation.evaluate(tmp_path / "a.inkml").to_html().count("<svg") == 3 and reads == ["a.inkml"]
    both = evaluation.evaluate(tmp_path, mapping="plain")
    reads.clear()
    assert both.to_html().count("<svg") == 6 and reads == ["a.inkml", "b.inkml"]
