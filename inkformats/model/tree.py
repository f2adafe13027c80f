"""The annotation tree, in the shape of UPX's hLevel."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

HUMAN, MACHINE = "human", "machine"
DECORATION, HINT, NEAR_MISS = "decoration", "hint", "near-miss"
# An attribute of a node: a person has accepted it as it is.
CONFIRMED = "confirmed"
# The role of a decoration's link to words.
MARKS = "marks"
# The type of a label that reads other strokes than its node's, and the role of the link to them.
OTHER_GROUPING = "otherGrouping"

# Label types that say what the ink reads as, and those that only describe it.
TEXT_TYPES = frozenset({"truth", "transcription", "label", "text"})
DESCRIPTIVE_TYPES = frozenset(
    {"quality", "style", "script", "language", "writer", "contentCategory", "segm", OTHER_GROUPING}
)


class Span(NamedTuple):
    """A stroke, or its points `start:stop` as in a Python slice."""

    stroke: int
    start: int = 0
    stop: int | None = None

    @classmethod
    def within(cls, stroke: int, start: int, stop: int, length: int) -> "Span":
        """The one spelling of a range: `stop` is None at the stroke's end."""
        return cls(stroke, start, None if stop >= length else stop)

    @property
    def whole(self) -> bool:
        return self.start == 0 and self.stop is None


class Alternate(NamedTuple):
    text: str
    score: float | None = None


@dataclass(frozen=True)
class LabelSource:
    """A person, or a program with its version and settings. `kind` is "human", "machine" or None for unknown."""

    name: str = ""
    kind: str | None = None
    version: str | None = None
    settings: dict[str, Any] = field(default_factory=dict, hash=False)
    details: dict[str, str] = field(default_factory=dict, hash=False)
    id: str | None = None


class Label(NamedTuple):
    """Alternates are ranked, best first."""

    alternates: tuple[Alternate, ...]
    type: str | None = "truth"
    source: LabelSource | None = None
    timestamp: str | None = None
    id: str | None = None
    attributes: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, text: str, type: str | None = "truth", source: LabelSource | None = None) -> "Label":
        return cls((Alternate(text),), type, source)

    @property
    def text(self) -> str | None:
        return self.alternates[0].text if self.alternates else None

    @property
    def by_person(self) -> bool:
        return self.source is not None and self.source.kind == HUMAN

    @property
    def by_machine(self) -> bool:
        return self.source is not None and self.source.kind == MACHINE

    @property
    def is_guess(self) -> bool:
        """A program's finding, as against a person's word or the exact label of synthetic ink."""
        return self.source is not None and self.by_machine and not self.source.settings.get("synthetic")


class Link(NamedTuple):
    """Points at strokes, or at nodes by id, without owning them."""

    role: str
    strokes: tuple[int, ...] = ()
    nodes: tuple[str, ...] = ()


# Not frozen, because that makes one three times as slow to build. Treat it as immutable all the same.
@dataclass(slots=True, unsafe_hash=True)
class Node:
    """`attributes` holds what analyses found, and `kept` what a format's reader did not interpret: JSON values both."""

    level: str
    labels: tuple[Label, ...] = ()
    children: tuple["Node", ...] = ()
    spans: tuple[Span, ...] = ()
    id: str | None = None
    writer: str | None = None
    links: tuple[Link, ...] = ()
    attributes: dict[str, Any] = field(default_factory=dict, hash=False)
    kept: dict[str, Any] = field(default_factory=dict, hash=False)

    @property
    def label(self) -> Label | None:
        """The label that says what the ink reads as. A person's comes first, a program's last."""
        readings = (each for each in self.labels if each.alternates and each.type not in DESCRIPTIVE_TYPES)
        return min(
            readings, key=lambda each: (not each.by_person, each.by_machine, each.type not in TEXT_TYPES), default=None
        )

    @property
    def text(self) -> str | None:
        label = self.label
        return label.text if label else None

    @property
    def stroke_indices(self) -> list[int]:
        """Ascending, and with those of descendants."""
        return sorted({span.stroke for node in self.walk() for span in node.spans})

    def is_a(self, level: str) -> bool:
        """Producers differ in case: WORD, Word, word."""
        return self.level.casefold() == level.casefold()

    def linked_strokes(self, role: str) -> list[int]:
        return [index for link in self.links if link.role == role for index in link.strokes]

    def walk(self) -> Iterator["Node"]:
        return walk((self,))


def walk(nodes: Iterable[Node]) -> Iterator[Node]:
    """Depth first, parents before their children."""
    stack = list(nodes)[::-1]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(node.children))


def rebuild(nodes: Iterable[Node], change: Callable[[Node], Node | None]) -> tuple[Node, ...]:
    """Apply `change` from the leaves up. Where it gives None the node goes."""
    result = []
    for node in nodes:
        changed = change(replace(node, children=rebuild(node.children, change)) if node.children else node)
        if changed is not None:
            result.append(changed)
    return tuple(result)


def whole_strokes(indices: Iterable[int]) -> tuple[Span, ...]:
    return tuple(Span(int(index)) for index in indices)
