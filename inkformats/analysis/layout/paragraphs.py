"""Lines stacked into paragraphs."""

from functools import cache

import numpy as np

from ...geometry.box_index import BoxIndex
from ...geometry.sheet import unions
from .strokes import BAND_LETTERS, Strokes
from .words import Text

_MAX_TURN_DEG = 20
# Two lines of a paragraph share this much of the shorter one's width.
_MIN_OVERLAP_SHARE = 0.4
# Pitch is the distance from one line's middle down to the next. A much wider one than usual ends a paragraph.
_MIN_PITCH_LETTERS, _MAX_USUAL_PITCHES = 0.5, 1.45


def find_paragraphs(strokes: Strokes, lines: list[Text]) -> list[list[Text]]:
    """In the order in which they were begun; their lines from the top. Lines of different fields never join."""
    if not lines:
        return []
    below: dict[int, tuple[int, float]] = {}
    taken: set[int] = set()
    for pitch, upper, lower in sorted(_stacked_pairs(strokes, lines)):
        if upper not in below and lower not in taken:
            below[upper] = (lower, pitch)
            taken.add(lower)
    usual = np.median([pitch for _, pitch in below.values()] or [0.0])
    following = {upper: lower for upper, (lower, pitch) in below.items() if pitch < _MAX_USUAL_PITCHES * usual}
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


def _stacked_pairs(strokes: Strokes, lines: list[Text]) -> list[tuple[float, int, int]]:
    """The pitch, the upper line and the lower line of each pair that could be neighbours in a paragraph."""
    reach = strokes.limits.paragraph_gap
    boxes = unions(strokes.sheet.boxes, [line.members for line in lines])
    index, pairs = BoxIndex(boxes, BAND_LETTERS), []

    @cache
    def seen_along(number: int, degrees: float) -> tuple[float, float, float]:
        """The left, right and middle of a line."""
        points = strokes.turned(lines[number].members, degrees)
        return points.real.min(), points.real.max(), points.imag.mean()

    for upper, (line, box) in enumerate(zip(lines, boxes, strict=True)):
        for lower in index.touching(*(box[:2] - reach), *(box[2:] + reach)).tolist():
            other = lines[lower]
            if lower != upper and other.hint is line.hint and abs(other.degrees - line.degrees) < _MAX_TURN_DEG:
                (left, right, ours), (start, end, theirs) = (
                    seen_along(upper, line.degrees),
                    seen_along(lower, line.degrees),
                )
                overlaps = min(right, end) - max(left, start) > _MIN_OVERLAP_SHARE * min(right - left, end - start)
                if overlaps and _MIN_PITCH_LETTERS < theirs - ours < reach:
                    pairs.append((theirs - ours, upper, lower))
    return pairs
