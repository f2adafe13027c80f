from typing import Any

import click

from inkformats.io.target import COLOURS

from . import options
from .running import Runner


@click.command()
@options.bundle(
    "writing",
    to=click.option("--to", type=click.Choice(["svg", "png"]), help="Default: by the suffix."),
    width=click.option("--width", type=click.IntRange(64, 8000), help="In pixels. Default: 1200."),
    levels=click.option(
        "--level", "levels", multiple=True, help="Frame the nodes of this level. Repeatable, outermost first."
    ),
    colours=click.option(
        "--colours",
        "--colors",
        "colours",
        type=click.Choice(COLOURS),
        help="Colour labelled strokes by their labels, or as the pen drew them. Default: labels.",
    ),
)
@options.reading
@options.job
def render(run: Runner, writing: dict[str, Any], reading: dict[str, Any]) -> None:
    """Draw ink as SVG or PNG, with its labels in colour."""
    from ..jobs import Conversion

    run(Conversion(reading, writing), ("svg", "png"), "png")
