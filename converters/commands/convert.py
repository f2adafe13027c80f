from pathlib import Path
from typing import Any

import click

from . import options
from .running import run


@click.command()
@click.argument("src", type=options.PATH)
@click.argument("dst", type=options.PATH)
@options.writing
@options.scale
@options.reading
@options.force
@options.as_json
def convert(
    src: Path,
    dst: Path,
    writing: dict[str, Any],
    mm_per_unit: float | None,
    reading: dict[str, Any],
    force: bool,
    as_json: bool,
) -> None:
    """Convert ink to another format.

    DST.upx also writes DST.inkml. Whatever the output cannot hold is listed.
    """
    from ..jobs import Conversion

    run(Conversion(reading, writing | {"mm_per_unit": mm_per_unit}, force), src, dst, as_json)
