"""The whole grammar of trace text, value by value, in exact decimal arithmetic."""

import decimal
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from math import isinf, nan

import numpy as np

from ...errors import InkError, brief
from ...model import Channel

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|#[0-9A-Fa-f]+"
_TOKEN = re.compile(rf"""\s*+(?:([!'"]?)\s*+(?:([-+]?)\s*+({_NUMBER})|([TF*?]))|(.))""", re.S)
# Wide enough for sums of any floats to be exact.
EXACT = decimal.Context(prec=2000, Emax=9999, Emin=-9999, traps=[decimal.InvalidOperation, decimal.Overflow])
LONGEST_NUMBER = 1000
_ORDERS = {"!": 0, "'": 1, '"': 2}
_BOOLEANS = {"T": Decimal(1), "F": Decimal(0)}

Warn = Callable[[str, str], None]
Token = tuple[str, Decimal | str]


def tokenize(text: str) -> list[list[Token]]:
    """Each point's values as (prefix, number or one of T F * ?)."""
    pieces = text.split(",")
    if not pieces[-1].strip():
        pieces.pop()
    return [_point(piece.rstrip(), number) for number, piece in enumerate(pieces, 1)]


def count_values(text: str) -> int:
    """The number of values in the first point."""
    return len(_TOKEN.findall(text.partition(",")[0].rstrip()))


def _point(text: str, number: int) -> list[Token]:
    tokens: list[Token] = []
    for prefix, sign, digits, symbol, stray in _TOKEN.findall(text):
        if stray:
            raise InkError(f"point {number} of the trace is not numbers: {brief(text.strip())}", "trace-grammar")
        tokens.append((prefix, symbol or _number(sign, digits, number)))
    if not tokens:
        raise InkError(f"point {number} of the trace is empty", "trace-grammar")
    return tokens


def _number(sign: str, digits: str, point: int) -> Decimal:
    try:
        if len(digits) > LONGEST_NUMBER:
            raise decimal.Overflow
        value = Decimal(int(digits[1:], 16)) if digits[0] == "#" else EXACT.create_decimal(digits)
    except decimal.DecimalException:
        raise InkError(f"point {point} has the value {brief(digits)}, which is too large", "trace-grammar") from None
    return value.copy_negate() if sign == "-" else value


def evaluate(points: list[list[Token]], channels: Sequence[Channel], unprefixed: bool, warn: Warn) -> np.ndarray:
    """Resolve differences and wildcards. With `unprefixed`, X and Y after the first point start as differences."""
    regular = sum(not channel.intermittent for channel in channels)
    for number, point in enumerate(points, 1):
        if not regular <= len(point) <= len(channels):
            expected = regular if regular == len(channels) else f"{regular} to {len(channels)}"
            raise InkError(f"point {number} of the trace has {len(point)} values, not {expected}", "value-count")
    values = np.empty((len(points), len(channels)))
    with decimal.localcontext(EXACT):
        for index, channel in enumerate(channels):
            tokens = [point[index] if index < len(point) else ("", "*") for point in points]
            try:
                values[:, index] = _column(tokens, channel, unprefixed and channel.name in ("X", "Y"), warn)
            except decimal.DecimalException:
                raise InkError(f"the values of channel {channel.name} are too large", "trace-grammar") from None
    return values


def _column(tokens: list[Token], channel: Channel, unprefixed: bool, warn: Warn) -> list[float]:
    value: Decimal | None = Decimal(repr(channel.default)) if channel.intermittent else None
    velocity = acceleration = Decimal(0)
    order, moving, result = 0, False, []
    for number, (prefix, token) in enumerate(tokens, 1):
        order = _ORDERS[prefix] if prefix else 1 if unprefixed and number == 2 else order
        if isinstance(token, str):
            if token == "?":
                if not channel.intermittent:
                    warn("missing-value", f"point {number} has ? in the regular channel {channel.name}")
                result.append(nan)
                continue
            if token in _BOOLEANS:
                token, order = _BOOLEANS[token], 0
        if value is None and (order or isinstance(token, str)):
            message = f"point {number} must give {channel.name} explicitly, not as a difference or *"
            raise InkError(message, "trace-grammar")
        if order and channel.intermittent:
            warn("difference-order", f"the intermittent channel {channel.name} has differences; they were added up")
        if order == 2 and not moving:
            warn("difference-order", f"point {number} has a second difference with no first; the last step was used")
        previous = value
        if value is None or order == 0:
            value = value if isinstance(token, str) else token
            assert value is not None
            velocity, acceleration, moving = (Decimal(0) if previous is None else value - previous), Decimal(0), False
        else:
            if order == 1:
                step = velocity if isinstance(token, str) else token
                velocity, acceleration = step, step - velocity if moving else Decimal(0)
            else:
                acceleration = acceleration if isinstance(token, str) else token
                velocity += acceleration
            value, moving = value + velocity, True
        result.append(_to_float(value, number, warn))
    return result


def _to_float(value: Decimal, point: int, warn: Warn) -> float:
    number = float(value)
    if abs(number) >= 2**53:
        if isinf(number):
            raise InkError(f"point {point} has a value too large to hold", "trace-grammar")
        if value not in (Decimal(number), Decimal(repr(number))):
            warn("precision", f"point {point} has {brief(str(value))}, which was rounded to 16 digits")
    return number
