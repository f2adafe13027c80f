"""The direction in which each run of strokes was written."""

import math

import numpy as np

from .strokes import SAMPLES, Strokes, weighted_median

_STEP_DEG = 4
# A run that advances this far must turn by `turned_min_deg`. A longer one may turn less, down to this share of it.
_USUAL_ADVANCE_LETTERS, _LEAST_TURN_SHARE = 8, 0.6
_UNMISTAKABLE_TURN_DEG = 60
# A run shows its direction itself if it advances this far: when it is turned, and when it goes with the page.
_TURNED_ADVANCE_LETTERS, _LEVEL_ADVANCE_LETTERS = 4, 2.5
# A step from one word to the next has such a length, and goes rightward.
_WORD_STEP_MIN_LETTERS, _WORD_STEP_MAX_LETTERS, _WORD_STEP_MIN_RIGHT_PER_RISE = 2.5, 14, 0.5
_FEWEST_WORD_STEPS = 6
# A page that is turned less counts as level: when judged by steps, and by the words themselves.
_LEVEL_BY_STEPS_DEG, _LEVEL_BY_WORDS_DEG = 5.0, 15.0
_DOWNWARD_MIN_SLOPE = 0.6
_MIDDLE_HALF = np.array([0.25, 0.75])


def directed_runs(strokes: Strokes, members: list[int]) -> list[tuple[list[int], int, bool]]:
    """Runs, each with its direction in degrees and whether it showed that direction itself."""
    limits = strokes.limits
    runs = strokes.runs(members, limits.run_gap)
    advances = [_advance_of(strokes, run) for run in runs]
    page = _page_direction(strokes, members, advances)
    result = []
    for run, advance in zip(runs, advances, strict=True):
        angle = math.degrees(np.angle(advance))
        # The shorter the run, the less its direction says.
        doubt = max(_LEAST_TURN_SHARE, math.sqrt(_USUAL_ADVANCE_LETTERS / abs(advance))) if advance else math.inf
        turned = advance and abs(angle - page) > limits.turned_min_deg * doubt
        # Descenders pull the advance down, so the writing must also be narrower across that direction.
        if turned and abs(angle - page) < _UNMISTAKABLE_TURN_DEG:
            turned = _thickness(strokes, run, angle) < limits.turned_thickness * _thickness(strokes, run, page)
        degrees = round((angle if turned else page) / _STEP_DEG) * _STEP_DEG
        result.append((run, degrees, abs(advance) > (_TURNED_ADVANCE_LETTERS if turned else _LEVEL_ADVANCE_LETTERS)))
    return result


def _page_direction(strokes: Strokes, members: list[int], advances: list[complex]) -> float:
    """From the steps between one word and the next, or on a page of few words from the words themselves."""
    if not strokes.is_ordered:
        return 0.0
    centres = np.array([strokes.points[blob].mean() for blob in strokes.runs(members, strokes.limits.blob_gap)])
    steps = np.diff(centres)
    steps = steps[(np.abs(steps) > _WORD_STEP_MIN_LETTERS) & (np.abs(steps) < _WORD_STEP_MAX_LETTERS)]
    steps = steps[steps.real > _WORD_STEP_MIN_RIGHT_PER_RISE * np.abs(steps.imag)]
    least = _LEVEL_BY_STEPS_DEG
    if len(steps) < _FEWEST_WORD_STEPS:
        steps, least = np.array([each for each in advances if abs(each) > _TURNED_ADVANCE_LETTERS]), _LEVEL_BY_WORDS_DEG
    if not len(steps):
        return 0.0
    angle = weighted_median(np.degrees(np.angle(steps)), np.abs(steps))
    return angle if abs(angle) > least else 0.0


def _thickness(strokes: Strokes, run: list[int], degrees: float) -> float:
    """The mean height of the middle half of each blob's ink."""
    total = 0.0
    for blob in strokes.runs(run, strokes.limits.blob_gap):
        y = strokes.turned(blob, degrees).imag.ravel()
        order = np.argsort(y)
        spent = np.cumsum(np.repeat(strokes.lengths[blob], SAMPLES)[order])
        high, low = y[order[spent.searchsorted(spent[-1] * _MIDDLE_HALF)]]
        total += (low - high) * spent[-1]
    return total


def _advance_of(strokes: Strokes, run: list[int]) -> complex:
    limits, total = strokes.limits, 0j
    for blob in strokes.runs(run, limits.blob_gap):
        advance = strokes.advance(blob)
        downward = advance.imag > _DOWNWARD_MIN_SLOPE * abs(advance.real) or advance.real < -abs(advance.imag)
        if abs(advance) > (limits.turned_down_min_length if downward else limits.turned_min_length):
            total += advance
    return total
