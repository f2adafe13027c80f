"""gzip and zip, with bounds on how far they may expand."""

import gzip
import io
import zipfile
import zlib
from typing import IO

from .. import limits
from ..errors import InkError

_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError, RuntimeError)


def allowance(packed_bytes: int) -> int:
    return min(limits.EXPANDED_BYTES, max(limits.EXPANSION_FREE_BYTES, packed_bytes * limits.EXPANSION_RATIO))


def _read_at_most(stream: IO[bytes] | gzip.GzipFile, allowed: int) -> bytes:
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
        return _read_at_most(gzip.GzipFile(fileobj=io.BytesIO(data)), allowance(len(data)))
    except (OSError, EOFError, zlib.error):
        raise InkError("the gzip data is damaged or cut short", "syntax") from None


class Zip:
    """A zip file in memory. All that is read from it shares one allowance."""

    def __init__(self, data: bytes):
        self._allowed = allowance(len(data))
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_FAULTS:
            raise InkError("the zip archive is damaged or cut short", "syntax") from None
        self._members = {
            member.filename.replace("\\", "/").lstrip("/"): member
            for member in self._archive.infolist()
            if member.filename and not member.is_dir()
        }
        self.names = list(self._members)

    def read(self, name: str) -> bytes:
        member = self._members[name]
        # Other methods expand a whole block at once, whatever size is asked for.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InkError(f"the member {name} is packed by an unsupported method", "syntax")
        try:
            with self._archive.open(member) as stream:
                data = _read_at_most(stream, self._allowed)
        except _ZIP_FAULTS:
            raise InkError(f"the member {name} is damaged, cut short or locked with a password", "syntax") from None
        self._allowed -= len(data)
        return data
