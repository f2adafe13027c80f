"""Paths of decorations and near misses around a box of writing. `size` is the height of its letters."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..synthetic.lettering import GLYPHS, write_word

# Along an underline or a circle.
_CURVE_POINTS = 120
# An ellipse must be this many times as wide and high as the writing to clear it.
_CIRCLE_STRETCH = (1.12, 1.25)
# The most characters in a term of a formula.
_LONGEST_TERM = 4

Figure = Callable[[np.ndarray, float, np.random.Generator], list[np.ndarray]]


def underline(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """Straight, slanted, wavy or double."""
    left, _, right, bottom = box
    x = np.linspace(left - rng.uniform(0, 0.5) * size, right + rng.uniform(0, 0.5) * size, _CURVE_POINTS)
    y = (
        bottom
        + rng.uniform(0.15, 0.4) * size
        + np.linspace(0, rng.uniform(0, 0.4) * size, len(x))[:: rng.choice([1, -1])]
    )
    style = rng.choice(["single", "single", "wavy", "double"])
    if style == "wavy":
        y += 0.2 * size * (1 + np.sin(x * 2 * np.pi / (rng.uniform(1.2, 2) * size)))
    line = np.column_stack([x, y])
    return [line, line[3:-3] + np.array([0, 0.3 * size])] if style == "double" else [line]


def box(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """One to four strokes, in any order and direction."""
    left, top, right, bottom = box + np.array([-1, -1, 1, 1]) * rng.uniform(0.3, 0.6, 4) * size
    corners = np.roll([(left, top), (right, top), (right, bottom), (left, bottom)], rng.integers(4), axis=0)
    ring = np.vstack([corners, corners[:1]])
    lifts = [0, *sorted(rng.choice([1, 2, 3], rng.integers(4), replace=False)), 4]
    sides = [
        ring[start : stop + 1] + rng.normal(0, 0.06 * size, (stop + 1 - start, 2)) for start, stop in pairwise(lifts)
    ]
    return [sides[number][:: rng.choice([1, -1])] for number in rng.permutation(len(sides))]


def circle(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """Left open, closed or overshooting."""
    start, sweep = rng.uniform(0, 2 * np.pi), 2 * np.pi * rng.uniform(0.93, 1.15)
    angles = start + np.linspace(0, sweep, _CURVE_POINTS) * rng.choice([1, -1])
    radii = (box[2:] - box[:2]) / 2 * _CIRCLE_STRETCH + rng.uniform(0.3, 0.5) * size
    spiral = np.linspace(1, rng.uniform(0.97, 1.08), len(angles))[:, None]
    return [(box[:2] + box[2:]) / 2 + radii * spiral * np.column_stack([np.cos(angles), np.sin(angles)])]


def strike_through(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    heights = (box[1] + box[3]) / 2 + rng.normal(0.1, 0.08, 2) * size
    return [np.column_stack([(box[0] - 0.2 * size, box[2] + 0.2 * size), heights])]


def bracket(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    x, top, bottom, arm = box[0] - 0.4 * size, box[1] - 0.3 * size, box[3] + 0.3 * size, rng.uniform(0.3, 0.6) * size
    return [np.array([(x + arm, top), (x, top), (x, bottom), (x + arm, bottom)])]


def rule(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    return [np.array([(box[0], box[3]), (box[2] + rng.uniform(0, 1) * size, box[3])])]


def labelled_arrow(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """Under the writing, pointing either way. Its head is a second stroke, or the end of the first."""
    ends = box[[0, 2]] + np.array([-1, 1]) * rng.uniform(0.5, 1.2, 2) * size
    shaft = np.column_stack([ends, box[3] + rng.uniform(0.4, 0.6, 2) * size])[:: rng.choice([1, -1])]
    head = _arrow_head(shaft, size, rng)
    return [shaft, head] if rng.integers(2) else [np.vstack([shaft, head])]


def curved_arrow(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """Most of the way round the writing."""
    (ring,) = circle(box, size, rng)
    shaft = ring[: int(len(ring) * rng.uniform(0.65, 0.78))]
    return [shaft, _arrow_head(shaft, size, rng)]


def _arrow_head(shaft: np.ndarray, size: float, rng: np.random.Generator) -> np.ndarray:
    tip, aim = shaft[-1], shaft[-1] - shaft[-2]
    back = aim / np.hypot(*aim) * rng.uniform(0.5, 0.8) * size
    aside = back[::-1] * (1, -1) * rng.uniform(0.5, 0.7)
    return np.array([tip - back + aside, tip, tip - back - aside])


def brace(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """Under the writing, with its point down."""
    left, right, level = box[0] - 0.2 * size, box[2] + 0.2 * size, box[3] + rng.uniform(0.4, 0.6) * size
    middle, curl = left + (right - left) * rng.uniform(0.42, 0.58), rng.uniform(0.25, 0.4) * size
    x = (left, left + curl, middle - curl, middle, middle + curl, right - curl, right)
    return [np.column_stack([x, level + curl * np.array([-1, 0, 0, 1, 0, 0, -1])])]


def crossing_out(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """One slash from corner to corner, a cross, or a zigzag."""
    left, top, right, bottom = box + rng.normal(0, 0.1 * size, 4)
    slashes = [np.array([(left, bottom), (right, top)]), np.array([(left, top), (right, bottom)])]
    turns = int(rng.integers(6, 12))
    zigzag = np.column_stack([np.linspace(left, right, turns), np.resize([bottom, top], turns)])
    return (slashes[:1], slashes, [zigzag])[rng.integers(3)]


def fraction(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """A bar with its own numerator and denominator. The bar is drawn first, second or last."""
    x, y = (box[:2] + box[2:]) / 2
    over, under = _term(x, size, rng), _term(x, size, rng)
    gap_over, gap_under = rng.uniform(0.25, 0.8, 2) * size
    over = [path + np.array([0, y - gap_over - np.vstack(over)[:, 1].max()]) for path in over]
    under = [path + np.array([0, y + gap_under - np.vstack(under)[:, 1].min()]) for path in under]
    half = np.ptp(np.vstack(over + under)[:, 0]) / 2 + rng.uniform(0.2, 0.6) * size
    parts = [over, under]
    parts.insert(int(rng.integers(3)), [np.array([(x - half, y), (x + half, y)])])
    return [path for part in parts for path in part]


def _term(middle: float, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    characters = rng.choice([each for each in GLYPHS if each.isalnum()], rng.integers(_LONGEST_TERM) + 1)
    paths = write_word("".join(characters), 0, 0, size, rng)
    return [path + np.array([middle - np.vstack(paths)[:, 0].max() / 2, 0]) for path in paths]


def less_or_equal(box: np.ndarray, size: float, rng: np.random.Generator) -> list[np.ndarray]:
    """The sign ≤, or its mirror image."""
    middle, half = (box[:2] + box[2:]) / 2, rng.uniform(0.6, 0.9) * size * rng.choice([1, -1])
    level = rng.uniform(0.25, 0.45) * size
    wedge = np.array([(half, -1.1 * size), (-half, -0.5 * size), (half, 0)])
    return [middle + wedge, middle + np.array([(-abs(half), level), (abs(half), level)])]


ON_WORDS: dict[str, Figure] = {"underline": underline, "box": box, "circle": circle}
MISSES_ON_WORDS: dict[str, Figure] = {
    "strike-through": strike_through,
    "bracket": bracket,
    "labelled arrow": labelled_arrow,
    "curved arrow": curved_arrow,
    "brace": brace,
    "crossing-out": crossing_out,
}
MISSES_IN_SPACE: dict[str, Figure] = {
    "empty box": box,
    "empty circle": circle,
    "rule": rule,
    "fraction": fraction,
    "less or equal": less_or_equal,
}
# A ring round two words would reach far into the rows above and below.
ON_ONE_WORD = ("circle", "curved arrow")
