import re
from collections import Counter
from pathlib import Path
from typing import Any

import click

from ..console import say, show, show_json, warn
from ..datasets.splits import SPLITS
from . import options
from .running import Runner, counts_line


@click.group()
def dataset() -> None:
    """Build, check and synthesise labelled datasets."""


def _shares(context: click.Context, parameter: click.Parameter, text: str) -> dict[str, float]:
    parts = re.split("[/,:]", text)
    if (
        len(parts) != 3
        or not all(re.fullmatch(r"\s*[0-9]*\.?[0-9]+", part) for part in parts)
        or not any(map(float, parts))
    ):
        raise click.BadParameter("give three shares, such as 80/10/10")
    return dict(zip(SPLITS, map(float, parts), strict=True))


@dataset.command()
@click.argument("src", type=options.PATH)
@click.argument("dst", type=options.PATH)
@click.option("--name", help="Default: the name of SRC.")
@click.option(
    "--split",
    "shares",
    default="80/10/10",
    show_default=True,
    callback=_shares,
    help="Shares of train, validation and test.",
)
@options.seed
@click.option("--writer-from-folder", is_flag=True, help="Where a file names no writer, its top folder does.")
@click.option("--skip-unreadable", is_flag=True, help="Leave out bad files, and list them in the manifest.")
@options.reading
@options.force
@options.as_json
def build(src: Path, dst: Path, name: str | None, as_json: bool, **settings: Any) -> None:
    """Turn a folder of ink into a UPX dataset with splits, a manifest and a card."""
    from ..datasets import building

    manifest, warnings = building.build(building.Plan(src, dst, name or src.resolve().name, **settings))
    warn(warnings)
    items = manifest["items"]
    for entry in manifest["skipped"]:
        say(f"warning: left out {entry['path']}: {entry['cause']}", "yellow")
    for item in items:
        if "duplicate_of" in item:
            say(f"warning: {item['path']} is a duplicate of {item['duplicate_of']}", "yellow")
        for loss in item["source"]["losses"]:
            say(f"lost: {item['source']['path']}: {loss}", "yellow")
    if repaired := sum(bool(item["source"]["warnings"]) for item in items):
        say(f"warning: {repaired} files needed repairs or assumptions; the manifest has their codes", "yellow")
    if unknown := sum(not item["writers"] for item in items):
        say(
            f"warning: {unknown} files name no writer, so one person may be in several splits;"
            " see --writer-from-folder",
            "yellow",
        )
    counts = dict.fromkeys(SPLITS, 0) | Counter(item["split"] for item in items)
    if empty := [split for split in SPLITS if settings["shares"][split] and not counts[split]]:
        say(f"warning: too few writers to fill {' and '.join(empty)}", "yellow")
    show_json(manifest) if as_json else show(counts_line(counts))
    say(f"wrote {dst}")


@dataset.command()
@click.argument("path", type=options.PATH)
@options.as_json
def check(path: Path, as_json: bool) -> None:
    """Verify a dataset's checksums, files and splits."""
    from ..datasets import checking

    count, problems = checking.check(path)
    if as_json:
        show_json({"files": count, "valid": not problems, "problems": problems})
    else:
        for problem in problems:
            show(problem, "red")
        show(f"{path}: {count} files, {len(problems) or 'no'} problems")
    if problems:
        raise click.exceptions.Exit(1)


@dataset.command()
@options.seed
@click.option(
    "--marks", type=click.IntRange(0, 1000), default=6, show_default=True, help="Decorations on each page, if they fit."
)
@click.option("--misses", type=click.IntRange(0, 1000), default=4, show_default=True, help="Near misses on each page.")
@options.reading
@options.job
def synth(run: Runner, seed: int, marks: int, misses: int, reading: dict[str, Any]) -> None:
    """Draw decorations and near misses onto pages of text, with exact labels marked as synthetic."""
    from ..datasets.synthesis import Synthesis

    run(Synthesis(reading, {}, seed, marks, misses), ("upx", "inkml"))
