"""Which points a segment covers, and how segments nest."""

import re
from collections.abc import Callable, Iterable, Sequence

from ...errors import InkError, brief
from ...model import Span

_PIECE = re.compile(r"([0-9]{1,12})(?::([0-9]{1,12}))?(?:-([0-9]{1,12})(?::([0-9]{1,12}))?)?")
_make = tuple.__new__


def parse(text: str, first: int, count: int, lengths: Sequence[int], overrun: Callable[[str], None]) -> list[Span]:
    """Components count from the set's `first` stroke; both they and points count from 0 and include their ends."""
    spans: list[Span] = []
    for piece in text.rstrip(",").split(","):
        match = _PIECE.fullmatch(piece)
        if not match:
            raise InkError(f"{brief(text)} is not a delineation such as 0-3,5:10-6:20", "range")
        start, start_point = int(match[1]), int(match[2] or 0)
        end, end_point = (int(match[3]), match[4] and int(match[4])) if match[3] else (start, None)
        if end >= count or end < start:
            overrun(f"{brief(piece)} is backwards or past the {count} components of its set")
            end, end_point = min(end, count - 1), None
        if start_point == 0 and end_point is None:
            spans += [_make(Span, (index, 0, None)) for index in range(first + start, first + end + 1)]
            continue
        for index in range(first + start, first + end + 1):
            begin = start_point if index == first + start else 0
            stop = end_point + 1 if index == first + end and isinstance(end_point, int) else lengths[index]
            if not begin < stop <= lengths[index]:
                overrun(f"{brief(piece)} is backwards or past the {lengths[index]} points of its component")
            if begin < min(stop, lengths[index]):
                spans.append(Span.within(index, begin, stop, lengths[index]))
    return spans


def spell(spans: Iterable[Span], first: int, lengths: Sequence[int]) -> str:
    runs: list[list[Span]] = []
    for span in spans:
        if runs and runs[-1][1].stop is None and span[:2] == (runs[-1][1].stroke + 1, 0):
            runs[-1][1] = span
        else:
            runs.append([span, span])
    pieces = []
    for head, tail in runs:
        start, end = head.stroke - first, tail.stroke - first
        if head.start == 0 and tail.stop is None:
            pieces.append(str(start) if start == end else f"{start}-{end}")
        else:
            pieces.append(f"{start}:{head.start}-{end}:{(tail.stop or lengths[tail.stroke]) - 1}")
    return ",".join(pieces)


def nest(ranks: Sequence[int | None], spans: Sequence[Sequence[Span]]) -> list[int | None]:
    """Each segment's parent: of the segments of a higher level that hold all its points, the closest in level.

    Between equals the nearest before it in the file wins.
    """
    parents: list[int | None] = [None] * len(ranks)
    lowest = max((rank for rank in ranks if rank is not None), default=0)
    holders: dict[int, dict[int, list[Span]]] = {}
    for segment, rank in enumerate(ranks):
        if rank is not None and rank < lowest:
            for span in spans[segment]:
                holders.setdefault(span.stroke, {}).setdefault(segment, []).append(span)
    for segment, rank in enumerate(ranks if holders else ()):
        if rank is None or not spans[segment]:
            continue
        above = [each for each in holders.get(spans[segment][0].stroke, ()) if (ranks[each] or 0) < rank]
        above.sort(key=lambda each: (-(ranks[each] or 0), each > segment, abs(each - segment)))
        for candidate in above:
            if all(_covered(span, holders.get(span.stroke, {}).get(candidate, ())) for span in spans[segment]):
                parents[segment] = candidate
                break
    return parents


def _covered(span: Span, by: Iterable[Span]) -> bool:
    reached = span.start
    for _, start, stop in sorted(by, key=lambda each: each.start):
        if start <= reached:
            if stop is None or (span.stop is not None and stop >= span.stop):
                return True
            reached = max(reached, stop)
    return False
