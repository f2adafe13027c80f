"""Bytes to UTF-8, in one place for every text format."""

import codecs
import re
from collections.abc import Callable

from ..errors import InkError, brief

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([^"']*)["']""")
_WIDE = re.compile(r"utf-?(16|32).*|unicode", re.IGNORECASE)


def _windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    byte = bytes(error.object[error.start : error.start + 1])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("inkformats-1252", _windows_1252)


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4 and 0 in data[:2]:
        zeros = [byte == 0 for byte in data[:4]]
        if zeros == [False, True, False, True]:
            return "utf-16-le"
        if zeros == [True, False, True, False]:
            return "utf-16-be"
    return None


def to_utf8(data: bytes, chosen: str | None, warn: Callable[[str, str, int], None]) -> bytes:
    """Recode by the file's mark, else the user's choice, else an XML declaration, else as UTF-8."""
    encoding = marked_encoding(data) or chosen or _declared_encoding(data)
    try:
        name = codecs.lookup(encoding).name
        if name in ("utf-8", "ascii") and data.isascii():
            return data
        try:
            return data.decode("utf-8" if name == "ascii" else name).encode()
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            cause = f"byte 0x{data[error.start]:02X} is not {name.removesuffix('-sig').upper()}"
            if chosen or name not in ("utf-8", "utf-8-sig", "ascii"):
                raise InkError(f"{cause}; name the right --encoding", "encoding", line=line) from None
            warn("encoding", f"{cause}; such bytes were read as Windows-1252 (--encoding names another)", line)
            return data.decode("utf-8-sig", "inkformats-1252").encode()
    except (LookupError, ValueError):
        raise InkError(f"unknown text encoding {brief(encoding)}; name one with --encoding", "encoding") from None


def _declared_encoding(data: bytes) -> str:
    match = _DECLARATION.match(data)
    declared = match[1].decode("latin-1") if match else "utf-8"
    # A declaration that could be read byte by byte is not in UTF-16, whatever it says.
    return "utf-8" if _WIDE.fullmatch(declared) else declared
