"""The jobs of the commands that analyse and recognise."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from inkformats import Ink
from inkformats.analysis import hints, layout
from inkformats.analysis.layout.analysis import is_ours
from inkformats.recognition import alternates

from .jobs import Conversion, Outcome


def _ranges(indices: list[int]) -> str:
    starts = [index for index in indices if index - 1 not in indices]
    stops = [index for index in indices if index + 1 not in indices]
    return ", ".join(str(a) if a == b else f"{a}-{b}" for a, b in zip(starts, stops, strict=True)) or "none"


def note_fields(ink: Ink, outcome: Outcome) -> None:
    fields = hints.fields(ink)
    outcome.details["fields"] = [
        {
            "name": each.name,
            "page": each.page,
            "strokes": each.stroke_indices,
            "nodes": [node.id for node in each.nodes],
            "text": each.text,
        }
        for each in fields
    ]
    if fields:
        outcome.table = [
            ["field", "page", "strokes", "text"],
            *([f.name, str(f.page), _ranges(f.stroke_indices), f.text or ""] for f in fields),
        ]


@dataclass(frozen=True)
class LayingOut(Conversion):
    form: list[hints.Hint] | None
    thresholds: dict[str, Any]
    alternates: Path | None

    def change(self, ink: Ink, outcome: Outcome) -> Ink:
        analysis = layout.run(ink, self.form, thresholds=self.thresholds)
        ink = alternates.load(analysis.ink, self.alternates) if self.alternates else analysis.ink
        levels = Counter(node.level for node in ink.walk() if is_ours(node))
        outcome.counts = {f"{level}s": levels[level] for level in ("paragraph", "line", "word", "drawing")}
        outcome.counts |= {"nodes added": len(analysis.added), "nodes removed": len(analysis.removed)}
        outcome.details["changed_regions"] = analysis.regions
        note_fields(ink, outcome)
        return ink
