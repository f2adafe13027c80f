"""One change that a cleanup made."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Edit:
    """One change: the `engine` that made it, and its `reason` in words.

    `replaced` are strokes of the input, and `strokes` those of the cleaned ink that stand for them.
    """

    engine: str
    reason: str
    replaced: list[int]
    strokes: list[int]
