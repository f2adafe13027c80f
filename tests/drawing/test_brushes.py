"""Brushes, judged by the pixels of the pictures. The synthetic inputs are in millimetres."""

import io
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image

import inkformats
from inkformats import Ink, InkError, Node, Span, Stroke
from inkformats.converters.commands.render import render
from inkformats.drawing.crop import crop_png
from inkformats.geometry.sheet import Sheet
from inkformats.io.target import Target
from inkformats.model.colours import parse_colour
from inkformats.model.context import Brush, Channel, Context, Property

ACROSS, DOWN = [(0, 10), (50, 10)], [(25, 0), (25, 20)]
MM = (Channel("X", unit="mm"), Channel("Y", unit="mm"))


def stroke(points, channels=MM, **properties):
    brush = Brush(tuple(Property(name, *value.split()) for name, value in properties.items()))
    return Stroke(np.array(points, dtype=float), Context(channels), brush=brush)


def written(ink, format, **options):
    inkformats.write(ink, output := io.BytesIO(), format, width=600, **options)
    return output.getvalue()


def decoded(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), dtype=int)


@pytest.fixture(params=["png", "svg"])
def draw(request):
    if request.param == "svg" and not shutil.which("rsvg-convert"):
        pytest.skip("needs rsvg-convert")

    def pixels(*strokes, nodes=(), **options):
        data = written(Ink(strokes, nodes), request.param, **options)
        if request.param == "svg":
            data = subprocess.run(["rsvg-convert"], input=data, capture_output=True, check=True).stdout
        return decoded(data)

    return pixels


def inked(pixels):
    return pixels.min(axis=2) < 190


def thickness_per_length(pixels, column=300):
    return inked(pixels)[:, column].sum() / inked(pixels).any(axis=0).sum()


def middle(pixels, column=300):
    return pixels[len(pixels) // 2, column]


@pytest.mark.parametrize("width", ["254 himetric", "0.1 in", "7.2 pt", "0.254 cm", "9.6 px", "2.54", "2.54mm"])
def test_a_width_is_honoured_in_any_unit(draw, width):
    assert thickness_per_length(draw(stroke(ACROSS, width=width))) == pytest.approx(2.54 / 52.54, rel=0.06)


def test_a_bare_width_on_ink_without_a_scale_is_in_the_units_of_xy(draw):
    pixels = draw(stroke([(0, 0), (900, 0)], (Channel("X"), Channel("Y")), width="100"))
    assert thickness_per_length(pixels) == pytest.approx(0.1, rel=0.04)


def test_a_tall_tip_draws_a_tall_band_with_square_ends(draw):
    pixels = draw(stroke(ACROSS, width="0.5 mm", height="6 mm", tip="rectangle"))
    assert thickness_per_length(pixels) == pytest.approx(6 / 50.5, rel=0.03)
    band = inked(pixels)
    assert band.sum() > 0.99 * band.any(axis=0).sum() * band.any(axis=1).sum()


@pytest.mark.parametrize(("tip", "share"), [("rectangle", 1), ("ellipse", np.pi / 4), ("drop", 0.638)])
def test_a_dot_has_the_shape_of_its_tip(draw, tip, share):
    dot = inked(draw(stroke([(0, 0)], width="4 mm", height="2 mm", tip=tip)))
    across, down = dot.any(axis=0).sum(), dot.any(axis=1).sum()
    assert (across / down, dot.sum() / across / down) == pytest.approx((2, share), rel=0.03)


@pytest.mark.parametrize("clear", ["0.5", "127", "50%"])
def test_half_clear_in_every_spelling_and_no_darker_where_it_doubles_back(draw, clear):
    pixels = draw(stroke([*ACROSS, (10, 10)], width="4 mm", color="#FF0000", transparency=clear))
    assert middle(pixels) == pytest.approx([255, 127, 127], abs=2)


@pytest.mark.parametrize("colour", ["#FFEE00", "#000000", "#0000FF"])
@pytest.mark.parametrize("sign", [{"tool": "highlighter"}, {"rasterOp": "maskPen"}, {"transparency": "40"}])
def test_highlighters_never_hide_writing(draw, colour, sign):
    coats = [stroke(ACROSS, width="4 mm", color=colour, **sign)] * 4
    pixels = draw(stroke(DOWN, width="1 mm", color="#0000FF"), *coats)
    assert middle(pixels).tolist() == [0, 0, 255]
    assert abs(middle(pixels, 200) - middle(pixels)).max() > 120
    assert middle(pixels, 200).min() < 140


def test_an_opaque_marker_covers_what_is_below(draw):
    pixels = draw(stroke(DOWN, width="1 mm"), stroke(ACROSS, width="4 mm", color="red"))
    assert middle(pixels).tolist() == [255, 0, 0]


@pytest.mark.parametrize(
    ("channel", "brush", "ratio"),
    [
        (Channel("F", maximum=600), {"width": "2 mm"}, 1.75 / 0.5),
        (Channel("F", maximum=600), {"width": "2 mm", "ignorePressure": "1"}, 1),
        (Channel("F", maximum=600), {"color": "black"}, 1),
        (Channel("W", unit="mm", resolution=100), {"width": "2 mm", "ignorePressure": "true"}, 6),
    ],
)
def test_pressure_and_drawn_widths(draw, channel, brush, ratio):
    points = [(0, 0, 100), (20, 0, 100), (30, 0, 600), (50, 0, 600)]
    darkness = 255 - draw(stroke(points, (*MM, channel), **brush))[..., 0]
    assert darkness[:, 450].sum() / darkness[:, 100].sum() == pytest.approx(ratio, rel=0.07)


def test_pale_ink_gets_paper_that_shows_it(draw):
    alone = draw(stroke(ACROSS, color="white", width="1 mm"))
    assert middle(alone).min() == 255 and alone[2, 300].max() < 60
    mixed = draw(stroke(ACROSS, color="#fafafa", width="1 mm"), stroke(DOWN, color="black", width="1 mm"))
    assert 100 < mixed[2, 2, 0] < 180


def test_wide_white_paint_covers_ink_on_white_paper(draw):
    pixels = draw(stroke(DOWN, width="1 mm"), stroke(ACROSS, color="#FFFFFF", width="4 mm"))
    assert middle(pixels).min() == pixels[2, 2].min() == 255 and inked(pixels).any()


def test_an_eraser_is_not_drawn(draw):
    assert np.array_equal(draw(stroke(DOWN), stroke(ACROSS, tool="eraser")), draw(stroke(DOWN)))


def test_pen_colours_can_be_had_on_labelled_ink(draw):
    red, word = stroke(ACROSS, color="#FF0000"), Node("word", spans=(Span(0),))
    assert not (draw(red, nodes=(word,)) == (255, 0, 0)).all(axis=2).any()
    assert np.array_equal(draw(red, nodes=(word,), colours="pen"), draw(red))
    with pytest.raises(InkError, match="use labels, pen"):
        draw(red, colours="own")


@pytest.mark.parametrize("flag", ["--colours", "--colors"])
def test_render_takes_both_spellings(tmp_path, flag):
    inkformats.write(Ink((stroke(ACROSS, color="#00A000"),), (Node("word", spans=(Span(0),)),)), tmp_path / "a.inkml")
    CliRunner().invoke(render, [str(tmp_path / "a.inkml"), str(tmp_path / "a.svg"), flag, "pen"])
    assert "#00a000" in (tmp_path / "a.svg").read_text()


def test_svg_marks_each_page_of_ink_and_keeps_centre_lines():
    strokes = (stroke(DOWN), stroke(ACROSS, width="1 mm", height="4 mm", tip="rectangle"))
    pages = tuple(Node("page", children=(Node("word", spans=(Span(index),)),)) for index in (0, 1))
    (plain,), (outline,) = etree.fromstring(written(Ink(strokes, pages), "svg")).xpath("//*[@class='ink']")
    (_, top), (_, bottom) = np.array(plain.get("d")[1:].split(), dtype=float).reshape(2, 2)
    (left, y), (right, same_y) = np.array(outline.get("data-centre-line")[1:].split(), dtype=float).reshape(2, 2)
    assert y == same_y and (right - left) / (bottom - top) == pytest.approx(2.5, rel=0.01)


def test_a_crop_leaves_out_highlighters_unless_they_are_all_there_is():
    def crop(*strokes):
        return decoded(crop_png(Sheet.of(Ink(strokes)), 64, 2, Target("a.png")))

    band = stroke(ACROSS, tool="highlighter")
    assert np.array_equal(crop(stroke(DOWN), band), crop(stroke(DOWN)))
    assert inked(crop(band)).any()


@pytest.mark.parametrize("value", ["", "nan", "-3", "0", "1e999", "1e300", "1e-320", '"><x', "rgb(1)", "9" * 5000])
def test_absurd_properties_still_give_a_picture(draw, value):
    brush = Brush(tuple(Property(name, value) for name in ("color", "width", "transparency", "tip", "rasterOp")))
    assert np.ptp(draw(replace(stroke(DOWN), brush=brush))) > 20


@pytest.mark.parametrize(
    "text", ["#F00", "ff0000", "0xFF0000", "#FF0000FF", "#FFFF0000", "Red", "rgb(100%, 0%, 0%)", "-65536", "16711680"]
)
def test_spellings_of_red(text):
    assert parse_colour(text) == ("#ff0000", 1.0)
