"""Arrays to trace text, in explicit, first-difference or second-difference coding."""

import decimal
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from ...errors import InkError
from ...io.decimals_out import plain, print_rows
from ...model import Channel, Stroke
from .trace_grammar import EXACT

_PREFIXES = ("", "'", '"')
_BATCH_ROWS = 2**14


def encode_all(strokes: Sequence[Stroke], order: int) -> Iterator[str]:
    for batch in _batches(strokes):
        texts = _encode_batch(batch, order)
        yield from texts or (_encode_one(stroke, order) for stroke in batch)


def _batches(strokes: Sequence[Stroke]) -> Iterator[list[Stroke]]:
    batch: list[Stroke] = []
    rows = 0
    for stroke in strokes:
        if batch and (stroke.context is not batch[0].context or rows > _BATCH_ROWS):
            yield batch
            batch, rows = [], 0
        batch.append(stroke)
        rows += len(stroke.values)
    if batch:
        yield batch


def _encode_batch(strokes: list[Stroke], order: int) -> list[str] | None:
    channels = strokes[0].channels
    lengths = [len(stroke.values) for stroke in strokes]
    if not all(lengths) or any(each.type == "boolean" or (each.intermittent and order) for each in channels):
        return None
    return print_rows(np.concatenate([stroke.values for stroke in strokes]), lengths, ",", order)


def _encode_one(stroke: Stroke, order: int) -> str:
    if np.isinf(stroke.values).any():
        raise InkError("a stroke holds an infinite value")
    columns = [
        _column(values.tolist(), channel, order)
        for values, channel in zip(stroke.values.T, stroke.channels, strict=True)
    ]
    return ",".join(" ".join(point) for point in zip(*columns, strict=True))


def _column(values: list[float], channel: Channel, order: int) -> list[str]:
    if channel.type == "boolean":
        return ["?" if value != value else {0.0: "F", 1.0: "T"}.get(value) or plain(value) for value in values]
    if not order or channel.intermittent or any(value != value for value in values):
        return ["?" if value != value else plain(value) for value in values]
    with decimal.localcontext(EXACT):
        numbers = [Decimal(repr(value)) for value in values]
        for step in range(1, order + 1):
            numbers[step:] = [
                later - earlier for earlier, later in zip(numbers[step - 1 :], numbers[step:], strict=False)
            ]
    return [(_PREFIXES[place] if place <= order else "") + plain(number) for place, number in enumerate(numbers)]
