import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import inkformats

from ..console import show
from . import options

if TYPE_CHECKING:
    from ..jobs import Outcome


@click.command()
@click.argument("paths", nargs=-1, required=True, type=options.PATH)
@click.option("--schema", type=options.ABSOLUTE, help="An XSD or JSON Schema to use in place of ours.")
@options.lenient_reading
@options.as_json
@options.reading_batch
def validate(
    paths: tuple[Path, ...], schema: Path | None, reading: dict[str, Any], as_json: bool, batch: dict[str, Any]
) -> None:
    """Check files against their format, offline.

    PATHS may be folders, globs or archives. A UPX file is checked together with its ink.
    Warnings alone do not fail a file.
    """
    from inkformats.validation.findings import Finding

    from ..batch.plan import is_batch
    from ..batch.run import Batch
    from ..batch.tasks import Validation

    # Files that the user named get a verdict each. A folder's warnings are summed up.
    one_by_one = not any(is_batch([path]) for path in paths)
    separator = "["

    def take(outcome: "Outcome") -> None:
        nonlocal separator
        findings = outcome.details.get(
            "findings",
            [{"severity": "error", "code": "unreadable", "message": outcome.error, "line": None, "file": None}],
        )
        if as_json:
            click.echo(
                separator
                + json.dumps({"file": outcome.source, "valid": not outcome.error, "findings": findings}, indent=2)
            )
            separator = ","
            return
        for finding in (Finding(**each) for each in findings):
            if one_by_one or finding.severity == "error":
                show(finding, "red" if finding.severity == "error" else "yellow")
        if one_by_one and not outcome.error:
            show(f"{outcome.source}: valid", "green")

    if schema:
        # A schema that cannot be loaded is one error, not one for each file.
        inkformats.validate(b"[]" if schema.suffix.lower() == ".json" else b"<ink/>", schema)
    summary = Batch(paths, **batch).run(Validation(schema, reading), take=take)
    if as_json:
        click.echo("]" if separator == "," else "[]")
    if summary.stopped or summary.copies or not one_by_one:
        summary.say_remarks()
    if not as_json and (len(paths) > 1 or not one_by_one):
        totals = summary.totals
        show(f"files: {totals['files']}, valid: {totals['done']}, invalid: {totals['failed']}")
    if summary.stopped or summary.totals["failed"]:
        raise click.exceptions.Exit(1)
