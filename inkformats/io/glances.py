"""Quick tests of what format a file may have. They import no format's code."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .source import Source

Test = Callable[["Source"], bool]


def begins(*magic: bytes) -> Test:
    return lambda source: source.data.startswith(magic)


def contains(mark: bytes) -> Test:
    return lambda source: mark in source.data


def riff(form: bytes) -> Test:
    return lambda source: source.data.startswith(b"RIFF") and source.data[8:12] == form


def xml_root(*names: str) -> Test:
    return lambda source: source.root_name in names


def head_has(pattern: bytes) -> Test:
    return lambda source: re.search(pattern, source.head) is not None


def is_json(source: "Source") -> bool:
    return source.head[:1] in (b"[", b"{")


def either(*tests: Test) -> Test:
    return lambda source: any(test(source) for test in tests)


def has_suffix(*suffixes: str) -> Test:
    return lambda source: source.name.lower().removesuffix(".gz").endswith(suffixes)


def has_columns(source: "Source") -> bool:
    return bool(source.options.columns)


def begins_as_pot(source: "Source") -> bool:
    """The first record ends, where its size says, with the marks that close a stroke and a character."""
    size = int.from_bytes(source.data[:2], "little")
    return size >= 16 and source.data[size - 8 : size] == b"\xff\xff\0\0\xff\xff\xff\xff"


# A count, and then a row of four or seven numbers whose fourth is a pen state.
SVC_START = rb"\A\d+[ \t]*[\r\n]\s*(?:-?[\d.,]+[ \t]+){3}[01](?:[.,]0+)?(?:(?:[ \t]+-?[\d.,]+){3})?[ \t]*(?:[\r\n]|\Z)"
may_be_table = either(has_columns, has_suffix(".csv", ".tsv"), head_has(rb"(?i)x[^\r\n]{0,200}y|y[^\r\n]{0,200}x"))
is_zip = begins(b"PK")
may_be_isf = either(begins(b"\0", b"GIF8"), head_has(rb"\A(base64:|data:[\w/+.-]*;base64,|R0lGOD|A[A-P][\w+/]{10})"))
