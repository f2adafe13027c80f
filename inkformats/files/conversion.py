"""`inkformats.convert`."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InkError, Loss, Notice
from ..io.ledger import recording
from ..io.target import WriteOptions
from ..model import Ink
from .guard import Outputs
from .page_files import PageFiles
from .reading import read
from .writing import Encoded, encode, format_for

if TYPE_CHECKING:
    from .tables import Tabled


@dataclass(frozen=True)
class Converted:
    """`outputs` has the main file first. `warnings` are from reading and saving, and `losses` what the format lacks."""

    outputs: list[Path]
    warnings: list[Notice]
    losses: list[Loss]


def convert(
    source: str | os.PathLike[str] | Ink,
    destination: str | os.PathLike[str],
    to: str | None = None,
    *,
    verify: bool = False,
    lossless: bool = False,
    force: bool = False,
    **options: Any,
) -> Converted:
    """Convert one file or Ink, with the safeguards of the command `convert`.

    The output's format is `to`, or else that of its suffix. `verify` reads the output back and compares it before it
    is put in place. `lossless` refuses an output that would lose anything. `force` replaces an existing file, and
    keeps a copy if a person's work is in it. `options` are the keywords of `read` and `write`. A collection of
    drawings goes to Parquet as a row for each, and may have any size.

    Returns the files written, the warnings and the losses. Raises InkError, and writes nothing, if the source cannot be
    read, an output exists or is an input, or a check fails.

    >>> done = inkformats.convert("samples/hello.unp", "out/hello.upx", verify=True)
    >>> [path.name for path in done.outputs], done.losses
    (['hello.upx', 'hello.inkml'], [])
    """
    writing = {each.name: options.pop(each.name) for each in fields(WriteOptions) if each.name in options}
    if isinstance(source, Ink) and options:
        raise TypeError(f"convert() got the keyword {min(options)!r}, which does not apply to an Ink")
    with recording():
        outputs = Outputs(force)
        if not isinstance(source, Ink):
            checks = {"to": to, "verify": verify, "lossless": lossless}
            if table := add_table(outputs, PageFiles(Path(source)), options, Path(destination), checks | writing):
                outputs.write()
                return Converted([Path(destination)], [*table.warnings, *outputs.warnings], table.losses)
        ink, path = (source, None) if isinstance(source, Ink) else (read(source, **options), Path(source))
        encoded = add_output(outputs, ink, Path(destination), path, to=to, verify=verify, lossless=lossless, **writing)
        outputs.write()
    return Converted(encoded.outputs, [*ink.warnings, *encoded.warnings, *outputs.warnings], encoded.losses)


def add_table(
    outputs: Outputs, page: PageFiles, reading: Mapping[str, Any], destination: Path, writing: Mapping[str, Any]
) -> "Tabled | None":
    """Does nothing, and returns None, unless the input is a collection and the output is Parquet."""
    try:
        if format_for(destination, writing.get("to")).name != "parquet":
            return None
    except InkError:
        return None
    from .tables import add_collection

    return add_collection(outputs, page, reading, destination, writing)


def add_output(
    outputs: Outputs,
    ink: Ink,
    destination: Path,
    source: Path | None = None,
    reversible: bool = False,
    *,
    to: str | None = None,
    verify: bool = False,
    lossless: bool = False,
    **options: Any,
) -> Encoded:
    """Encodes and checks the ink, and hands it to the guard. `source` and `reversible` are as for `Outputs.add_ink`."""
    encoded = encode(ink, destination, to, WriteOptions(**options), lossless, outputs.force)
    outputs.add_ink(ink, encoded, source, reversible)
    if verify:
        from . import verifying

        verifying.verify(ink, encoded)
    return encoded
