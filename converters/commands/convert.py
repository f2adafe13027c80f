from typing import Any

import click

from . import options
from .running import Runner


@click.command()
@options.writing
@options.scale
@options.reading
@options.job
def convert(
    run: Runner,
    writing: dict[str, Any],
    mm_per_unit: float | None,
    reading: dict[str, Any],
) -> None:
    """Convert ink to another format.

    SRC may be folders, globs or archives, and DST is then a folder. DST.upx also writes DST.inkml.
    Whatever the output cannot hold is listed.
    """
    from ..jobs import Conversion

    run(Conversion(reading, writing | {"mm_per_unit": mm_per_unit}))
