"""The line on which writing stands."""

import math

import numpy as np

from .strokes import Strokes
from .words import Text

# Lower strokes are dots and bars, which do not stand on the baseline.
_LETTER_MIN_HEIGHT_LETTERS = 0.4
# A line with fewer low points, or a shorter one, is taken to run in its direction of writing.
_SLOPE_FEWEST_POINTS, _SLOPE_MIN_LETTERS = 4, 6
# The slope is the median over pairs of at most so many points, which lie this share of the line apart.
_SLOPE_MOST_POINTS, _SLOPE_MIN_STEP_SHARE = 60, 0.25


def baseline(strokes: Strokes, line: Text) -> list[list[float]]:
    """Its two ends, in the units of `stroke.xy`: a robust fit through the low turning points."""
    points = strokes.turned(line.members, line.degrees)
    y = points.imag
    is_low = y >= y.mean(axis=1, keepdims=True)
    is_low[:, 1:] &= y[:, 1:] >= y[:, :-1]
    is_low[:, :-1] &= y[:, :-1] > y[:, 1:]
    tall = np.ptp(points.imag, axis=1) > _LETTER_MIN_HEIGHT_LETTERS
    lows = points[is_low & tall[:, None]] if tall.any() else points.ravel()
    slope, ends = 0.0, np.array([points.real.min(), points.real.max()])
    if len(lows) >= _SLOPE_FEWEST_POINTS and ends[1] - ends[0] > _SLOPE_MIN_LETTERS:
        some = lows[np.argsort(lows.real)][:: len(lows) // _SLOPE_MOST_POINTS + 1]
        steps = (some[:, None] - some).ravel()
        steps = steps[steps.real > (ends[1] - ends[0]) * _SLOPE_MIN_STEP_SHARE]
        slope = _median(steps.imag / steps.real) if len(steps) else 0.0
    level = _median(lows.imag - slope * lows.real)
    placed = (ends + 1j * (level + slope * ends)) * np.exp(1j * math.radians(line.degrees)) * strokes.size
    return [[float(f"{value:.7g}") for value in (end.real, end.imag)] for end in placed]


def _median(values: np.ndarray) -> float:
    """As `np.median`, which spends most of its time on checks when the values are few."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] + ordered[len(values) // 2]) / 2
