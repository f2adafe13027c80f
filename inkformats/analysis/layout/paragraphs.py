"""Baselines, and lines stacked into paragraphs."""

import math

import numpy as np

from ...geometry.box_index import BoxIndex
from ...geometry.sheet import union
from .strokes import Strokes
from .words import Text


def baseline(strokes: Strokes, line: Text) -> list[list[float]]:
    """Its two ends, in the units of `stroke.xy`: a robust fit through the low turning points."""
    points = strokes.turned(line.members, line.degrees)
    y = np.pad(points.imag, ((0, 0), (1, 1)), constant_values=-np.inf)
    is_low = (
        (y[:, 1:-1] >= y[:, :-2]) & (y[:, 1:-1] > y[:, 2:]) & (points.imag >= points.imag.mean(axis=1, keepdims=True))
    )
    tall = np.ptp(points.imag, axis=1) > 0.4
    lows = points[is_low & tall[:, None]] if tall.any() else points.ravel()
    slope, ends = 0.0, np.array([points.real.min(), points.real.max()])
    if len(lows) > 3 and ends[1] - ends[0] > 6:
        some = lows[np.argsort(lows.real)][:: len(lows) // 60 + 1]
        steps = (some[:, None] - some).ravel()
        steps = steps[steps.real > (ends[1] - ends[0]) / 4]
        slope = float(np.median(steps.imag / steps.real)) if len(steps) else 0.0
    level = np.median(lows.imag - slope * lows.real)
    placed = (ends + 1j * (level + slope * ends)) * np.exp(1j * math.radians(line.degrees)) * strokes.size
    return [[float(f"{value:.7g}") for value in (end.real, end.imag)] for end in placed]


def find_paragraphs(strokes: Strokes, lines: list[Text]) -> list[list[Text]]:
    """In the order in which they were begun; their lines from the top. Lines of different fields never join."""
    if not lines:
        return []
    reach = strokes.limits.paragraph_gap
    boxes = np.array([union(strokes.sheet.boxes[line.members]) for line in lines])
    index, pairs = BoxIndex(boxes, 2.0), []
    for upper, (line, box) in enumerate(zip(lines, boxes, strict=True)):
        ours = strokes.turned(line.members, line.degrees)
        for lower in index.touching(*(box[:2] - reach), *(box[2:] + reach)).tolist():
            other = lines[lower]
            if lower != upper and other.hint is line.hint and abs(other.degrees - line.degrees) < 20:
                theirs = strokes.turned(other.members, line.degrees)
                shared = min(ours.real.max(), theirs.real.max()) - max(ours.real.min(), theirs.real.min())
                pitch = theirs.imag.mean() - ours.imag.mean()
                if shared > 0.4 * min(np.ptp(ours.real), np.ptp(theirs.real)) and 0.5 < pitch < reach:
                    pairs.append((pitch, upper, lower))
    below: dict[int, tuple[int, float]] = {}
    taken: set[int] = set()
    for pitch, upper, lower in sorted(pairs):
        if upper not in below and lower not in taken:
            below[upper] = (lower, pitch)
            taken.add(lower)
    usual = np.median([pitch for _, pitch in below.values()] or [0.0])
    following = {upper: lower for upper, (lower, pitch) in below.items() if pitch < 1.45 * usual}
    paragraphs, unplaced = [], set(range(len(lines)))
    # The heads first; lines turned a little each could form a ring, which has none.
    for number in [*sorted(unplaced - set(following.values())), *range(len(lines))]:
        chain = []
        while number in unplaced:
            unplaced.remove(number)
            chain.append(lines[number])
            number = following.get(number, -1)
        paragraphs += [chain] if chain else []
    return sorted(paragraphs, key=lambda chain: min(min(line.members) for line in chain))
