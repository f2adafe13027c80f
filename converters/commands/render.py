from pathlib import Path
from typing import Any

import click

from . import options
from .running import run


@click.command()
@click.argument("src", type=options.PATH)
@click.argument("dst", type=options.PATH)
@options.bundle(
    "writing",
    to=click.option("--to", type=click.Choice(["svg", "png"]), help="Default: by the suffix."),
    width=click.option("--width", type=click.IntRange(64, 8000), help="In pixels. Default: 1200."),
    levels=click.option(
        "--level", "levels", multiple=True, help="Frame the nodes of this level. Repeatable, outermost first."
    ),
)
@options.reading
@options.force
@options.as_json
def render(src: Path, dst: Path, writing: dict[str, Any], reading: dict[str, Any], force: bool, as_json: bool) -> None:
    """Draw ink as SVG or PNG, with its labels in colour."""
    from ..jobs import Conversion

    run(Conversion(reading, writing, force), src, dst, as_json, ("svg", "png"))
