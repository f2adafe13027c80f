"""A synthetic database of a dozen characters, drawn for this project as polylines on a grid of 100."""

from collections.abc import Iterator

import numpy as np

from ...geometry.polylines import resample
from ...model import Ink
from .characters import Character, Radical

_PLAIN = {
    "一": "8 50 92 48",
    "二": "25 28 75 27 | 10 72 90 70",
    "三": "20 18 80 17 | 27 50 73 49 | 8 84 92 82",
    "十": "8 46 92 44 | 50 6 50 95",
    "人": "50 10 47 40 34 68 8 90 | 48 42 65 70 92 90",
    "大": "12 38 88 36 | 49 7 47 45 34 72 10 92 | 49 42 66 72 92 92",
    "口": "16 22 22 80 | 17 24 84 22 77 76 | 22 75 78 74",
    "日": "26 10 26 92 | 26 12 74 10 74 92 | 27 49 73 48 | 27 87 73 86",
    "月": "31 9 31 55 26 78 14 94 | 31 11 76 9 76 92 64 86 | 32 35 75 34 | 31 59 75 58",
    "木": "12 33 88 31 | 50 5 50 96 | 48 34 33 60 8 80 | 52 34 68 60 93 79",
}
# Two radicals side by side, each with its left, top, width and height.
_PAIRS = {"林": (("木", 2, 2, 44, 96), ("木", 42, 0, 58, 100)), "明": (("日", -4, 14, 56, 58), ("月", 32, 0, 72, 100))}
_EAST = (
    "16 18 84 17 | 25 32 28 64 | 25 33 76 31 72 63 | 27 47 73 46 | 28 61 72 60 | 50 3 50 98 | 47 63 31 79 8 "
    "91 | 53 63 70 79 94 90"
)


def _paths(description: str) -> list[np.ndarray]:
    return [np.array(part.split(), dtype=np.float64).reshape(-1, 2) for part in description.split("|")]


def _character(text: str, paths: list[np.ndarray], *radicals: Radical) -> Character:
    strokes = Ink.from_arrays(resample(path, 24).round(1) for path in paths).strokes
    return Character(
        text,
        Ink(strokes, dataset={"source": "synthetic: drawn for inkformats"}),
        radicals or (Radical(text, tuple(range(len(paths)))),),
    )


def sample_characters() -> Iterator[Character]:
    for text, description in _PLAIN.items():
        yield _character(text, _paths(description))
    for text, parts in _PAIRS.items():
        paths = [path * np.array(box[2:]) / 100 + box[:2] for name, *box in parts for path in _paths(_PLAIN[name])]
        yield _character(text, paths, Radical(parts[0][0], (0, 1, 2, 3)), Radical(parts[1][0], (4, 5, 6, 7)))
    yield _character("東", _paths(_EAST), Radical("木", (0, 5, 6, 7)), Radical("日", (1, 2, 3, 4)))
