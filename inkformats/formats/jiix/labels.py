"""What MyScript recognised, as nodes. This works on a document whose strokes have been taken."""

from collections.abc import Iterable, Iterator
from typing import Any

from ...model import Alternate, Label, LabelSource, Node
from ...model.tree import MACHINE, whole_strokes
from .strokes import indices_in, objects_in

Record = dict[str, Any]
_RECOGNISER = LabelSource("MyScript", MACHINE)
_LEVELS = {"Text": "paragraph", "Math": "formula", "Node": "shape", "Edge": "connector", "Drawing": "drawing"}


def nodes_of(block: Record) -> Iterator[Node]:
    inner = [node for key in ("elements", "children") for each in objects_in(block, key) for node in nodes_of(each)]
    kind = str(block.get("type"))
    if kind not in _LEVELS:
        yield from inner
    elif indices := indices_in(block):
        children = _text(block) if kind == "Text" else list(_symbols(block.get("expressions")))
        yield _node(_LEVELS[kind], _labels(block), indices, [*children, *inner])


def _node(level: str, labels: tuple[Label, ...], indices: Iterable[int], children: Iterable[Node] = ()) -> Node:
    children = tuple(children)
    own = set(indices).difference(*(each.stroke_indices for each in children))
    return Node(level, labels, children, whole_strokes(sorted(own)))


def _labels(record: Record) -> tuple[Label, ...]:
    """The label comes first, even where the user chose it from further down the candidates."""
    candidates = record.get("candidates")
    given = [record.get("label"), *(candidates if isinstance(candidates, list) else ())]
    texts = dict.fromkeys(each for each in given if isinstance(each, str) and each)
    return (Label(tuple(map(Alternate, texts)), "recognition", _RECOGNISER),) if texts else ()


def _symbols(value: Any) -> Iterator[Node]:
    """The labelled terms of a formula."""
    if isinstance(value, dict) and (labels := _labels(value)) and (indices := indices_in(value.get("items"))):
        yield _node("symbol", labels, indices)
    for each in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        yield from _symbols(each)


def _text(block: Record) -> list[Node]:
    """Lines of words, or only words where the block tells of no lines."""
    in_characters: dict[int, list[int]] = {}
    for character in objects_in(block, "chars"):
        if isinstance(character.get("word"), int):
            in_characters.setdefault(character["word"], []).extend(indices_in(character))
    lines = _lines_of_words(block)
    nodes = []
    for line in lines:
        # Spaces and line breaks are words too.
        words = [
            _node("word", _labels(word), indices)
            for number, word in line
            if (indices := indices_in(word) or in_characters.get(number, [])) or str(word.get("label", "")).strip()
        ]
        if len(lines) == 1 and not objects_in(block, "lines"):
            return words
        if words:
            text = "".join(str(word.get("label", "")) for _, word in line).strip()
            nodes.append(_node("line", _labels({"label": text}), (), words))
    return nodes


def _lines_of_words(block: Record) -> list[list[tuple[int, Record]]]:
    """The block's numbered words, split after each line break and where one of its lines starts."""
    starts = {each["first-char"] for each in objects_in(block, "lines") if isinstance(each.get("first-char"), int)}
    lines: list[list[tuple[int, Record]]] = [[]]
    for number, word in enumerate(objects_in(block, "words")):
        first = word.get("first-char")
        if lines[-1] and (lines[-1][-1][1].get("label") == "\n" or (isinstance(first, int) and first in starts)):
            lines.append([])
        lines[-1].append((number, word))
    return lines
