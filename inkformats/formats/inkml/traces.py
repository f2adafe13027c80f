"""Trace text to arrays: batches for the fast path, and repairs where the text and its format disagree."""

from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import accumulate, groupby

import numpy as np

from ... import limits
from ...io.source import Source
from ...io.xml_input import Element
from ...model import Channel, Context, Stroke
from . import trace_bulk, trace_grammar

_BATCH_CHARACTERS = 2**16
_BATCH_TRACES = 1024


def decode_all(source: Source, elements: list[Element], strokes: list[Stroke], unprefixed: bool) -> None:
    """Give each stroke the values of its element. A stroke's context changes where its text does not fit it."""
    for first, texts in _batches(elements, strokes):
        last = first + len(texts)
        if unprefixed or not _decode_batch(source, elements[first], strokes[first:last], texts):
            for element, stroke, text in zip(elements[first:last], strokes[first:last], texts, strict=True):
                if unprefixed or not _decode_batch(source, element, [stroke], [text.rstrip().removesuffix(",")]):
                    _decode_one(source, element, stroke, text, unprefixed)


def _batches(elements: list[Element], strokes: list[Stroke]) -> Iterator[tuple[int, list[str]]]:
    """Runs of one context, small enough to stay in the processor's cache."""
    first = 0
    for _, run in groupby([id(stroke.context) for stroke in strokes]):
        stop = first + len(list(run))
        while first < stop:
            texts = [element.text or "" for element in elements[first : min(stop, first + _BATCH_TRACES)]]
            sizes, start = list(accumulate(map(len, texts))), 0
            parts = sizes[-1] // _BATCH_CHARACTERS + 1
            for part in range(1, parts + 1):
                end = bisect(sizes, sizes[-1] * part // parts)
                if start < end:
                    yield first + start, texts[start:end]
                start = end
            first += len(texts)


def _decode_batch(source: Source, element: Element, strokes: list[Stroke], texts: list[str]) -> bool:
    context = strokes[0].context
    width = trace_grammar.count_values(texts[0])
    if not 2 <= width <= limits.CHANNELS:
        return False
    if context.has_intermittent and (width != len(context.channels) or any("'" in text for text in texts)):
        return False
    decoded = trace_bulk.decode(texts, width)
    if decoded is None:
        return False
    values, stops = decoded
    values.flags.writeable = False
    fitted = _fit(source, element, context, width)
    start = 0
    for stroke, stop in zip(strokes, stops, strict=True):
        stroke.values, stroke.context, start = values[start:stop], fitted, stop
    return True


def _decode_one(source: Source, element: Element, stroke: Stroke, text: str, unprefixed: bool) -> None:
    with source.blamed(element.sourceline):
        points = trace_grammar.tokenize(text)
        alike = len({len(point) for point in points}) == 1 and not stroke.context.has_intermittent
        if not points:
            source.warn("empty-trace", "a trace has no points", element.sourceline)
        elif all(token in ("T", "F") for point in points for _, token in point) and "X" in stroke:
            source.warn("channel-count", "a trace holds only booleans; they were read as buttons", element.sourceline)
            buttons = range(1, min(len(points[0]), limits.CHANNELS) + 1)
            stroke.context = replace(stroke.context, channels=tuple(Channel(f"B{n}", "boolean") for n in buttons))
        elif alike and 2 <= len(points[0]) <= limits.CHANNELS:
            stroke.context = _fit(source, element, stroke.context, len(points[0]))
        warn = partial(source.warn, line=element.sourceline)
        stroke.values = trace_grammar.evaluate(points, stroke.channels, unprefixed, warn)
        stroke.values.flags.writeable = False


def _fit(source: Source, element: Element, context: Context, width: int) -> Context:
    declared = len(context.channels)
    if width == declared:
        return context
    fitted = _resized(context, width)
    names = [channel.name for channel in max(context, fitted, key=lambda each: len(each.channels)).channels]
    differing = " ".join(names[min(width, declared) :])
    repair = f"{differing} was taken as absent" if width < declared else f"the rest were kept as {differing}"
    message = f"points have {width} values where {declared} channels are declared; {repair}"
    if context.has_position and not fitted.has_position:
        raise source.error("value-count", f"points have {width} values, not {declared}", element.sourceline)
    source.warn("channel-count", message, element.sourceline)
    return fitted


@lru_cache(64)
def _resized(context: Context, width: int) -> Context:
    extra = tuple(Channel(f"EXTRA{number}") for number in range(1, width - len(context.channels) + 1))
    return replace(context, channels=(context.channels + extra)[:width])


def looks_unprefixed(strokes: list[Stroke]) -> bool:
    """Whether traces begin far out and then hover about the origin, as differences read as positions do."""
    votes = []
    for stroke in strokes[:12]:
        if len(stroke.values) >= 3 and stroke.context.has_position:
            x, y = stroke.context.columns["X"], stroke.context.columns["Y"]
            rows = stroke.values
            first, second, last = [max(abs(rows.item(n, x)), abs(rows.item(n, y))) for n in (0, 1, -1)]
            hovers = first > 3 * max(second, last) and first > 4 * np.median(np.abs(rows[1:, [x, y]]).max(axis=1))
            votes.append(bool(hovers))
            if votes.count(False) > 2:
                return False
    return 2 * sum(votes) > len(votes)


def looks_explicit(strokes: list[Stroke]) -> bool:
    """Whether every trace's second point lies close to its first, which no difference does."""
    pairs = [stroke.values[:2, :2] for stroke in strokes if len(stroke.values) > 1 and stroke.values.shape[1] > 1]
    return bool(pairs) and all(np.abs(pair[1] - pair[0]).max() < 0.25 * np.abs(pair[0]).max() for pair in pairs)
