from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from .. import usage
from . import options
from .running import Runner, output_format

_SWITCHES = {
    "circle-dots": "Shrink dots drawn as circles.",
    "self-overtracing": "Thin a stroke that retraces.",
    "overtracing": "Merge a stroke drawn twice.",
    "correction": "Drop a letter written over.",
    "touch-up": "Join additions to a stroke.",
    "insertion": "Put late letters in order.",
    "late-strokes": "Put late dots and bars in order.",
}


@usage.command(
    examples=[
        "clean samples/untidy.inkml out/tidy.upx --picture out/edits.png",
        "clean --undo out/tidy.upx out/original.inkml",
    ]
)
@click.option(
    "--preset",
    type=usage.Choice(["recognition", "legibility"]),
    default="recognition",
    help="Every step, or only those that change how the ink looks. Default: recognition, which is every step.",
)
@options.bundle(
    "engines",
    **{
        name.replace("-", "_"): click.option(f"--{name}/--no-{name}", default=None, help=text)
        for name, text in _SWITCHES.items()
    },
)
@click.option("--config", type=options.PATH, help="Limits, as from `thresholds --preset cleanup`.")
@click.option("--dry-run", is_flag=True, help="List the edits, and write no ink.")
@click.option("--undo", is_flag=True, help="Get the original back from a cleaned file.")
@click.option("--picture", type=options.PATH, help="Draw the words before and after, as SVG or PNG.")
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

    DST gets the tidied ink of SRC. If it is .upx or .inkml, it also keeps the original for --undo. Without DST the
    edits are only listed.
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
