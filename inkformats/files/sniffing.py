"""Tells ink from the other files of a folder."""

import gzip
import re
import zlib
from pathlib import Path

from ..errors import InkError
from ..formats import registry
from ..io.source import Journal, ReadOptions, Source

_INK_SUFFIXES = (".inkml", ".upx", ".unp", ".unipen", ".dat", ".neonotes", ".parquet")
_PEN_KEYS = re.compile(rb'"(dotArray|points|pageInfo)"|"strokes"\s*:\s*\[\s*[{\]]')
_HEAD_BYTES = 65536


def is_ink(path: Path) -> bool:
    name = path.name.lower().removesuffix(".gz")
    if name.endswith(_INK_SUFFIXES):
        return True
    try:
        with open(path, "rb") as file:
            head = file.read(_HEAD_BYTES)
            if head.startswith(b"PK"):
                head += file.read(2**29)
        if head.startswith(b"\x1f\x8b"):
            with gzip.open(path) as unpacked:
                head = unpacked.read(_HEAD_BYTES)
    except (OSError, EOFError, zlib.error):
        return True
    source = Source(head, str(path), None, ReadOptions(), Journal())
    try:
        if registry.for_content(source).name != "json":
            return True
    except InkError:
        return name.endswith((".json", ".neonotes.zip"))
    # Other programs' JSON, and our own reports, lie among exports.
    return bool(_PEN_KEYS.search(source.head)) or (name.endswith(".json") and b'"' not in source.head)
