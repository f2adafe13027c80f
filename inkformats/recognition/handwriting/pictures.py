"""Draws a level line of writing as the network likes to see it."""

from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from .levelling import Writing
from .network import HEIGHT_PX

_MARGIN_PX = 8
# The network learnt on pictures that were padded with mid grey, and reads short words better so.
_LEAST_WIDTH_PX = 160
# Its memory grows with the square of the width. Longer writing is squeezed.
WIDEST_PX = 4000
# Drawn this much larger and then reduced, for smooth edges.
_OVERSAMPLING = 4
# The pitch has at most this share in deciding the width, and half of that in a line with this many crossings.
_PITCH_SHARE, _HALF_TRUSTED_CROSSINGS = 0.7, 6
_MOST_STRETCH = 2.5


class Style(NamedTuple):
    """One way to draw a line. Different ways lead to different errors, so several together read better than any one."""

    pen_px: float
    ink_height_px: float
    # The distance between two crossings of the middle of the line. Cramped writing is stretched to it.
    pitch_px: float
    # The share of the writing's slant that is taken out.
    straightening: float


class Picture(NamedTuple):
    """`pixels` run from -1 for black to 1 for white. `x` is the place along the line of each of their columns."""

    pixels: np.ndarray
    x: np.ndarray


def draw(writing: Writing, style: Style) -> Picture:
    slant = writing.slant * style.straightening
    paths = [path - slant * path.imag for path in writing.paths]
    points = np.concatenate(paths)
    left, middle, length = points.real.min(), (points.imag.min() + points.imag.max()) / 2, np.ptp(points.real)
    down = style.ink_height_px / writing.height
    across = _scale_across(writing, style, down)
    if length * across > WIDEST_PX:
        across = WIDEST_PX / length
    width = int(length * across) + 2 * _MARGIN_PX
    paper = Image.new("L", (width * _OVERSAMPLING, HEIGHT_PX * _OVERSAMPLING), "white")
    pen, radius = ImageDraw.Draw(paper), style.pen_px * _OVERSAMPLING / 2
    for path in paths:
        x, y = (path.real - left) * across + _MARGIN_PX, (path.imag - middle) * down + HEIGHT_PX / 2
        placed = np.column_stack([x, y]) * _OVERSAMPLING
        pen.line(placed.ravel().tolist(), "black", round(2 * radius))
        for end_x, end_y in placed[[0, -1]].tolist():
            pen.ellipse((end_x - radius, end_y - radius, end_x + radius, end_y + radius), "black")
    pixels = np.asarray(paper.reduce(_OVERSAMPLING), np.float32) / np.float32(127.5) - 1
    pixels = np.pad(pixels, ((0, 0), (0, max(_LEAST_WIDTH_PX - width, 0))))
    return Picture(pixels, left + (np.arange(pixels.shape[1]) - _MARGIN_PX) / across)


def _scale_across(writing: Writing, style: Style, down: float) -> float:
    if not (writing.crossings and writing.inked_width):
        return down
    stretch = style.pitch_px * writing.crossings / writing.inked_width / down
    share = _PITCH_SHARE * writing.crossings / (writing.crossings + _HALF_TRUSTED_CROSSINGS)
    return float(down * np.clip(stretch**share, 1 / _MOST_STRETCH, _MOST_STRETCH))
