"""Paths of decorations and near misses around a box of writing. `size` is the height of its letters."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

# Along an underline or a circle.
_CURVE_POINTS = 120
# An ellipse must be this many times as wide and high as the writing to clear it.
_CIRCLE_STRETCH = (1.12, 1.25)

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


ON_WORDS: dict[str, Figure] = {"underline": underline, "box": box, "circle": circle}
MISSES_ON_WORDS: dict[str, Figure] = {"strike-through": strike_through, "bracket": bracket}
MISSES_IN_SPACE: dict[str, Figure] = {"empty box": box, "empty circle": circle, "rule": rule}
