"""Synthetic pages with a full truth: words, lines, bullets, a drawing, an underline, a box, and stars.

The rules know nothing of stars.
"""

import numpy as np
from support import line, oval

from inkformats import Ink, Label, LabelSource, Node, Span
from inkformats.synthetic.lettering import write_word

GENERATOR = LabelSource("synthetic", "machine", settings={"synthetic": True})
MAPPING = {"drawing": "other", "bullet": "other"}
WORDS = ["ink", "pen", "note", "hand", "line", "paper", "word", "the"]


def taught_page(seed, timed=True, scale=1.0):
    rng, paths = np.random.default_rng(seed), []

    def drawn(level, strokes, text=None):
        spans = tuple(Span(len(paths) + number) for number in range(len(strokes)))
        paths.extend(strokes)
        return Node(level, (Label.of(text, source=GENERATOR),) if text else (), spans=spans)

    nodes, extents = [], []
    for row in range(4):
        y, left = 14.0 * row, 5.0
        parts = [drawn("bullet", [line((-1, y - 1.5), (1, y - 1.5), count=6)])]
        for text in rng.choice(WORDS, 3):
            strokes = write_word(str(text), left, y, 3, rng)
            parts.append(drawn("word", strokes, str(text)))
            right = max(stroke[:, 0].max() for stroke in strokes)
            extents.append((left, right, y))
            left = right + rng.uniform(4, 5)
        nodes.append(Node("line", children=tuple(parts)))
    for row in range(3):
        turns = np.arange(6) * 4 * np.pi / 5 + rng.uniform(0, 1)
        corners = np.column_stack([np.cos(turns), np.sin(turns)]) * rng.uniform(2, 3) + (75, 14 * row)
        nodes.append(drawn("decoration", [line(*corners, count=6)], "star"))
    left, right, y = extents[rng.integers(3)]
    nodes.append(drawn("decoration", [line((left, y + 2), (right, y + 2.2))], "underline"))
    left, right, y = extents[6 + rng.integers(3)]
    corners = (left - 1.5, y - 7), (right + 1.5, y - 7), (right + 1.5, y + 4), (left - 1.5, y + 4), (left - 1.5, y - 7)
    nodes.append(drawn("decoration", [line(*corners)], "box"))
    nodes.append(drawn("drawing", [oval(20 + 9 * n, 75, rng.uniform(8, 12), 9) for n in range(4)]))
    points = [
        np.column_stack([path * scale, 900 * number + 10 * np.arange(len(path))][: 1 + timed])
        for number, path in enumerate(paths)
    ]
    return Ink(Ink.from_arrays(points, unit="mm" if scale == 1 else None).strokes, tuple(nodes))


def bare(ink):
    return Ink(ink.strokes)


def groups(ink, level):
    return sorted(node.stroke_indices for node in ink.walk() if node.level == level)


def marks(ink):
    return sorted((node.text, node.stroke_indices) for node in ink.walk() if node.level == "decoration")
