"""Runs a job for a command and reports on it."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inkformats import InkError

from ..console import say, show, show_json

if TYPE_CHECKING:
    from inkformats.formats import Format

    from ..jobs import Conversion, Outcome


def output_format(destination: Path, writing: dict[str, Any], allowed: tuple[str, ...] = ()) -> "Format":
    from inkformats.formats.writing import format_for

    try:
        chosen = format_for(destination, writing.get("to"))
    except InkError as error:
        raise click.UsageError(str(error)) from None
    if allowed and chosen.name not in allowed:
        raise click.UsageError(f"this command writes {' or '.join(allowed)}, not {chosen.name}")
    if writing.get("verify") and not chosen.read:
        raise click.UsageError(f"--verify needs a format that can be read back, which {chosen.name} cannot")
    return chosen


def run(job: "Conversion", source: Path, destination: Path, as_json: bool, allowed: tuple[str, ...] = ()) -> None:
    output_format(destination, job.writing, allowed)
    report(job.run(source, destination), as_json)


def report(outcome: "Outcome", as_json: bool) -> None:
    for warning in outcome.warnings:
        say(f"warning: {warning}", "yellow")
    for loss in outcome.losses:
        if loss.code != "picture":
            say(f"lost: {loss}", "yellow")
    if as_json:
        record = asdict(outcome)
        show_json(record.pop("details") | record)
        return
    show(counts_line(outcome.counts))
    if outcome.outputs:
        say(f"wrote {' and '.join(outcome.outputs)}")


def counts_line(counts: dict[str, int]) -> str:
    return ", ".join(f"{name}: {count}" for name, count in counts.items())
