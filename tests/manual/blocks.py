"""The fenced blocks of a Markdown page, and whether an output is the one that the page shows."""

import re
import textwrap
from typing import NamedTuple

_FENCED = re.compile(
    r"^(?:[ ]*<!-- (?:file: (?P<file>\S+)|not run: (?P<reason>.+?)) -->\s*\n)?"
    r"[ ]*(?P<fence>`{3,}|~{3,})(?P<language>[^\s`]*).*\n(?P<text>(?:.*\n)*?)[ ]*(?P=fence)[ ]*$",
    re.MULTILINE,
)


class Block(NamedTuple):
    language: str
    text: str
    # The page's line on which the text begins.
    line: int
    file: str | None
    is_run: bool
    # Whether nothing but white space stands between it and the block before.
    follows_directly: bool


def blocks_of(markdown):
    blocks, end = [], 0
    for found in _FENCED.finditer(markdown):
        line = markdown.count("\n", 0, found.start("text")) + 1
        follows = bool(blocks) and not markdown[end : found.start()].strip()
        text = textwrap.dedent(found["text"])
        blocks.append(Block(found["language"], text, line, found["file"], not found["reason"], follows))
        end = found.end()
    return blocks


def _tidy_lines(text):
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def _pattern(line):
    if line == "...":
        return r"(?:.*\n)*?"
    return ".*".join(r"\s".join(map(re.escape, part.split(" "))) for part in line.split("...")) + r"\s"


def matches(shown, printed):
    """One run of white space is as good as another. A line "..." is any lines, and "..." in a line is any text."""
    pattern = "".join(map(_pattern, _tidy_lines(shown)))
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in _tidy_lines(printed))) is not None
