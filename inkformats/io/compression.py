"""Bounds on how far packed data may expand, and gzip within them."""

import gzip
import io
import zlib
from typing import IO

from .. import limits
from ..errors import InkError


def allowance(packed_bytes: int) -> int:
    return min(limits.EXPANDED_BYTES, max(limits.EXPANSION_FREE_BYTES, packed_bytes * limits.EXPANSION_RATIO))


def read_at_most(stream: IO[bytes] | gzip.GzipFile, allowed: int) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        chunks.append(chunk)
        size += len(chunk)
        if size > allowed:
            raise InkError(
                f"it expands past the limit of {limits.EXPANSION_RATIO} times its size"
                f" or {limits.EXPANDED_BYTES // 2**20} MiB",
                "limit",
            )
    return b"".join(chunks)


def unwrap_gzip(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return read_at_most(gzip.GzipFile(fileobj=io.BytesIO(data)), allowance(len(data)))
    except (OSError, EOFError, zlib.error):
        raise InkError("the gzip data is damaged or cut short", "syntax") from None
