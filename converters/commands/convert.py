from typing import Any

from .. import usage
from . import options
from .running import Runner


@usage.command(
    examples=[
        "convert samples/note.json out/note.inkml",
        "convert samples/hello.unp samples/note.json out/all --to upx",
    ]
)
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

    SRC is a file, or several, or a folder, pattern or archive; for more than one file DST is a folder. Whatever the
    output cannot hold is listed. `inkformats formats` lists the formats.

    InkML is the standard format for ink. UPX holds labels for it, so writing note.upx also writes note.inkml.
    """
    from ..jobs import Conversion

    run(Conversion(reading, writing | {"mm_per_unit": mm_per_unit}))
