"""numpy stores a list of arrays as a pickle. Here that is parsed as data: nothing in it is imported or called."""

import math
import re
import struct
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InkError, brief

_NAMES = {
    "numpy.core.multiarray._reconstruct": "array",
    "numpy._core.multiarray._reconstruct": "array",
    "numpy.core.multiarray.scalar": "scalar",
    "numpy._core.multiarray.scalar": "scalar",
    "numpy.ndarray": "array type",
    "numpy.dtype": "dtype",
    # Python 3 spells bytes so in protocol 2.
    "_codecs.encode": "bytes",
    "__builtin__.bytes": "no bytes",
}
_PLAIN_TYPE = re.compile(r"[<>|=]?(?:[iu][1248]|f[248]|b1|[SU][1-9]\d{0,5})")
# The operations that a number follows, with its layout.
_NUMBER_AFTER = {
    operation: struct.Struct(layout)
    for operations, layout in ((b"KqhUC\x8c\x8a\x80", "B"), (b"M", "<H"), (b"J", "<i"), (b"rjTBX", "<I"))
    for operation in operations
} | {ord("G"): struct.Struct(">d"), 0x95: struct.Struct("<Q")}
_NUMBERS, _PUTS, _GETS, _BYTES, _FRAMING = map(set, (b"KMJG", b"qr", b"hj", b"UTCB", b"\x80\x95"))
_CONSTANTS = {ord("N"): None, ord(")"): (), 0x88: True, 0x89: False}
_TUPLE_SIZES = {0x85: 1, 0x86: 2, 0x87: 3}
_MARK, _TUPLE, _LIST, _APPEND, _APPENDS, _REDUCE, _BUILD, _GLOBAL, _STOP = b"(t]aeRbc."
_LONG, _STACK_GLOBAL, _MEMOIZE = 0x8A, 0x93, 0x94


@dataclass(slots=True)
class _Named:
    """Stands for a name of `_NAMES`, or for what a call of it would make."""

    role: str
    value: Any = None


@dataclass(slots=True)
class Objects:
    """An array of Python objects, in row order."""

    shape: tuple[int, ...]
    items: list[Any]


class _Text(str):
    @cached_property
    def as_bytes(self) -> bytes:
        """Made once, however often the pickle asks for it."""
        return self.encode("latin-1")


def plain_type(name: str) -> np.dtype:
    if not _PLAIN_TYPE.fullmatch(name):
        raise InkError(f"it holds values of the type {brief(name)}, which are not stroke-3 numbers", "unknown-format")
    return np.dtype(name)


def parse(data: bytes, position: int) -> Objects:
    try:
        if isinstance(result := _plain(_last_value(data, position)), Objects):
            return result
    except (LookupError, ValueError, TypeError, AttributeError, OverflowError, struct.error):
        pass
    raise InkError("its list of arrays is damaged or cut short", "syntax")


def _last_value(data: bytes, position: int) -> Any:
    stack: list[Any] = []
    marks: list[int] = []
    memo: dict[int, Any] = {}
    while (operation := data[position]) != _STOP:
        position += 1
        if layout := _NUMBER_AFTER.get(operation):
            (number,) = layout.unpack_from(data, position)
            position += layout.size
            if operation in _NUMBERS:
                stack.append(number)
            elif operation in _PUTS:
                memo[number] = stack[-1]
            elif operation in _GETS:
                stack.append(memo[number])
            elif operation not in _FRAMING:
                stack.append(_decoded(operation, data[position : position + number]))
                position += number
        elif operation == _MEMOIZE:
            memo[len(memo)] = stack[-1]
        elif operation == _GLOBAL:
            middle = data.index(b"\n", position)
            end = data.index(b"\n", middle + 1)
            stack.append(_admitted(data[position:middle], data[middle + 1 : end]))
            position = end + 1
        else:
            _combine(operation, stack, marks)
    return stack.pop()


def _decoded(operation: int, data: bytes) -> bytes | str | int:
    if operation == _LONG:
        return int.from_bytes(data, "little", signed=True)
    return data if operation in _BYTES else _Text(data.decode("utf-8", "surrogatepass"))


def _combine(operation: int, stack: list[Any], marks: list[int]) -> None:
    if operation in _TUPLE_SIZES or operation == _TUPLE:
        start = marks.pop() if operation == _TUPLE else -_TUPLE_SIZES[operation]
        stack[start:] = [tuple(stack[start:])]
    elif operation == _MARK:
        marks.append(len(stack))
    elif operation in _CONSTANTS:
        stack.append(_CONSTANTS[operation])
    elif operation == _REDUCE:
        stack[-2:] = [_made(stack[-2].role, stack[-1])]
    elif operation == _BUILD:
        _fill(stack[-2], stack.pop())
    elif operation == _LIST:
        stack.append([])
    elif operation in (_APPEND, _APPENDS):
        start = marks.pop() if operation == _APPENDS else -1
        stack[start - 1].extend(map(_plain, stack[start:]))
        del stack[start:]
    elif operation == _STACK_GLOBAL:
        stack[-2:] = [_admitted(stack[-2], stack[-1])]
    else:
        raise InkError("its pickle is damaged, or holds more than arrays of numbers; it was not run", "unknown-format")


def _text(value: Any) -> str:
    """Python 2 wrote text as bytes."""
    return value if isinstance(value, str) else str(value, "latin-1")


def _admitted(module: Any, name: Any) -> _Named:
    if (full := f"{_text(module)}.{_text(name)}") not in _NAMES:
        raise InkError(f"its pickle names {brief(full)}, which builds no array; it was not run", "unknown-format")
    return _Named(_NAMES[full])


def _made(role: str, arguments: tuple[Any, ...]) -> Any:
    if role == "array":
        return _Named("new array")
    if role == "dtype":
        name = _text(arguments[0])
        return _Named("new dtype", None if name.startswith("O") else plain_type(name))
    if role == "scalar":
        return np.frombuffer(arguments[1], _type_of(arguments[0])).item()
    if role == "bytes":
        return arguments[0].as_bytes
    if role == "no bytes":
        return b""
    raise ValueError(role)


def _type_of(named: _Named) -> np.dtype:
    if not isinstance(named.value, np.dtype):
        raise TypeError("not a type of numbers")
    return named.value


def _fill(made: _Named, state: tuple[Any, ...]) -> None:
    if made.role == "new dtype":
        made.value = None if made.value is None else made.value.newbyteorder(_text(state[1]))
        return
    shape, kind, is_fortran, content = state[-4:]
    if made.role != "new array" or not is_shape(shape):
        raise ValueError("not an array")
    if kind.value is not None:
        made.value = np.frombuffer(content, _type_of(kind)).reshape(shape, order="F" if is_fortran else "C")
    elif isinstance(content, list) and len(content) == math.prod(shape):
        made.value = Objects(shape, content)
    else:
        raise ValueError("not as many objects as the shape says")


def is_shape(shape: Any) -> bool:
    most_dimensions = 32
    is_short = isinstance(shape, tuple) and len(shape) <= most_dimensions
    return is_short and all(type(size) is int and size >= 0 for size in shape)


def _plain(value: Any) -> Any:
    return value.value if isinstance(value, _Named) else value


def dump(arrays: list[np.ndarray]) -> bytes:
    """Spelled out, because numpy 2's own pickles name a module that numpy 1 lacks."""

    def number(value: int) -> bytes:
        return b"J" + struct.pack("<i", value)

    def text(value: str) -> bytes:
        return b"X" + struct.pack("<I", len(value)) + value.encode()

    def array(shape: tuple[int, ...], kind: np.dtype, content: bytes) -> bytes:
        order, name = kind.str[0], "O8" if kind.hasobject else kind.str[1:]
        object_flags = 63 if kind.hasobject else 0
        state = b"(K\x03" + text(order) + b"NNN" + number(-1) + number(-1) + number(object_flags) + b"tb"
        dtype = b"h\x02" + text(name) + b"\x89\x88\x87R" + state
        sizes = b"(" + b"".join(map(number, shape)) + b"t"
        return b"h\x00h\x01K\x00\x85C\x01b\x87R(K\x01" + sizes + dtype + b"\x89" + content + b"tb"

    # The three names go into memo slots 0 to 2. They stay below the result, where a loader ignores them.
    names = b"cnumpy.core.multiarray\n_reconstruct\nq\x00cnumpy\nndarray\nq\x01cnumpy\ndtype\nq\x02"
    items = (array(each.shape, each.dtype, b"B" + struct.pack("<I", each.nbytes) + each.tobytes()) for each in arrays)
    return b"\x80\x03" + names + array((len(arrays),), np.dtype(object), b"](" + b"".join(items) + b"e") + b"."
