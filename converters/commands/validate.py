import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import inkformats

from .. import usage
from ..console import show
from . import options

if TYPE_CHECKING:
    from ..jobs import Outcome


@usage.command(examples=["validate samples/hello.inkml samples/hello.upx"])
@click.argument("paths", nargs=-1, required=True, type=options.PATH)
@click.option("--schema", type=options.ABSOLUTE, help="An XML or JSON Schema to use in place of ours.")
@options.lenient_reading
@options.as_json
@options.reading_batch
def validate(
    paths: tuple[Path, ...], schema: Path | None, reading: dict[str, Any], as_json: bool, batch: dict[str, Any]
) -> None:
    """Check that files keep to the rules of their format.

    PATHS are files, folders, patterns or archives. A UPX file, which holds labels, is checked together with its ink.
    An error gives exit status 1; warnings alone do not. Nothing is fetched or changed.
    """
    from ..batch.sources import is_batch

    # Files that the user named get a verdict each. A folder's warnings are summed up.
    one_by_one = not any(is_batch([path]) for path in paths)
    verdicts = _Verdicts(as_json, one_by_one)
    if one_by_one and len(paths) == 1 and paths[0].is_file() and not batch:
        findings = inkformats.validate(paths[0], schema, **reading)
        passed = not any(each.severity == "error" for each in findings)
        verdicts.show(str(paths[0]), list(map(asdict, findings)), passed)
        verdicts.finish()
    else:
        passed = _validate_many(paths, schema, reading, batch, verdicts)
    if not passed:
        raise click.exceptions.Exit(1)


class _Verdicts:
    """Prints each file's findings as they come."""

    def __init__(self, as_json: bool, one_by_one: bool):
        self.as_json, self.one_by_one, self._separator = as_json, one_by_one, "["

    def show(self, file: str, findings: list[dict[str, Any]], is_valid: bool) -> None:
        from inkformats.validation.findings import Finding

        if self.as_json:
            click.echo(self._separator + json.dumps({"file": file, "valid": is_valid, "findings": findings}, indent=2))
            self._separator = ","
            return
        for finding in (Finding(**each) for each in findings):
            if self.one_by_one or finding.severity == "error":
                show(finding, "red" if finding.severity == "error" else "yellow")
        if self.one_by_one and is_valid:
            show(f"{file}: valid", "green")

    def finish(self) -> None:
        if self.as_json:
            click.echo("]" if self._separator == "," else "[]")


def _validate_many(
    paths: tuple[Path, ...], schema: Path | None, reading: dict[str, Any], batch: dict[str, Any], verdicts: _Verdicts
) -> bool:
    """Returns whether all are valid."""
    from ..batch.run import Batch
    from ..batch.tasks import Validation

    def take(outcome: "Outcome") -> None:
        unreadable = {"severity": "error", "code": "unreadable", "message": outcome.error, "line": None, "file": None}
        verdicts.show(outcome.source, outcome.details.get("findings", [unreadable]), not outcome.error)

    if schema:
        # A schema that cannot be loaded is one error, not one for each file.
        inkformats.validate(b"[]" if schema.suffix.lower() == ".json" else b"<ink/>", schema)
    summary = Batch(paths, **batch).run(Validation(schema, reading), take=take)
    verdicts.finish()
    if summary.stopped or summary.copies or not verdicts.one_by_one:
        summary.say_remarks()
    if not verdicts.as_json and (len(paths) > 1 or not verdicts.one_by_one):
        totals = summary.totals
        show(f"files: {totals['files']}, valid: {totals['done']}, invalid: {totals['failed']}")
    return not (summary.stopped or summary.totals["failed"])
