"""The transcript of a LogSeq page: the bullets under its heading, as the lines of a stored page."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import Any

_BULLET = re.compile(r"(?P<indent>\s*)(?P<bullet>[-*+](?:\s+|$))?(?P<text>.*)", re.S)
_HEADING = re.compile(r"#+\s")
_TRANSCRIPT = re.compile(r"#+\s+Transcribed Content", re.I)
_PROPERTY = re.compile(r"([A-Za-z][\w.-]*)::(?:\s+|$)(.*)")
_TASK = re.compile(r"(TODO|DONE|LATER|NOW|DOING|WAITING)\s+")
_BOUNDS = re.compile(r"(-?\d{1,9}(?:\.\d+)?)\s*-\s*(-?\d{1,9}(?:\.\d+)?)")
_TAB_WIDTH = 4


@dataclass
class _Block:
    indent: int
    text: list[str] = field(default_factory=list)
    properties: dict[str, str] = field(default_factory=dict)


def transcript_lines(prose: list[str]) -> list[dict[str, Any]]:
    blocks = list(_blocks(prose))
    taken = {block.properties.get("id") for block in blocks}
    spare_ids = (name for number in count(1) if (name := f"line{number}") not in taken)
    lines = []
    above: list[tuple[int, str]] = []
    for block in blocks:
        while above and above[-1][0] >= block.indent:
            above.pop()
        text = "\n".join(block.text)
        if not text and not block.properties:
            continue
        name = block.properties.get("id") or next(spare_ids)
        task, bounds = _TASK.match(text), _BOUNDS.fullmatch(block.properties.get("stroke-y-bounds", ""))
        lines.append(
            {
                "id": name,
                "text": text[task.end() :] if task else text,
                "indentLevel": len(above),
                "parentId": above[-1][1] if above else None,
                "checked": task[1] == "DONE" if task else None,
                "yBounds": {"minY": float(bounds[1]), "maxY": float(bounds[2])} if bounds else None,
            }
        )
        above.append((block.indent, name))
    return lines


def _blocks(prose: list[str]) -> Iterator[_Block]:
    """The transcript's bullets. Each is whole once the next has been given."""
    # The heading's indent, and whether it is a bullet itself. None outside the transcript.
    heading: tuple[int, bool] | None = None
    block = None
    for line in filter(str.strip, prose):
        match = _BULLET.match(line)
        assert match
        indent, is_bullet, text = len(match["indent"].expandtabs(_TAB_WIDTH)), bool(match["bullet"]), match["text"]
        if _TRANSCRIPT.match(text):
            heading, block = (indent, is_bullet), None
        elif heading and indent <= heading[0] and (_HEADING.match(text) or (is_bullet and heading[1])):
            heading = block = None
        elif heading:
            if is_bullet:
                block = _Block(indent)
                yield block
            if block and (named := _PROPERTY.match(text)):
                block.properties[named[1].lower()] = named[2].strip()
            elif block and text.strip():
                block.text.append(text.strip())
