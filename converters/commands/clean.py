from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from . import options
from .running import Runner, output_format

_SWITCHES = {
    "circle-dots": "Dots drawn as circles.",
    "self-overtracing": "Folds and loops in one stroke.",
    "overtracing": "Two strokes over each other.",
    "correction": "A character over another.",
    "touch-up": "Short additions to a stroke.",
    "insertion": "Letters put in afterwards.",
    "late-strokes": "Late dots and bars.",
}


@click.command()
@click.option(
    "--preset",
    type=click.Choice(["recognition", "legibility"]),
    default="recognition",
    show_default=True,
    help="All engines, or those that change how the ink looks.",
)
@options.bundle(
    "engines",
    **{
        name.replace("-", "_"): click.option(f"--{name}/--no-{name}", default=None, help=text)
        for name, text in _SWITCHES.items()
    },
)
@click.option("--config", type=options.PATH, help="A TOML file of thresholds; see `thresholds --preset cleanup`.")
@click.option("--dry-run", is_flag=True, help="List the edits, and write no ink.")
@click.option("--undo", is_flag=True, help="Restore the original from a cleaned UPX or InkML file.")
@click.option("--picture", type=options.PATH, help="Draw each changed word before and after, as SVG or PNG.")
@options.reading
@options.report_or_job
@options.output_format
def clean(
    run: Runner,
    preset: str,
    engines: dict[str, bool],
    config: Path | None,
    dry_run: bool,
    undo: bool,
    picture: Path | None,
    writing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Remove smears and corrections, and restore writing order.

    UPX and InkML output keeps the original ink for --undo.
    """
    from ..analyses import Cleaning, Undoing
    from ..batch.sources import is_batch

    if undo and (picture or engines or config or dry_run or run.destination is None):
        raise click.UsageError("--undo takes just SRC and DST")
    if (picture or dry_run) and is_batch(run.sources):
        raise click.UsageError("--picture and --dry-run take one file")
    if picture and run.names_a_folder:
        raise click.UsageError("--picture needs a file as DST")
    switches = {name.replace("_", "-"): value for name, value in engines.items()}
    drawn = (picture, output_format(picture, {}, ("svg", "png")).name) if picture else None
    job = (
        Undoing(reading, writing)
        if undo
        else Cleaning(reading, writing, preset, switches, options.thresholds_from(config, "cleanup"), drawn)
    )
    (replace(run, destination=None) if dry_run else run)(job)
