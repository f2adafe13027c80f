"""Strokes to lines: pieces in the order of writing first, then joined by place."""

import heapq
import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from ...geometry.box_index import BoxIndex
from ...geometry.sheet import union
from .strokes import Extent, Strokes, directed_runs

_RECENT = 12
# A line of more strokes is judged by this many: those nearest to the other line.
_MOST_JUDGED = 200
_NO_POSITIONS = np.empty(0, dtype=np.intp)


@dataclass(eq=False)
class Line:
    """`members` are ascending."""

    members: list[int]
    degrees: int
    directed: bool = False

    @cached_property
    def positions(self) -> np.ndarray:
        return np.array(self.members)

    def release(self) -> None:
        """Give up the strokes of a line that has become part of another, or memory grows with each merge."""
        self.members, self.positions = [], _NO_POSITIONS

    def holds(self, member: int) -> bool:
        place = bisect_left(self.members, member)
        return self.members[place : place + 1] == [member]


def middle_at(extents: list[Extent], x: float) -> float:
    """The height of a line's middle near `x`."""
    total = weights = 0.0
    for left, top, right, bottom, middle, weight in extents:
        away = max(left - x, x - right, 0.0)
        weight *= min(bottom - top + 0.05, 0.6) / (4 + away * away)
        total += weight * middle
        weights += weight
    return total / weights if weights else extents[0].middle


def _extra_height(extents: list[Extent], x: float) -> float:
    tall = [
        each._replace(middle=max(each.bottom - each.top - 1.2, 0.0))
        for each in extents
        if each.left - 6 < x < each.right + 6
    ]
    return middle_at(tall, x) if tall else 0.0


def _span(extents: list[Extent]) -> tuple[float, float, float, float]:
    lefts, tops, rights, bottoms, *_ = zip(*extents, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def find_lines(strokes: Strokes, members: list[int]) -> list[Line]:
    if not members:
        return []
    pieces = [
        Line(piece, degrees, directed)
        for run, degrees, directed in directed_runs(strokes, members)
        for piece in _pieces(strokes, run, degrees)
    ]
    return _joined(strokes, pieces)


def _pieces(strokes: Strokes, run: list[int], degrees: int) -> list[list[int]]:
    limits = strokes.limits
    pieces: list[list[int]] = []
    recent: list[Extent] = []
    for member, own in zip(run, strokes.extents(run, degrees), strict=True):
        fits = False
        if recent:
            left, top, right, bottom = _span(recent)
            middle = middle_at(recent, (own.left + own.right) / 2)
            offset, size = own.middle - middle, _size(recent)
            if own.bottom - own.top < limits.mark_height * size:
                fits = -limits.mark_above < offset / size < 0.7 * limits.mark_below
            elif bottom - top < limits.mark_height:
                fits = own.top - 0.5 < middle < own.bottom + 0.2
            else:
                fits = abs(offset) < limits.piece_offset * size * (1.4 if own.top < middle < own.bottom else 1.0)
            fits = fits and max(own.left - right, left - own.right) < limits.piece_gap
        if not fits:
            pieces.append([])
            recent = []
        pieces[-1].append(member)
        recent = [*recent[-_RECENT:], own]
    return pieces


def _size(extents: list[Extent]) -> float:
    """Headings are larger than the page's letters."""
    heights = sorted(each.bottom - each.top for each in extents)
    return math.sqrt(min(max(heights[len(heights) // 2] * 0.8, 1.0), 4.0))


def _strain(strokes: Strokes, one: Line, other: Line) -> float:
    """Below 1, the two are one line."""
    limits = strokes.limits
    if one.directed and other.directed and abs(one.degrees - other.degrees) > 30:
        return math.inf
    main, minor = _by_weight(strokes, one, other)
    ours = strokes.extents(_nearest(strokes, main, minor), main.degrees)
    theirs = strokes.extents(_nearest(strokes, minor, main), main.degrees)
    (left, top, right, bottom), (start, high, end, low) = _span(ours), _span(theirs)
    if high > bottom + 2 or low < top - 2:
        return math.inf
    gap, x = max(start - right, left - end), (max(left, start) + min(right, end)) / 2
    size = _size(ours)
    offset = (middle_at(theirs, x) - middle_at(ours, x)) / size
    in_sequence = any(
        a + 1 == b or b + 1 == a
        for a in (main.members[0], main.members[-1])
        for b in (minor.members[0], minor.members[-1])
    )
    first = minor.members[0]
    within = main.members[0] < first < main.members[-1] and (main.holds(first - 1) or main.holds(first + 1))
    if not strokes.is_ordered:
        in_sequence, within = False, True
    if max(each.bottom - each.top for each in theirs) < (limits.mark_height if offset < 0 else limits.stop_size) * size:
        # Marks come last, so that they go to the best line and bridge none.
        strain = (
            -offset / (limits.mark_above if gap < 0.7 else limits.piece_offset)
            if offset < 0
            else offset / limits.mark_below
        )
        return max(
            0.6 + 0.4 * strain - 0.2 * ((in_sequence or within) and gap < 1) + 0.02 * max(gap, 0),
            gap / limits.line_reach,
        )
    allowed = limits.line_offset_in_sequence if in_sequence and gap > -1 else limits.line_offset
    if gap > -1 or (len(theirs) < 6 and (in_sequence or within)):
        # A g or an l has its middle well off the line's.
        slack = limits.tall_slack * (_extra_height(ours, x) + _extra_height(theirs, x)) / size
        offset = max(abs(offset) - slack * (1 if in_sequence or within else 0.5), 0.4 * abs(offset))
    return max(abs(offset) / allowed, gap / limits.line_reach)


def _nearest(strokes: Strokes, line: Line, other: Line) -> list[int]:
    """The strokes by which a line is judged against another."""
    if len(line.members) <= _MOST_JUDGED:
        return line.members
    starts = strokes.points[:, 0]
    away = np.abs(starts[line.positions] - starts[other.positions].mean())
    return np.sort(line.positions[np.argpartition(away, _MOST_JUDGED)[:_MOST_JUDGED]]).tolist()


def _by_weight(strokes: Strokes, one: Line, other: Line) -> tuple[Line, Line]:
    return (
        (one, other) if strokes.lengths[one.positions].sum() >= strokes.lengths[other.positions].sum() else (other, one)
    )


def _joined(strokes: Strokes, pieces: list[Line]) -> list[Line]:
    """The least strained pair first. A pair whose lines have grown since is judged again."""
    if not pieces:
        return []
    boxes = np.array([union(strokes.sheet.boxes[piece.members]) for piece in pieces])
    index, reach = BoxIndex(boxes, 2.0), strokes.limits.line_reach
    serial = count()
    grown: dict[Line, Line] = {}
    heap: list[tuple[float, int, Line, Line]] = []
    # Where many pieces lie close, the same two lines meet through many pairs of their pieces.
    judged: set[tuple[Line, Line]] = set()

    def consider(one: Line, other: Line) -> None:
        if one is other or (one, other) in judged:
            return
        judged.add((one, other))
        if (strain := _strain(strokes, one, other)) < 1.6:
            heapq.heappush(heap, (strain, next(serial), one, other))

    def current(line: Line) -> Line:
        while line in grown:
            # Skipping a generation keeps the way short for the next search.
            grown[line] = grown.get(grown[line], grown[line])
            line = grown[line]
        return line

    pairs = set()
    for number, (piece, box) in enumerate(zip(pieces, boxes, strict=True)):
        slope = abs(math.sin(math.radians(piece.degrees)))
        margin = np.array([reach, 1.5 + reach * slope])
        near = index.touching(*(box[:2] - margin), *(box[2:] + margin))
        apart = np.maximum(boxes[near, :2] - box[2:], box[:2] - boxes[near, 2:]) @ (1.0, 3.0)
        near = near[np.argsort(apart, kind="stable")[:16]]
        for other in near.tolist():
            pairs.add((min(number, other), max(number, other)))
    for number, other in sorted(pairs):
        consider(pieces[number], pieces[other])
    while heap:
        strain, _, one, other = heapq.heappop(heap)
        if one in grown or other in grown:
            consider(current(one), current(other))
        elif strain < 1:
            main = _by_weight(strokes, one, other)[0]
            grown[one] = grown[other] = Line(sorted(one.members + other.members), main.degrees, main.directed)
            one.release()
            other.release()
    return list(dict.fromkeys(map(current, pieces)))
