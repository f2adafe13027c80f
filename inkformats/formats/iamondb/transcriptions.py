"""The texts that lie beside IAM-OnDB's ink, in the folder ascii or in an HTK label file (.mlf)."""

import os
import re
from pathlib import Path

from ...errors import brief
from ...io.encodings import to_utf8
from ...io.source import Source

# The form a01-000u, and its line a01-000u-01.
_NAME = re.compile(r"((([a-z]\d\d)-\d{3})[a-z]?)(?:-(\d\d))?")
# The data set has lineStrokes/a01/a01-000/a01-000u-01.xml, and each archive may be unpacked in a folder of its own.
_INK_FOLDER = re.compile(r"lineStrokes.*|original(-xml.*)?", re.IGNORECASE)
_TEXT_FOLDERS = ("ascii", "ascii-all/ascii", "ascii-all")
# "ga" is something crossed out or unreadable.
_SYMBOLS = {
    "sp": " ", "ex": "!", "qu": '"', "am": "&", "ti": "'", "sl": "/", "lb": "(", "rb": ")", "ls": "[", "rs": "]",
    "sr": "*", "cm": ",", "mi": "-", "pl": "+", "pt": ".", "cl": ":", "sc": ";", "qm": "?",
    "ga": "\N{REPLACEMENT CHARACTER}",
}  # fmt: skip


def text_beside(source: Source, stem: str) -> str | None:
    """The text of the line or whole form that has this name. The ascii folder is exact, so it comes first."""
    if source.path is None:
        return None
    folders = _folders(source, source.path.parent.resolve())
    if name := _NAME.fullmatch(stem):
        form, group, letter, line = name.groups()
        inner = [f"{top}/{below}" for top in _TEXT_FOLDERS for below in (f"{letter}/{group}/", "")]
        candidates = [folder / f"{each}{form}.txt" for folder in folders for each in ("", *inner)]
        for path in _within(candidates, folders[-1]):
            if lines := _written_lines(_text(source, path)):
                if line is None:
                    return "\n".join(lines)
                if 1 <= int(line) <= len(lines):
                    return lines[int(line) - 1]
                source.warn("unlinked-line", f"{path.name} has no line {int(line)}, so it gives this ink no text")
    for path in _within([path for folder in folders for path in sorted(folder.glob("*.mlf"))], folders[-1]):
        entry = rf'^"(?:[^"\n]*[/\\])?{re.escape(stem)}\.lab"[ \t]*\n(.*?)^\.[ \t]*$'
        if found := re.search(entry, _text(source, path), re.M | re.S):
            return _spelled(source, found[1].split(), path)
    return None


def _folders(source: Source, own: Path) -> list[Path]:
    """From the ink's folder up to the data set's, which is known by its layout or given as the root."""
    chain = [own, *own.parents]
    if source.options.root is not None:
        root = Path(source.options.root).resolve()
        return chain[: chain.index(root) + 1] if root in chain else [own]
    depth = 0
    for pattern in (r"[a-z]\d\d-\d{3}", r"[a-z]\d\d"):
        depth += bool(re.fullmatch(pattern, chain[depth].name))
    if depth and chain[depth].name == "data":
        depth += 1
    while _INK_FOLDER.fullmatch(chain[depth].name):
        depth += 1
    return chain[: depth + 1]


def _within(candidates: list[Path], root: Path) -> list[Path]:
    return [path for path in candidates if os.path.isfile(path) and path.resolve().is_relative_to(root)]


def _text(source: Source, path: Path) -> str:
    """The data set is in ISO-8859-1, which is no fault of a file."""
    data = source.neighbour(path).data
    return re.sub(r"\r\n?", "\n", to_utf8(data, source.options.encoding, lambda *_: None).decode())


def _written_lines(text: str) -> list[str]:
    """The section CSR has the lines as they were written. OCR, before it, has them as they were printed."""
    sections = re.split(r"^[ \t]*CSR:[ \t]*$", text, maxsplit=1, flags=re.M)
    return [line.strip() for line in sections[1].split("\n") if line.strip()] if len(sections) > 1 else []


def _spelled(source: Source, symbols: list[str], path: Path) -> str:
    """A label file has a symbol for each character. A digit is n0 to n9, and punctuation has names."""
    characters = [_SYMBOLS.get(each, each[1] if re.fullmatch(r"n\d", each) else each) for each in symbols]
    is_by_word = 2 * sum(len(each) > 1 for each in characters) > len(characters)
    if is_by_word:
        return " ".join(each for each in symbols if each != "sp")
    if unknown := [each for each in characters if len(each) > 1]:
        source.warn("label-text", f"{path.name} has the unknown symbol {brief(unknown[0])}; it was kept in <brackets>")
    return "".join(each if len(each) == 1 else f"<{each}>" for each in characters)
