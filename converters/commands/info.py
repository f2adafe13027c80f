from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import inkformats

from .. import usage
from ..console import show_json, show_table, warn
from . import options
from .running import counts_line


@usage.command(examples=["info samples/note.json", "info samples/note-truth.upx --json"])
@click.argument("path", type=options.PATH)
@options.reading
@options.as_json
def info(path: Path, reading: dict[str, Any], as_json: bool) -> None:
    """Say what a file holds: its format, pages, strokes and labels."""
    ink = inkformats.read(path, **reading)
    facts: dict[str, Any] = {"file": str(path)} | inkformats.describe(ink)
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
