import gzip
import random
import re
from dataclasses import replace

import numpy as np
import pytest
from support import SAMPLES, codes, errors, line, millimetres, real

import inkformats
from inkformats import InkError
from inkformats.files.sniffing import is_ink
from inkformats.model import Brush, Ink, Label, Node, Property, Span

PEN = 'fill="none" stroke="red"'


def svg(body, size=""):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'.encode()


def paths(body, size=""):
    ink = inkformats.read(svg(f"<g {PEN}>{body}</g>", size))
    return [stroke.xy.round(6).tolist() for stroke in ink.strokes]


def refusal(data):
    with pytest.raises(InkError) as caught:
        inkformats.read(data)
    return caught.value


def test_lines_split_at_each_move():
    assert paths('<path d="m1 1 2 0v2H1zm5-1.5.5e1 0M9 9"/><polyline points="0,0 1,2"/><line x2="3" y1="4"/>') == [
        [[1, 1], [3, 1], [3, 3], [1, 3], [1, 1]],
        [[6, -0.5], [11, -0.5]],
        [[0, 0], [1, 2]],
        [[0, 4], [3, 0]],
    ]


def test_curves():
    cubic, quadratic, arc = paths('<path d="M0 0c0 8 8 8 8 0s8-8 8 0M0 0Q4 8 8 0T16 0M0 0a5 5 0 0110 0"/>')
    assert cubic[4::4] == [[4, 6], [8, 0], [12, -6], [16, 0]]
    assert quadratic[4::4] == [[4, 4], [8, 0], [12, -4], [16, 0]]
    assert np.hypot(*(np.array(arc) - (5, 0)).T) == pytest.approx(5) and np.min(arc) == pytest.approx(-5, abs=0.03)


def test_transforms_and_viewports():
    stroke = '<path d="M1 0 2 0"/>'
    assert paths(f'<g transform="translate(10) rotate(90 1 1),scale(2)">{stroke}</g>') == [[[12, 2], [12, 4]]]
    assert paths(stroke, 'width="40" height="20" viewBox="1 0 10 10"') == [[[10, 0], [12, 0]]]
    symbol = f'<symbol id="s" viewBox="0 0 2 2">{stroke}</symbol><use href="#s" x="5" width="4" height="4"/>'
    assert paths(symbol) == [[[7, 0], [9, 0]]]


def test_scale_styles_and_layers_survive_upx(tmp_path):
    body = """<style>#b{stroke:blue} .a{stroke:lime;stroke-width:2} path{fill:none;stroke:red} g>g{fill:red}</style>
    <g xmlns:i="http://www.inkscape.org/namespaces/inkscape" i:groupmode="layer" i:label="Top" opacity=".5">
    <path class="a" stroke="black" stroke-opacity="40%" d="M10 20 30 40"/></g><path id="b" class="a" d="M0 0 1 1"/>
    <path style="display:none" d="M0 0 1 1"/><text>hi</text>"""
    ink = inkformats.read(svg(body, 'width="10cm" height="50mm" viewBox="0 0 200 100"'))
    assert ink.has_scale and ink.strokes[0].xy.ravel() == pytest.approx([5, 10, 15, 20])
    assert [each.look()[:3] for each in ink.strokes] == [("#00ff00", pytest.approx(0.2), 1), ("#0000ff", 1, 1)]
    assert ink.pages[0].attributes["size"] == [100, 50] and ink.pages[0].children[0].stroke_indices == [0]
    assert set(codes(ink.warnings)) == {"attachment", "style-ignored"}
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink and not errors(tmp_path / "a.upx")


def test_outlines_warn_and_a_background_is_not_ink():
    ink = inkformats.read(svg('<path fill="#fff" d="M0 0H9V9H0z"/><path d="M0 0 5 1 9 0z"/>'))
    assert len(ink.strokes) == 1 and "outline" in codes(ink.warnings)


@pytest.mark.parametrize(
    "body, code",
    [
        ('<path d="M0 0 1 1 x 2 2"/>', "trace-grammar"),
        ('<path d="M0 0 C1 1"/>', "trace-grammar"),
        ('<path d="M0 0 1 1e999"/>', "trace-grammar"),
        ('<path d="M0 0 1 1" transform="turn(3)"/>', "bad-value"),
        ('<g id="a"><use href="#a"/></g>', "circular-reference"),
        ("<text>a</text>", "no-ink"),
    ],
)
def test_faults(body, code):
    assert refusal(svg(body)).code == code


def test_references_are_bounded_and_stay_in_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr("inkformats.limits.EXPANDED_BYTES", 100_000)
    doubling = "".join(f'<g id="g{n}"><use href="#g{n + 1}"/><use href="#g{n + 1}"/></g>' for n in range(40))
    assert refusal(svg(doubling + '<g id="g40"/>')).code == "limit"
    assert refusal(b'<!DOCTYPE svg [<!ENTITY a "b">]>' + svg("&a;")).code == "entity"
    (tmp_path / "other.svg").write_bytes(svg(f'<path id="p" {PEN} d="M0 0 1 1"/>'))
    (tmp_path / "a.svg").write_bytes(svg(f'<use href="other.svg#p"/><path id="p" {PEN} d="M0 0 2 2"/>'))
    ink = inkformats.read(tmp_path / "a.svg")
    assert len(ink.strokes) == 1 and "dangling-reference" in codes(ink.warnings)


WRITE_PAGE = f"""<svg class="write-page" x="10" y="900" width="600px" height="800px">
<g class="write-content" yruling="40" papercolor="#FFFFFF"><g class="ruleline"><path {PEN} d="M0 40H600"/></g>
<path class="write-flat-pen" __comx="1" __timestamp="0x3e8" transform="translate(5,0)" d="M0 9 l10 -1 0 4 -10 -1"/>
<path class="write-round-pen" __comx="1" d="M0 -1 C-1 -1 -1 1 0 1 L9 2 C11 2 11 -2 9 -2 Z M11 0 L7 0 L8 5 L10 5 L11 0"/>
<path class="write-chisel-pen" __comx="1" fill-opacity=".5" d="M1 -8 L-1 -8 -1 8 19 13 21 13 21 -3 Z"/></g></svg>"""


def html(body):
    return f'<html xmlns="http://www.w3.org/1999/xhtml"><body>{body}</body></html>'.encode()


@pytest.mark.parametrize("wrap", [svg, html, lambda body: gzip.compress(svg(body))])
def test_write_gives_the_path_of_each_pen(tmp_path, wrap):
    ink = inkformats.read(wrap(WRITE_PAGE + '<svg class="write-page" width="5" height="6"/>'))
    flat, round_, chisel = ink.strokes
    assert (flat.xy.tolist(), flat["W"].tolist(), flat.start_time) == ([[5, 10], [15, 10]], [2, 4], 1000)
    assert round_.values.tolist() == [[0, 0, 2], [9, 0, 4], [9, 5, 2]]
    assert chisel.xy.tolist() == [[0, 0], [20, 5]] and chisel.look()[2:5] == (2, 16, "rectangle")
    assert [page.attributes["size"] for page in ink.pages] == [[600, 800], [5, 6]] and not ink.warnings
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink


def test_old_write_files_have_no_classes():
    ink = inkformats.read(html(f"<svg><path {PEN} d='M0 9H99'/><path __comx='1' d='M0 0 9 0 9 2 0 2'/></svg>"))
    assert [stroke.xy.tolist() for stroke in ink.strokes] == [[[0, 1], [9, 1]]]


def test_what_a_folder_passes_over(tmp_path):
    drawn = f'<path {PEN} d="M0 0 1 1"/>'
    for data, expected in [
        (svg(drawn), True),
        (html(WRITE_PAGE), True),
        (html(WRITE_PAGE)[:-40], True),
        (svg('<path d="M0 0 5 1 9 0z"/>'), False),
        (svg("<rect/>"), False),
        (html(svg(drawn).decode()), False),
        (b'<!doctype html><html lang="en"><title>Evaluation</title>' + svg(drawn), False),
    ]:
        (tmp_path / "a").write_bytes(data)
        assert is_ink(tmp_path / "a") == expected


def two_labelled_pages():
    strokes = millimetres(line((0, 0), (9, 9)), [(3, 8)], line((0, 9), (9, 0)), line((0, 5), (9, 5))).strokes
    words = [Node("word", (Label.of("a"),), spans=spans) for spans in ((Span(0), Span(1)), (Span(2, 2, 9),))]
    return Ink(strokes, (Node("page", children=(words[0],)), Node("page", children=(words[1],), spans=(Span(3),))))


@pytest.mark.parametrize("levels", [(), ("word",)])
@pytest.mark.parametrize("is_marked", [True, False])
def test_our_picture_reads_back_without_frames_or_legend(tmp_path, levels, is_marked):
    inkformats.write(two_labelled_pages(), tmp_path / "a.svg", levels=levels)
    text = (tmp_path / "a.svg").read_text()
    if not is_marked:
        text = re.sub(r'<g class="ink"[^>]*>(.*?)</g>', r"\1", text, flags=re.S)
    ink = inkformats.read(text.encode())
    assert [len(stroke) for stroke in ink.strokes] == [len(stroke) for stroke in two_labelled_pages().strokes]
    assert [page.stroke_indices for page in ink.pages] == [[0, 1], [2, 3]] and not ink.warnings


def test_our_picture_keeps_brushes(tmp_path):
    said = {"color": "#FFEE00", "width": "1mm", "height": "2mm", "tip": "rectangle", "tool": "highlighter"}
    stroke = replace(millimetres([(0, 0), (96, 0)]).strokes[0], brush=Brush(tuple(map(Property, said, said.values()))))
    inkformats.write(Ink((stroke,)), tmp_path / "a.svg")
    (back,) = inkformats.read(tmp_path / "a.svg").strokes
    look, zoom = back.look(), np.ptp(back.xy[:, 0]) / 96
    assert (look.colour, look.tip, look.is_highlighter) == ("#ffee00", "rectangle", True)
    assert (look.width / zoom, look.height / zoom) == pytest.approx((1, 2), abs=0.01)


def test_mutations_raise_only_ink_errors(tmp_path):
    inkformats.write(inkformats.read(SAMPLES / "hello.upx"), tmp_path / "a.svg")
    general = svg(f'<g {PEN} transform="scale(2)"><path d="M0 0a5 5 0 0 1 9 0t1 1z"/></g>', 'viewBox="0 0 9 9"')
    rng, outcomes = random.Random(1), set()
    for seed in [svg(WRITE_PAGE), general, (tmp_path / "a.svg").read_bytes()] * 100:
        parts = re.split(rb"(-?[0-9.]+)", seed)
        parts[rng.randrange(1, len(parts), 2)] = rng.choice([b"", b"0", b"-1", b"1e30", b"1e-320", b"z", b"M", b"1 1"])
        try:
            outcomes.add(all(np.isfinite(stroke.xy).all() for stroke in inkformats.read(b"".join(parts)).strokes))
        except InkError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


# A flat pen's outline has two vertices for each point: 2,212 in the first file, and 8 of the 419 in the last.
@pytest.mark.parametrize(
    "name, strokes, points", [("higgs-notes.svgz", 40, 1106), ("test5_ref.html", 5, 15), ("test11_ref.html", 142, 415)]
)
def test_real_files(tmp_path, name, strokes, points):
    ink = inkformats.read(real(f"apps/svg/write-{name}"))
    assert (len(ink.strokes), sum(map(len, ink.strokes))) == (strokes, points)
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink
