"""A single-line alphabet of our own, and a shaky hand to draw it with. All that comes of it is synthetic."""

import math

import numpy as np

from ..geometry.polylines import arc_lengths, resample

# Strokes are separated by "|" and pieces by ";". A piece is "x y x y ..." or an arc "a cx cy rx ry from to", in
# degrees anticlockwise. The baseline is y = 0, small letters reach y = 1, and y points up.
_BOWL = "a .4 .5 .4 .5 40 380"
_ARCH = "0 1 0 0 0 .6; a .35 .6 .35 .4 180 0; .7 0"
GLYPHS = {
    "a": f"{_BOWL}; .8 1 .8 .15 .92 0",
    "b": "0 1.7 0 0 0 .5; a .4 .5 .4 .5 180 -170",
    "c": "a .42 .5 .42 .5 45 320",
    "d": f"{_BOWL}; .8 1.7 .8 0",
    "e": "0 .5 .78 .55; a .4 .5 .4 .5 10 320",
    "f": "a .55 1.35 .3 .35 30 180; .25 0 | 0 .95 .6 1",
    "g": f"{_BOWL}; .8 1 .8 -.3; a .42 -.3 .38 .4 0 -160",
    "h": "0 1.7 0 0 0 .6; a .35 .6 .35 .4 180 0; .7 0",
    "i": ".05 1 .05 0 | .04 1.42 .07 1.38",
    "j": ".3 1 .3 -.35; a .05 -.35 .25 .3 0 -160 | .29 1.42 .32 1.38",
    "k": "0 1.7 0 0 | .6 1 .03 .45 .68 0",
    "l": ".05 1.7 .05 .12 .2 0",
    "m": "0 1 0 0 0 .6; a .28 .6 .28 .4 180 0; .56 0 .56 .6; a .84 .6 .28 .4 180 0; 1.12 0",
    "n": _ARCH,
    "o": "a .42 .5 .42 .5 80 450",
    "p": "0 1 0 -.7 0 .5; a .4 .5 .4 .5 180 -170",
    "q": f"{_BOWL}; .8 1 .8 -.7",
    "r": "0 1 0 0 0 .55; a .36 .55 .36 .45 180 55",
    "s": "a .34 .75 .3 .25 25 270; a .34 .25 .33 .25 90 -160",
    "t": ".25 1.5 .25 .25; a .47 .25 .22 .25 180 310 | 0 .98 .62 1",
    "u": "0 1 0 .4; a .35 .4 .35 .4 180 360; .7 1 .72 0",
    "v": "0 1 .38 0 .76 1",
    "w": "0 1 .27 0 .55 .8 .83 0 1.1 1",
    "x": "0 1 .72 0 | .72 1 0 0",
    "y": "0 1 .4 .05 | .78 1 .15 -.7",
    "z": "0 1 .7 1 0 0 .75 0",
    "O": "a .7 .85 .7 .85 85 455",
    "T": ".6 1.7 .6 0 | 0 1.68 1.2 1.72",
    "0": "a .45 .8 .45 .8 90 450",
    "1": "0 1.25 .35 1.6 .35 0",
    "2": "a .42 1.18 .4 .42 160 -35; 0 0 .9 0",
    "3": "a .38 1.22 .38 .38 150 -90; a .38 .42 .44 .42 90 -150",
    "4": ".55 1.6 0 .5 .95 .5 | .7 1.25 .7 0",
    "5": ".15 1.6 .08 .9; a .38 .5 .46 .5 125 -145 | .15 1.6 .85 1.6",
    "6": "a .7 .6 .7 1 85 185; a .43 .45 .43 .45 180 520",
    "7": "0 1.6 .9 1.6 .3 0",
    "8": "a .42 1.22 .36 .38 30 270; a .42 .42 .42 .42 90 -270; a .42 1.22 .36 .38 270 390",
    "9": "a .42 1.18 .42 .42 20 370; .84 1.5 .75 0",
    "+": "0 .7 .9 .7 | .45 1.15 .45 .25",
    "-": "0 .6 .7 .6",
    "=": "0 .85 .85 .85 | 0 .45 .85 .45",
    "*": ".45 1.25 .45 .25 | 0 1 .9 .5 | .9 1 0 .5",
    "√": "0 .7 .2 .8 .45 0 .8 1.7 2 1.7",
    ".": "0 .04 .04 0",
    "@": "a .6 .6 .25 .3 30 380; .88 .35; a .62 .6 .62 .7 -20 300",
}

_ARC_POINTS = 28
# Sideways for each unit down.
_SLANT = -0.12
# For the height of a small letter: the points along it, the hand's drift, and the space between letters.
_POINTS_PER_HEIGHT = 7
_DRIFT_SHARE = 0.022
_LETTER_GAP_SHARE = 0.3


def _path(description: str) -> np.ndarray:
    pieces = []
    for piece in description.split(";"):
        numbers = [float(word) for word in piece.replace("a", "").split()]
        if "a" in piece:
            x, y, across, up, start, end = numbers
            angles = np.radians(np.linspace(start, end, _ARC_POINTS))
            pieces.append(np.column_stack([x + across * np.cos(angles), y + up * np.sin(angles)]))
        else:
            pieces.append(np.reshape(numbers, (-1, 2)))
    return np.concatenate(pieces) * (1, -1)


def glyph_paths(description: str) -> list[np.ndarray]:
    return [_path(stroke) for stroke in description.split("|")]


def waver(points: np.ndarray, spacing: float, amount: float, wavelength: float, rng: np.random.Generator) -> np.ndarray:
    """A path as a hand would draw it: sampled every `spacing`, and drifting by about `amount`."""
    length = float(arc_lengths(points)[-1])
    count = max(math.ceil(length / spacing) + 1, 3)
    knots = max(math.ceil(length / wavelength) + 1, 2)
    place = np.linspace(0, knots - 1, count)
    eased = np.floor(place) + (1 - np.cos(np.pi * (place % 1))) / 2
    drift = [np.interp(eased, np.arange(knots), rng.normal(0, amount, knots)) for _ in range(2)]
    return resample(points, count) + np.column_stack(drift)


def write_word(word: str, x: float, baseline: float, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """The strokes of a word whose small letters are `size` high, y downward."""
    strokes = []
    for letter in word:
        paths = [path * size * rng.uniform(0.96, 1.04) for path in glyph_paths(GLYPHS[letter])]
        lift = rng.normal(0, 0.03 * size)
        for path in paths:
            slanted = path @ np.array([[1, 0], [_SLANT, 1]]) + (x, baseline + lift)
            strokes.append(waver(slanted, size / _POINTS_PER_HEIGHT, _DRIFT_SHARE * size, size, rng))
        x += max(float(path[:, 0].max()) for path in paths) + _LETTER_GAP_SHARE * size
    return strokes
