"""One find."""

from dataclasses import dataclass, field

KINDS = ("box", "underline", "circle")


@dataclass(frozen=True)
class Decoration:
    """`marked_indices` are the strokes that it surrounds or underlines. Indices are into `ink.strokes`."""

    kind: str
    stroke_indices: list[int]
    score: float = 1.0
    reason: str = ""
    marked_indices: list[int] = field(default_factory=list)
