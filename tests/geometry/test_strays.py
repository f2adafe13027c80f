from dataclasses import replace

import numpy as np
import pytest
from support import reviewer

import inkformats
from inkformats import Ink, Label, Node, Span
from inkformats.geometry.sheet import Sheet
from inkformats.geometry.strays import without_strays
from inkformats.synthetic.lettering import write_word


def word(text="summer", x=10, y=10, size=3):
    return write_word(text, x, y, size, np.random.default_rng(0))


def sheet_of(strokes):
    return Sheet.of(Ink.from_arrays([np.array(each, float) for each in strokes], "mm"))


@pytest.mark.parametrize(
    "strays",
    [
        [[(5000, 5000)]],
        [[(-900, 10)] * 500],
        [[(1e9, 0)], [(0, -1e5)], [(900, 900), (900.1, 900)]],
        [[(60000, 60000), (60004, 60005)]],
    ],
)
def test_far_dots_and_flicks_off_the_paper_go(strays):
    kept, found = without_strays(sheet_of(word() + strays))
    assert np.array_equal(kept.xy, sheet_of(word()).xy)
    assert found.strokes == list(range(6, 6 + len(strays)))


@pytest.mark.parametrize("place", [0, 7, -1])
@pytest.mark.parametrize("text", ["m", "summer"])
def test_a_stray_point_moves_onto_its_neighbour(text, place):
    strokes, expected = word(text), word(text)
    strokes[-1][place] = (9000, -9000)
    expected[-1][place] = expected[-1][place - 1 if place else 1]
    kept, found = without_strays(sheet_of(strokes))
    assert np.allclose(kept.xy, sheet_of(expected).xy)
    assert (found.strokes, found.first) == ([len(strokes) - 1], (9000, -9000))


@pytest.mark.parametrize(
    "far",
    [
        word("1", 285, 410, 2),
        word("ok.", 285, 410, 1.5),
        word("remark", 3000, 3000),
        [[(10, 12), (410, 12)]],
        [[(60, 60)]],
        [[(1000 + 9 * n, 1000)] for n in range(30)],
    ],
    ids=["page number", "remark", "remark on a wide canvas", "rule", "near dot", "dotted line"],
)
def test_what_may_be_meant_stays(far):
    sheet = sheet_of(word() + far)
    assert without_strays(sheet) == (sheet, None)


def test_a_page_number_stays_while_a_stray_goes():
    assert without_strays(sheet_of([*word(), [(9000, 0)], *word("1", 200, 290)]))[1].strokes == [6]


@pytest.mark.parametrize("name", ["page.png", "page.svg"])
def test_a_picture_shows_the_writing_and_reports_the_stray(tmp_path, name):
    plain = inkformats.write(Ink.from_arrays(word(), "mm"), tmp_path / f"plain-{name}")
    losses = inkformats.write(Ink.from_arrays([*word(), np.array([[5000.0, 4000]])], "mm"), tmp_path / name)
    assert [loss.code for loss in plain] == ["picture"]
    assert [loss.code for loss in losses] == ["picture", "stray-ink"]
    assert "stroke 6 at (5000, 4000)" in losses[1].message
    assert (tmp_path / name).read_bytes() == (tmp_path / f"plain-{name}").read_bytes()


def test_a_crop_shows_the_writing_and_reports_the_stray(cli, tmp_path):
    for name, strokes in {"plain": word(), "stray": [*word(), [(5000, 4000)]]}.items():
        inkformats.write(Ink.from_arrays(strokes), tmp_path / "in" / f"{name}.inkml")
    assert "[stray-ink]" in cli("export", tmp_path / "in", tmp_path / "out", "--to", "png").stderr
    assert (tmp_path / "out/stray.png").read_bytes() == (tmp_path / "out/plain.png").read_bytes()


def test_the_review_page_and_the_report_say_what_they_leave_out(cli, tmp_path):
    ink = Ink.from_arrays([*word(), [(5000, 4000)]])
    inkformats.write(
        replace(ink, nodes=(Node("decoration", (Label.of("box"),), spans=(Span(0),)),)), tmp_path / "a.upx"
    )
    page = reviewer(tmp_path / "a.upx").actions["page"]({"file": 0, "page": 0})
    assert len(page["strokes"]) == len(word()) and "(5000, 4000)" in page["warnings"][0]
    cli("eval", tmp_path / "a.upx", "--html", tmp_path / "a.html")
    assert "Not drawn: stray ink" in (tmp_path / "a.html").read_text()
