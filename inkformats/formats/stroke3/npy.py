"""numpy's .npy: a header with the type and shape, and then the values or a pickle."""

import io
import math
import re
from typing import NamedTuple

import numpy as np

from ...errors import InkError
from . import pickles

MAGIC = b"\x93NUMPY"
_TYPE = re.compile(rb"'descr':\s*(?:u?'([^']*)'|\[)")
_SHAPE = re.compile(rb"'shape':\s*\(((?:\s*\d{1,18}L?\s*(?:,|(?=\)))){0,32})\s*\)")
_FORTRAN = re.compile(rb"'fortran_order':\s*True")


class Header(NamedTuple):
    type: str
    shape: tuple[int, ...]
    is_fortran: bool
    end: int

    @property
    def is_pickled(self) -> bool:
        return self.type.startswith("|O")


def header_of(data: bytes) -> Header:
    size_at = len(MAGIC) + 2
    start = size_at + (2 if data.startswith(MAGIC + b"\x01") else 4)
    end = start + int.from_bytes(data[size_at:start], "little")
    text = data[start:end]
    kind, shape = _TYPE.search(text), _SHAPE.search(text)
    if not (data.startswith(MAGIC) and kind and shape and end <= len(data)):
        raise InkError("its numpy header is damaged or cut short", "syntax")
    sizes = tuple(map(int, re.findall(rb"\d+", shape[1])))
    return Header((kind[1] or b"record").decode("latin-1"), sizes, bool(_FORTRAN.search(text)), end)


def load(data: bytes) -> np.ndarray | pickles.Objects:
    header = header_of(data)
    if header.is_pickled:
        return pickles.parse(data, header.end)
    kind, count = pickles.plain_type(header.type), math.prod(header.shape)
    # An empty array may claim any number of rows.
    if count * kind.itemsize > len(data) - header.end or math.prod(filter(None, header.shape)) > len(data):
        raise InkError("it is cut short: it has fewer values than its header says", "syntax")
    return np.frombuffer(data, kind, count, header.end).reshape(header.shape, order="F" if header.is_fortran else "C")


def dump(value: np.ndarray | list[np.ndarray]) -> bytes:
    file = io.BytesIO()
    if isinstance(value, list):
        np.lib.format.write_array_header_1_0(file, {"descr": "|O", "fortran_order": False, "shape": (len(value),)})
        file.write(pickles.dump(value))
    else:
        np.save(file, value, allow_pickle=False)
    return file.getvalue()
