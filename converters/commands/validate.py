from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

import inkformats

from ..console import show, show_json
from . import options


@click.command()
@click.argument("paths", nargs=-1, required=True, type=options.PATH)
@click.option("--schema", type=options.PATH, help="An XSD or JSON Schema to use in place of ours.")
@options.lenient_reading
@options.as_json
def validate(paths: tuple[Path, ...], schema: Path | None, reading: dict[str, Any], as_json: bool) -> None:
    """Check files against their format, offline.

    A UPX file is checked together with its ink. Warnings alone do not fail a file.
    """
    records = []
    for path in paths:
        findings = inkformats.validate(path, schema, **reading)
        valid = all(finding.severity != "error" for finding in findings)
        records.append({"file": str(path), "valid": valid, "findings": [asdict(finding) for finding in findings]})
        if not as_json:
            for finding in findings:
                show(finding, "red" if finding.severity == "error" else "yellow")
            if valid:
                show(f"{path}: valid", "green")
    if as_json:
        show_json(records)
    if not all(record["valid"] for record in records):
        raise click.exceptions.Exit(1)
