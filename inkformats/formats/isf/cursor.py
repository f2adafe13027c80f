"""Reads ISF's numbers and blocks, and never beyond the block that holds them."""

import math
import struct
from collections.abc import Iterator

from ...errors import InkError

_LONGEST_NUMBER_BYTES = 10


class Cursor:
    def __init__(self, data: bytes, position: int = 0, end: int | None = None):
        self.data, self.position = data, position
        self.end = len(data) if end is None else end

    @property
    def remaining(self) -> int:
        return self.end - self.position

    def damage(self, cause: str) -> InkError:
        return InkError(f"the ISF is damaged at byte {self.position}: {cause}", "syntax")

    def take(self, count: int) -> bytes:
        if count > self.remaining:
            raise self.damage("it is cut short, or a length in it is wrong")
        self.position += count
        return self.data[self.position - count : self.position]

    def rest(self) -> bytes:
        return self.take(self.remaining)

    def number(self) -> int:
        """Seven bits in each byte, lowest first. The top bit says that more follow."""
        value = 0
        for index in range(_LONGEST_NUMBER_BYTES):
            byte = self.take(1)[0]
            value |= (byte & 0x7F) << (7 * index)
            if byte < 0x80:
                return value
        raise self.damage("a number does not end")

    def signed(self) -> int:
        """The lowest bit is the sign."""
        size, is_negative = divmod(self.number(), 2)
        return -size if is_negative else size

    def real(self, is_double: bool = False) -> float:
        (value,) = struct.unpack("<d", self.take(8)) if is_double else struct.unpack("<f", self.take(4))
        if not math.isfinite(value):
            raise self.damage("a number is not finite")
        return float(value)

    def block(self) -> "Cursor":
        """A length, and that many bytes."""
        length = self.number()
        self.take(length)
        return Cursor(self.data, self.position - length, self.position)

    def blocks(self) -> Iterator["Cursor"]:
        while self.remaining:
            yield self.block()
