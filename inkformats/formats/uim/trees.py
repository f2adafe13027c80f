"""UIM's trees of strokes as nodes, labelled from its statements (subject, predicate, object)."""

import re
import uuid
from collections import defaultdict
from dataclasses import replace

from ... import limits
from ...io.protobuf import Message
from ...io.source import Source
from ...model import Alternate, Label, LabelSource, Node, Span, Stroke
from ...model.tree import MACHINE

# By the last word of a node's type. Other types are levels as they are.
_LEVELS = {"WordOfStrokes": "word", "Word": "word", "TextLine": "line", "TextRegion": "region", "Line": "drawnLine"}
_TYPE = ("@", "type")
_TEXT = ("hasContent", "is", "hasLatex", "representation")
_ALTERNATE = re.compile(r"hasAlt(?:Content)?(?:-(\d{1,9}))?")
_LANGUAGES_WITHOUT_SPACES = ("ja", "zh", "th")

Facts = list[tuple[str, str]]


def _last_word(uri: str) -> str:
    return re.split("[/#]", uri)[-1]


def _plain_id(text: str) -> str:
    return text.rpartition("/")[2].replace("-", "").lower()


def _first(facts: Facts, predicates: tuple[str, ...]) -> str | None:
    return next((value for wanted in predicates for predicate, value in facts if predicate == wanted), None)


class TreeReader:
    """`has_splines` tells whether `strokes` were made from splines or from sensor sequences."""

    def __init__(self, source: Source, strokes: list[Stroke], has_splines: bool, statements: list[Message]):
        self._source, self._strokes, self._has_splines = source, strokes, has_splines
        self._facts: dict[str, Facts] = defaultdict(list)
        for each in statements:
            fact = (_last_word(each.get("predicate", "")), each.get("object", ""))
            self._facts[_plain_id(each.get("subject", ""))].append(fact)

    def nodes(self, trees: list[Message]) -> tuple[Node, ...]:
        """One tree gives the words. Others, such as that of named entities, repeat them, and so become bare groups."""
        usable = [tree for tree in trees if tree.get("nodes") and tree.get("ofSensors", False) != self._has_splines]
        reading = max(usable, key=self._claim_to_be_the_reading, default=None)
        nodes: list[Node] = []
        for tree in usable:
            is_reading = tree is reading and any(self._claim_to_be_the_reading(tree))
            root = self._root(tree, is_reading)
            if is_reading and not root.labels and not root.spans:
                nodes += root.children
            elif is_reading and root.labels:
                nodes.append(root)
            elif root.children or tree.get("name", "main") not in ("", "main"):
                nodes.append(replace(root, level="view", attributes={"name": tree.get("name", "main")}))
        return tuple(nodes)

    def _claim_to_be_the_reading(self, tree: Message) -> tuple[bool, int, int]:
        name = _last_word(tree.get("name", "")).lower()
        if name == "ner":
            return False, 0, 0
        facts = [self._facts_of(node) for node in tree["nodes"]]
        texts, types = (sum(_first(each, wanted) is not None for each in facts) for wanted in (_TEXT, _TYPE))
        return name == "hwr", texts, types

    def _facts_of(self, node: Message) -> Facts:
        """3.0 stores an id as text, and 3.1 as a GUID, whose first three parts are little-endian."""
        name = _plain_id(node.get("id", ""))
        if name not in self._facts and re.fullmatch("[0-9a-f]{32}", name):
            name = uuid.UUID(bytes_le=bytes.fromhex(name)).hex
        return self._facts.get(name, []) if name else []

    def _root(self, tree: Message, labelled: bool) -> Node:
        """The nodes are listed depth first, each with its depth. Going backwards meets children before parents."""
        stored = tree["nodes"]
        place = f"the tree {tree.get('name') or 'main'!r}"
        depths = [node.get("depth", 0) for node in stored]
        if max(depths) > limits.VIEW_NESTING:
            raise self._source.error("limit", f"{place} nests deeper than the limit of {limits.VIEW_NESTING}")
        for number, depth in enumerate(depths):
            deepest = depths[number - 1] + ("index" not in stored[number - 1]) if number else 0
            if not min(number, 1) <= depth <= deepest:
                raise self._source.error("syntax", f"node {number} of {place} has the depth {depth}, and so no parent")
        maker = _first(self._facts_of(stored[0]), ("generatedBy",))
        recogniser = LabelSource(maker or "Wacom UIM", MACHINE)
        waiting: dict[int, list[Node | Span]] = defaultdict(list)
        for node, depth in zip(reversed(stored), reversed(depths), strict=True):
            parts = waiting.pop(depth + 1, [])[::-1]
            if "index" in node:
                parts.append(self._span(node, place))
            facts = self._facts_of(node) if labelled else []
            if "index" in node and depth and _first(facts, _TYPE + _TEXT) is None:
                waiting[depth] += parts
            else:
                waiting[depth].append(self._node(node, parts, facts, recogniser))
        (root,) = waiting[0]
        assert isinstance(root, Node)
        return root

    def _span(self, node: Message, place: str) -> Span:
        index, interval = node["index"], node.get("interval", {})
        if index >= len(self._strokes):
            raise self._source.error("bad-value", f"{place} names stroke {index}, which the file does not have")
        first, last, length = interval.get("from", 0), interval.get("to", 0), len(self._strokes[index])
        if not last:
            return Span(index)
        if first > min(last, length - 1):
            message = f"{place} names points {first} to {last} of stroke {index}, which has {length}"
            raise self._source.error("bad-value", message)
        return Span.within(index, first, last + 1, length)

    def _node(self, stored: Message, parts: list[Node | Span], facts: Facts, recogniser: LabelSource) -> Node:
        kind = _last_word(_first(facts, _TYPE) or "") or "group"
        level = _LEVELS.get(kind, kind[0].lower() + kind[1:])
        children = tuple(part for part in parts if isinstance(part, Node))
        texts = _readings(facts) or (_joined_words(children) if level == "line" else [])
        labels = (Label(tuple(map(Alternate, texts)), "recognition", recogniser),) if texts else ()
        language = _first(facts, ("hasLanguage",))
        return Node(
            level,
            labels,
            children,
            tuple(part for part in parts if isinstance(part, Span)),
            attributes={"language": language} if language else {},
            kept={"uim": {"id": stored["id"]}} if "id" in stored else {},
        )


def _readings(facts: Facts) -> list[str]:
    """The text and then its alternates, each once. 3.1 numbers them, and 3.0 lists them in order."""
    numbered = [(int(match[1] or 0), text) for predicate, text in facts if (match := _ALTERNATE.fullmatch(predicate))]
    texts = [_first(facts, _TEXT), *(text for _, text in sorted(numbered, key=lambda pair: pair[0]))]
    return list(dict.fromkeys(text for text in texts if text))


def _joined_words(words: tuple[Node, ...]) -> list[str]:
    unspaced = all(word.attributes.get("language", "").startswith(_LANGUAGES_WITHOUT_SPACES) for word in words)
    text = ("" if unspaced else " ").join(word.text for word in words if word.text)
    return [text] if text else []
