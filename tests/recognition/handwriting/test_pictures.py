import numpy as np
import pytest
from support import line, written

from inkformats.recognition.handwriting.levelling import levelled, other_directions
from inkformats.recognition.handwriting.pictures import WIDEST_PX, Style, draw

STYLE = Style(pen_px=2, ink_height_px=40, pitch_px=9, straightening=1)


def stems(count, step=1.0, lean=0.0, bow=0.0):
    """Downstrokes 2 high. `bow` lifts the middle of the row."""
    places = [(step * n, -bow * np.sin(np.pi * n / (count - 1))) for n in range(count)]
    return [line((x + lean, y), (x - lean, y + 2)) for x, y in places]


def turned(strokes, degrees):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [stroke @ [[cosine, sine], [-sine, cosine]] for stroke in strokes]


def aspect(writing):
    return writing.height / np.ptp(np.concatenate(writing.paths).real)


def test_a_sloping_line_is_turned_level():
    writing = levelled(turned(stems(41), 20))
    assert aspect(writing) == pytest.approx(2 / 40, rel=0.02)
    assert writing.slant == pytest.approx(0, abs=0.01)


def test_a_bowed_line_is_flattened():
    assert aspect(levelled(stems(101, bow=2))) < 2.6 / 100


def test_slanted_stems_are_drawn_upright():
    writing = levelled(stems(30, lean=0.5))
    assert writing.slant == pytest.approx(-0.5, abs=0.02)

    def darkest_column(style):
        return (draw(writing, style).pixels < 0).sum(axis=0).max()

    assert darkest_column(STYLE) > 30 > darkest_column(STYLE._replace(straightening=0))


def test_cramped_writing_is_stretched():
    # At 40 pixels high, these 60 stems would lie 4 pixels apart.
    assert draw(levelled(stems(60, step=0.2)), STYLE).pixels.shape[1] > 60 * 6


def test_columns_know_their_place_on_the_line():
    writing = levelled(stems(30))
    pixels, x = draw(writing, STYLE)
    assert x[pixels[24] < 0][[0, -1]] == pytest.approx([writing.extents.min(), writing.extents.max()], abs=0.01)


def test_a_lone_dash_is_not_enlarged_and_no_picture_is_endless():
    dash = [line((0, 0), (2, 0.2))]
    assert (draw(levelled(dash, least_height=3), STYLE).pixels < -0.5).any(axis=0).sum() < 32
    assert draw(levelled(stems(3000, step=0.05)), STYLE).pixels.shape[1] <= WIDEST_PX + 16


@pytest.mark.parametrize(("degrees", "expected"), [(0, []), (-90, [-90, 90]), (90, [90, -90]), (179, [179])])
def test_ink_that_runs_another_way_is_tried_that_way_first(degrees, expected):
    found = other_directions(turned(written("some plain ink"), degrees), 0.0)
    assert np.exp(1j * np.radians(found)) == pytest.approx(np.exp(1j * np.radians(expected)), abs=0.05)
