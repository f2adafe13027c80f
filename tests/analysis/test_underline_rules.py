"""A case for each rule on underlines. Letters are rings one unit high, so lengths are in letter heights."""

import numpy as np
import pytest
from support import line, millimetres, oval

from inkformats.analysis import decorations


def word(left, count, baseline=-0.3, height=1.0):
    """Letters one unit apart. Each has 2.8 units of ink."""
    return [oval(left + 0.5 + place, baseline - height / 2, 0.4, height / 2, count=25) for place in range(count)]


def rule(left, right, y=0.0):
    return line((left, y), (right, y))


def upright(x, top, bottom):
    return line((x, top), (x, bottom))


def wave(width, height, period=1.5):
    x = np.linspace(0, width, 200)
    return np.column_stack([x, 0.2 + height / 2 * np.sin(2 * np.pi * x / period)])


def turned(strokes, degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return [stroke @ np.array([[cos, sin], [-sin, cos]]) for stroke in strokes]


FAR_TEXT = word(0, 60, -60)
LINE, WORD = rule(0, 5), word(0, 5)
LONG_LINE, LONG_WORD = rule(0, 8), word(0, 8)
DENOMINATOR = word(0, 5, 1.3)
# Its x runs back on each turn, as in a cursive word.
COIL = wave(5, 0.6) + np.column_stack([0.4 * np.cos(np.linspace(0, 5, 200) * 2 * np.pi / 1.5), np.zeros(200)])
UNEVEN_WAVE = wave(5, 0.7) * np.column_stack([np.ones(200), np.repeat([1, 0.2], 100)])
SHORT_ARC = np.column_stack([np.linspace(0, 2.3, 40), 0.25 * np.sin(np.linspace(0, 6 * np.pi, 40))])

# name: (the strokes in question, the other strokes, whether the former are one underline)
CASES = {
    # The stroke's own shape.
    "straight": ([LINE], WORD, True),
    "there and back": ([line((0, 0), (5, 0), (0, 0.1))], WORD, True),
    "wavy": ([wave(5, 0.6)], WORD, True),
    "too narrow": ([rule(0, 1.1)], word(0, 1), False),
    "bent": ([line((0, 0), (2.5, 0.9), (5, 0), (0, 0))], WORD, False),
    "a low scribble": ([wave(5, 0.3, 0.23)], WORD, False),
    "a wave that turns back": ([COIL], WORD, False),
    "a wave that is too high": ([wave(6, 1.1, 2)], word(0, 6, -0.5), False),
    "a wave that is too short": ([SHORT_ARC], word(0.15, 2, -0.4), False),
    "an uneven wave": ([UNEVEN_WAVE], WORD, False),
    "slanted": (turned([LINE], 20), turned(WORD, 20), True),
    "too steep": (turned([LINE], 35), turned(WORD, 35), False),
    "short and slanted": (turned([rule(0, 2)], 20), turned(word(0, 2), 20), False),
    # The writing above it.
    "writing too far up": ([LINE], word(0, 5, -1.6), False),
    "a long line may stand further off": ([rule(0, 15)], word(0, 15, -1.6), True),
    "a short line must stand nearer": ([rule(0, 2)], word(0, 2, -1.2), False),
    "writing over too little of it": ([LONG_LINE], word(0, 3), False),
    "too little ink above": (
        [LINE],
        [upright(x + 0.6, -1.1, -0.3) for x in np.arange(4) * 1.25] + word(-3, 2) + word(6, 2),
        False,
    ),
    "writing too low": ([LINE], word(0, 5, -0.05, 0.5), False),
    "a strike-through": ([LINE], word(0, 5, 0.35), False),
    "the next row may touch a long line": ([rule(0, 12)], word(0, 12) + word(0, 12, 0.95), True),
    "a line is not writing for another": (
        [rule(0, 2)],
        [line((0, -0.7), (2, -0.7), (0, -0.65)), *word(-2.2, 2), *word(2.2, 2)],
        False,
    ),
    "among drawing": ([LINE], WORD + [line((x, 1.2), (x + 1, 5)) for x in np.arange(-2, 6, 0.3)], False),
    # Bars of letters.
    "a short line written with a stroke that it touches": ([rule(0, 2)], word(0, 2, 0), False),
    "a short line written later": ([rule(0, 2)], word(0, 4, -30) + word(0, 2, 0), True),
    "a longer line written with a stroke that it touches": ([rule(0, 3)], word(0, 3, 0), True),
    "the bar of a T": ([rule(0, 3)], [upright(0.6, 0.15, 1.7), *word(0, 3, -0.6)], False),
    "a stem under a line that is close to its writing": (
        [rule(0, 3)],
        [upright(0.6, 0.15, 1.7), *word(0, 3, -0.2)],
        True,
    ),
    "a stem under a long line": ([LINE], [upright(0.6, 0.15, 1.7), *word(0, 5, -0.6)], True),
    # Fractions.
    "a fraction": ([LINE], WORD + DENOMINATOR, False),
    "too wide for a fraction": ([rule(0, 11)], word(0, 11) + word(0, 11, 1.3), True),
    "a row too far below": ([LINE], word(0, 5, -0.6) + word(0, 5, 2.2), True),
    "a row much further below than above": ([LINE], word(0, 5, -0.2) + word(0, 5, 1.8), True),
    "writing below off centre": ([LINE], WORD + word(0, 2, 1.3), True),
    "writing below that spills": ([LINE], [*WORD, *word(1, 3, 1.3), rule(-0.7, 0.2, 0.6), rule(4.8, 5.7, 0.6)], True),
    "the row above goes on": ([LINE], WORD + DENOMINATOR + word(6, 2), True),
    "the row below goes on": ([LINE], WORD + DENOMINATOR + word(6, 2, 1.4), True),
    "a sign beside a fraction": (
        [LINE],
        [*WORD, *DENOMINATOR, *word(7, 1), rule(5.6, 6.4, -0.15), rule(5.6, 6.4, 0.15)],
        False,
    ),
    # Tables.
    "an upright rule crosses it": ([LONG_LINE], [*LONG_WORD, upright(4, -2, 2)], False),
    "two upright rules meet it": ([LONG_LINE], [*LONG_WORD, upright(0, 0, 4), upright(8, 0, 4)], False),
    "one upright rule meets it": ([LONG_LINE], [*LONG_WORD, upright(0, 0, 4)], True),
    "a short upright crosses it": ([LONG_LINE], [*LONG_WORD, upright(4, -1.3, 1.3)], True),
    "a slanted stroke crosses it": ([LONG_LINE], [*LONG_WORD, line((3, -2), (5, 2))], True),
    "an upright rule passes beside it": ([LONG_LINE], [*LONG_WORD, upright(9.5, -2, 2)], True),
    "upright rules stop short of it": ([LONG_LINE], [*LONG_WORD, upright(0, 1, 5), upright(8, 1, 5)], True),
    "too short for a table": ([LINE], [*WORD, upright(2, -2, 2)], True),
    "in a stack of rules": ([LONG_LINE], [*LONG_WORD, rule(0, 8, 3), rule(0, 8, 6)], False),
    "above shorter lines": ([LONG_LINE], [*LONG_WORD, rule(0, 6, 3), rule(0, 6, 6)], True),
    # Strokes that belong to an underline.
    "double": ([LINE, rule(0, 5, 0.6)], word(0, 5, -1), True),
    "triple": ([LONG_LINE, rule(0, 8, 0.6), rule(0, 8, 1.15)], word(0, 8, -1), True),
    "a second line too far below": ([LINE], [line((0, 0.6), (5, 1.2)), *word(0, 5, -1)], True),
    "a second line that is much shorter": ([LINE], [rule(0, 2, 0.6), *word(0, 5, -1)], True),
    "dashes before and after": ([rule(-1.5, -0.7), LINE, rule(5.7, 6.5), rule(7.2, 8)], WORD, True),
    "a dash too far on": ([LINE], [rule(7, 7.8), *WORD], True),
    "a dash off the line": ([LINE], [rule(5.7, 6.5, 0.6), *WORD], True),
    "a tick on the line": ([LINE], [upright(5.7, -0.3, 0.3), *WORD], True),
    "a winding stroke crosses it": ([LONG_LINE], [*LONG_WORD, oval(4, 0, 0.3, 2)], True),
    "above longer lines": ([LONG_LINE], [*LONG_WORD, rule(0, 12, 3), rule(0, 12, 6)], True),
    "above winding strokes": ([LONG_LINE], [*LONG_WORD, oval(4, 3.5, 4, 0.6), oval(4, 6, 4, 0.6)], True),
    "a stem beside it": ([rule(0, 3)], [upright(3.4, 0.15, 1.7), *word(0, 3, -0.6)], True),
    "a descender is no stem": ([rule(0, 3)], [*word(0, 3, -0.6), upright(0.6, -1.2, 0.2)], True),
    "a descender is no denominator": ([LINE], [*WORD, upright(2.5, -1, 0.6)], True),
}


# With these, the rules on stroke order let everything through, so that each case rests on its own rule.
BY_PLACE_ALONE = {
    "fraction_order_strokes": 0,
    "underline_min_row_share": 0,
    "underline_end_clearance": 0,
    "underline_prompt_max_cut": 1,
}


def finds(*strokes, thresholds=None):
    found = decorations.detect(millimetres(*strokes, *FAR_TEXT), thresholds=thresholds)
    return [(each.kind, each.stroke_indices) for each in found]


@pytest.mark.parametrize("name", CASES)
def test_rule(name):
    marks, others, is_underline = CASES[name]
    expected = [("underline", list(range(len(marks))))] if is_underline else []
    assert finds(*marks, *others, thresholds=BY_PLACE_ALONE) == expected


@pytest.mark.parametrize("name", [name for name, (_, _, is_underline) in CASES.items() if is_underline])
def test_an_underline_added_later_is_found_with_every_rule_on(name):
    marks, others, _ = CASES[name]
    first = len(others) + len(FAR_TEXT)
    found = decorations.detect(millimetres(*others, *FAR_TEXT, *marks))
    assert list(range(first, first + len(marks))) in [each.stroke_indices for each in found]


def test_the_bottom_of_a_box_is_no_underline():
    rest = line((5.5, 0), (5.5, -4), (-0.5, -4), (-0.5, 0))
    assert finds(rule(-0.5, 5.5), rest, *WORD) == [("box", [0, 1])]


def test_a_circle_is_not_writing_to_underline():
    assert finds(oval(2.5, -2, 2.5, 1.2), rule(1, 4), *word(1, 3, -1.5)) == [("circle", [0])]
