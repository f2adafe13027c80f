"""UNIPEN allows keyboard ASCII alone, so other characters are spelled as in XML: &#xE9; for an e with an acute."""

import re

from ...io.target import Target
from .grammar import NOT_KEYBOARD_ASCII

# Our own keyword. In a file without it, such text means just what it says.
KEYWORD = "CHARACTER_REFERENCES"
DEFINITION = f".{KEYWORD} [S] XML where characters beyond ASCII are spelled as hexadecimal XML references."
_REFERENCE = re.compile(r"&#x((?:10|[0-9A-F])?[0-9A-F]{1,4});")
_HALF_CHARACTER = re.compile("[\ud800-\udfff]")


def as_ascii(lines: list[str], target: Target) -> bytes:
    """The whole file. If it needs references, they are declared after its first line."""
    text = "\n".join([*lines, ""])
    if not NOT_KEYBOARD_ASCII.search(text):
        return text.encode("ascii")
    text, broken = _HALF_CHARACTER.subn("\ufffd", text)
    if broken:
        target.lose("characters", "code points that are not characters")
    text = NOT_KEYBOARD_ASCII.sub(lambda match: f"&#x{ord(match[0]):X};", text.replace("&#x", "&#x26;#x"))
    return text.replace("\n", f"\n.KEYWORD {DEFINITION}\n.{KEYWORD} XML\n", 1).encode("ascii")


def resolved(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        found = chr(int(match[1], 16))
        return match[0] if _HALF_CHARACTER.match(found) else found

    return _REFERENCE.sub(character, text)
