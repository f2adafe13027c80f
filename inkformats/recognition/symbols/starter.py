"""Synthetic templates for twenty symbols, drawn by script. A few of a user's own do much better."""

from collections.abc import Iterator

import numpy as np

from ...synthetic.lettering import GLYPHS, glyph_paths, waver

SYMBOLS = "0123456789+-*tansci√"
_OTHER_WAYS = {
    "1": [".1 1.6 .1 0", "0 1.25 .35 1.6 .35 0 | 0 0 .7 0"],
    "2": ["a .42 1.18 .4 .42 160 -10; .55 .3; a .2 .2 .2 .2 -45 -270; .95 0"],
    "4": [".12 1.6 0 .75 .9 .78 | .72 1.6 .72 0"],
    "7": ["0 1.6 .9 1.6 .3 0 | .25 .8 .9 .8", "0 1.25 0 1.6 .85 1.6 .6 0"],
    "5": [".85 1.6 .15 1.6 .08 .9; a .38 .5 .46 .5 125 -145"],
    "t": [".35 1.6 .35 0 | 0 1.1 .7 1.1"],
    "*": ["0 1 1 0 | 1 1 0 0 | -.1 .5 1.1 .5", "0 1 1 0 | 1 1 0 0 | .5 1.15 .5 -.15 | -.15 .5 1.15 .5"],
    "√": ["0 .7 .25 0 .45 1.5 3.2 1.5"],
}
# Each template is drawn upright and leaning to the right.
_SLANTS = (0.0, -0.2)
# The height of small letters, and how the hand wavers.
_SIZE_MM = 4
_SPACING_MM = 0.4
_DRIFT_MM = 0.04
_WAVELENGTH_MM = 4


def starter_templates() -> Iterator[tuple[str, list[np.ndarray]]]:
    rng = np.random.default_rng(0)
    for symbol in SYMBOLS:
        for description in (GLYPHS[symbol], *_OTHER_WAYS.get(symbol, ())):
            for slant in _SLANTS:
                paths = (
                    path @ np.array([[_SIZE_MM, 0], [_SIZE_MM * slant, _SIZE_MM]]) for path in glyph_paths(description)
                )
                yield symbol, [waver(path, _SPACING_MM, _DRIFT_MM, _WAVELENGTH_MM, rng).round(2) for path in paths]
