"""A case for each rule on boxes and circles. Letters are rings one unit high, so lengths are in letter heights."""

from itertools import pairwise

import numpy as np
import pytest
from support import line, millimetres, oval

from inkformats.analysis import decorations


def word(x, y, count):
    """Letters one unit apart, centred on (x, y). Each has 2.8 units of ink."""
    return [oval(x + place - (count - 1) / 2, y, 0.4, 0.5, count=25) for place in range(count)]


def frame(across, down):
    return [(-across, -down), (across, -down), (across, down), (-across, down), (-across, -down)]


def sides(corners):
    return [line(*pair) for pair in pairwise(corners)]


def dashed_frame(top_pieces):
    top = [(x, -2) for x in np.linspace(-14, 14, top_pieces + 1)]
    return [line((-14, 2), top[0], top[1]), *sides(top[1:]), *sides([(14, -2), (14, 2), (-14, 2)])]


def zigzag(x, y):
    return line(*((x + 0.06 * step, y + (-1) ** step * 0.6) for step in range(9)), count=4)


def scribble(start, end):
    """Nine times to and fro."""
    return line(*[start, end] * 5)


def wiggle(start, end, swing):
    """Like a cursive word from one point to another."""
    path = np.linspace(start, end, 10)
    across = (path[1] - path[0])[::-1] * (1, -1)
    path[1:-1] += swing * across / np.hypot(*across) * (-1) ** np.arange(8)[:, None]
    return line(*path, count=5)


FAR_TEXT = word(0, -60, 60)
WORD = word(0, 0, 5)
LETTER_Z = line((-0.45, -0.5), (0.45, -0.5), (-0.45, 0.5), (0.45, 0.5))
RING = oval(0, 0, 4, 2.5)
BOX = sides(frame(4, 2))
TEXT_AROUND = [*word(0, -3.2, 12), *word(0, 3.2, 12), *word(0, -2.9, 12), *word(0, 2.9, 12)]
SCRAWL = [line((x, -6), (x + 1, -2.7)) for x in np.arange(-5, 4, 0.3)]
SCRAWL += [stroke * (1, -1) for stroke in SCRAWL]
HALF_RING = oval(0, 0, 4, 4, 170, 370)
THREE_SIDES = sides(frame(3, 3))[:3]

# name: (the strokes in question, the other strokes, what they are found to be)
CASES = {
    "a loop": ([RING], WORD, "circle"),
    "corners make a box": ([line(*frame(4, 2))], WORD, "box"),
    "one round corner leaves a box": (
        [line((-2.9, -4), (0, -4), (4, 0), (4, 2.9), (2.9, 4), (-2.9, 4), (-4, 2.9), (-4, -2.9), (-2.9, -4))],
        WORD,
        "box",
    ),
    "four sides": (BOX, WORD, "box"),
    "two arcs": ([oval(0, 0, 4, 4, 20, 200), oval(0, 0, 4, 4, 200, 380)], WORD, "circle"),
    "three arcs": ([oval(0, 0, 4, 4, start, start + 120) for start in (0, 120, 240)], WORD, "circle"),
    "an open loop": ([oval(0, 0, 4, 4, 0, 270)], WORD, "circle"),
    "an open stroke waits for its last side": (
        [line((4, -2), (-4, -2), (-4, 2), (4, 2)), line((4, 2), (4, -2))],
        WORD,
        "box",
    ),
    "a loop that is too open": ([line((-6, 2), (-6, -2), (6, -2), (6, 2))], WORD, None),
    "a group must close further": (THREE_SIDES, WORD, None),
    "nine strokes": (dashed_frame(7), word(0, 0, 20), "box"),
    "ten strokes": (dashed_frame(8), word(0, 0, 20), None),
    "too low": ([line(*frame(4, 0.42))], [each * (1, 0.45) for each in WORD], None),
    "too narrow": ([oval(0, 0, 0.75, 0.75)], word(0, 0, 1), None),
    "one letter in a small ring": ([oval(0, 0, 1.2, 1.2)], [LETTER_Z], "circle"),
    "a small group may be a letter": (
        [oval(0, 0, 1.2, 1.2, 0, 180), oval(0, 0, 1.2, 1.2, 180, 360)],
        word(0, 0, 1),
        None,
    ),
    "a small ring must close further": ([oval(0, 0, 1.2, 1.2, 0, 255)], word(-0.1, 0.1, 1), None),
    "a small ring needs much writing for its size": ([oval(0, 0, 1.45, 1.45)], [oval(0, 0, 0.3, 0.45)], None),
    "a small ring needs writing wholly inside": (
        [oval(0, 0, 1.2, 1.2)],
        [np.vstack([oval(0, 0, 0.4, 0.5), line((0.4, 0), (1.6, 0))])],
        None,
    ),
    "too little writing": ([oval(0, 0, 1.6, 1.6)], [oval(0, 0, 0.25, 0.5, 0, 270)], None),
    "writing that hugs the outline": (
        [line(*frame(4, 2))],
        [oval(x, -1.93, 0.5, 0.05) for x in (-2, 0, 2)] + TEXT_AROUND,
        None,
    ),
    "writing that is half outside": ([line(*frame(4, 2))], word(0, -1.95, 7), None),
    "writing that fills too little": ([oval(0, 0, 6, 3)], word(0, 0, 2), None),
    "among drawing": ([RING], WORD + SCRAWL, None),
    "hatching": ([RING], [line((x, -0.95), (x + 0.3, 0.95)) for x in range(-2, 3)] + TEXT_AROUND, None),
    "three straight strokes are a number": (
        [RING],
        [line((x, -0.95), (x + 0.3, 0.95)) for x in (-1.5, 0, 1.5)] + TEXT_AROUND,
        "circle",
    ),
    "stippling": ([RING], [oval(x, 0, 0.12, 0.12) for x in range(-2, 3)] + TEXT_AROUND, None),
    "shading": ([RING], [zigzag(x, 0) for x in (-2, -1, 0, 1)] + TEXT_AROUND, None),
    "a spiral leaves its outline": ([np.vstack([oval(0, 0, 5, 5), oval(0, 0, 3, 3)])], WORD, None),
    "a short side that bridges two others": (sides(frame(4, 1.2)), WORD, "box"),
    "a rule inside a side is left": (sides(frame(8, 5)), [*word(0, 0, 9), line((-8, -4.05), (0, -4.05))], "box"),
    "a letter beside a side is left": (BOX, [*WORD, line((3.85, -0.5), (3.85, 0.5))], "box"),
    "a dash that leads away from a side is left": (
        [line((4, 0.9), (4, 2), (-4, 2), (-4, -2)), line((-4, -2), (4, -2), (4, -1.4))],
        [*WORD, line((4, -1.3), (4, -0.3))],
        "box",
    ),
    "a long rule does not make a drawing": ([RING], [*WORD, *(line((-9, y), (9, y)) for y in (-3.5, 3.5))], "circle"),
    "a tall stroke is no writing": ([oval(0, 0, 2.6, 2.6)], [oval(0, 0, 0.3, 1.9), *TEXT_AROUND], None),
    "a long straight stroke is no writing": ([RING], [line((-2, -1), (2, 1)), *TEXT_AROUND], None),
    "shading around it is drawing": ([RING], [*WORD, *(zigzag(x, y) for x in range(-4, 4) for y in (-3.2, 3.2))], None),
    "bars count half as writing": (
        [RING],
        [*WORD, *(line((x, 2.7), (x, 3.6)) for x in np.arange(-4, 4, 0.25))],
        "circle",
    ),
    "a tick where arcs meet is left": (
        [oval(0, 0, 4, 4, 20, 200), oval(0, 0, 4, 4, 200, 380)],
        [*WORD, oval(0, 0, 4, 4, 198, 204), oval(0, 0, 4, 4, 18, 24)],
        "circle",
    ),
    "a scribble is no arc": (
        [HALF_RING, scribble(HALF_RING[-1], HALF_RING[0])],
        word(0, -1.5, 5),
        None,
    ),
    "a word is no arc": ([HALF_RING, wiggle(HALF_RING[-1], HALF_RING[0], 0.6)], word(0, -1.5, 5), None),
    "a scribble is no side": ([*THREE_SIDES, scribble((-3, 3), (-3, -3))], WORD, None),
    "a word is no side": ([*THREE_SIDES, wiggle((-3, 3), (-3, -3), 0.3)], WORD, None),
    "a stroke that turns away from a side is left": (
        sides(frame(6, 4)),
        [*word(0, 2, 9), line((-4, -3.9), (1, -3.9), (1, 0))],
        "box",
    ),
    "a curve that hardly goes round is no loop": ([oval(0, 0, 4, 4, 114, 336)], word(-0.8, -0.8, 4), None),
    "tall shapes around it are drawing": (
        [RING],
        [*WORD, *(oval(x, y, 0.3, 1.5) for x in range(-4, 5) for y in (-4.1, 4.1))],
        None,
    ),
    "sides that stop short of the corners": (
        [line((-4.9, y), (4.9, y)) for y in (-2, 2)] + [line((x, -2), (x, 2)) for x in (-6, 6)],
        WORD,
        None,
    ),
    "a short stroke across a corner is left": (
        sides(frame(8, 5)),
        [*word(0, 0, 9), line((-7.9, -3.7), (-6.7, -3.7), (-6.7, -4.9))],
        "box",
    ),
}


# With these, the rules of test_near_misses.py let more through, so that each case rests on its own rule.
BY_SHAPE_ALONE = {"enclosure_min_lettering": 0, "enclosure_max_opening": 2}


def enclosures(*strokes, thresholds=None):
    found = decorations.detect(millimetres(*strokes, *FAR_TEXT), thresholds=thresholds)
    return [(each.kind, each.stroke_indices) for each in found if each.kind != "underline"]


@pytest.mark.parametrize("name", CASES)
def test_rule(name):
    marks, others, kind = CASES[name]
    expected = [(kind, list(range(len(marks))))] if kind else []
    assert enclosures(*marks, *others) == enclosures(*marks, *others, thresholds=BY_SHAPE_ALONE) == expected


def test_inner_rings_do_not_count_against_outer_ones():
    rings = [oval(0, 0, radius, radius) for radius in (7.1, 5.9, 4.7, 3.5, 2.3)]
    assert len(enclosures(*rings, *word(0, 0, 4))) == len(rings)
