from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import inkformats

from ..console import show_json, show_table, warn
from . import options
from .running import counts_line

if TYPE_CHECKING:
    from inkformats import Ink


@click.command()
@click.argument("path", type=options.PATH)
@options.reading
@options.as_json
def info(path: Path, reading: dict[str, Any], as_json: bool) -> None:
    """Say what a file holds."""
    ink = inkformats.read(path, **reading)
    facts: dict[str, Any] = {"file": str(path)} | describe(ink)
    warn(ink.warnings)
    if as_json:
        show_json(facts | {"warnings": [asdict(warning) for warning in ink.warnings]})
        return
    if facts["bounds"]:
        left, top, right, bottom = facts["bounds"]
        facts["bounds"] = f"{right - left:.1f} x {bottom - top:.1f} from ({left:.1f}, {top:.1f})"
    facts["unit"] = facts["unit"] or "unknown"
    show_table(
        None, [(name.replace("_", " "), _worded(value)) for name, value in facts.items() if value or name == "strokes"]
    )


def _worded(value: Any) -> str:
    return (
        counts_line(value) if isinstance(value, dict) else ", ".join(value) if isinstance(value, list) else str(value)
    )


def describe(ink: "Ink") -> dict[str, Any]:
    from inkformats.geometry.sheet import Sheet
    from inkformats.model.tree import DECORATION

    sheet, nodes = Sheet.of(ink), list(ink.walk())
    times = [time for stroke in ink.strokes for time in (stroke.start_time, stroke.end_time) if time is not None]
    labels = [label for node in nodes for label in node.labels]
    return {
        "format": ink.format,
        "strokes": len(ink.strokes),
        "pen_up_strokes": sum(not stroke.pen_down for stroke in ink.strokes),
        "points": sum(map(len, ink.strokes)),
        "pages": len(ink.pages),
        "channels": list(dict.fromkeys(channel.name for stroke in ink.strokes for channel in stroke.channels)),
        "unit": "mm" if ink.has_scale and len(sheet) else None,
        "bounds": sheet.bounds.round(3).tolist() if len(sheet) else None,
        "duration_s": round((max(times) - min(times)) / 1000, 3) if times else None,
        "levels": dict(Counter(node.level for node in nodes)),
        "decorations": dict(Counter(node.text for node in nodes if node.is_a(DECORATION) and node.text)),
        "labels": len(labels),
        "label_sources": list(
            dict.fromkeys(f"{s.name} ({s.kind or 'unknown'})" for each in labels if (s := each.source))
        ),
        "writers": [writer.id for writer in ink.writers],
        "dataset": ink.dataset.get("name"),
    }
