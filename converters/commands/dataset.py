import re
from pathlib import Path
from typing import Any

import click

from inkformats.errors import locate

from ..console import say, show, show_json, warn
from . import options
from .running import Runner, counts_line


@click.group()
def dataset() -> None:
    """Build, check and synthesise labelled datasets."""


def _shares(context: click.Context, parameter: click.Parameter, text: str) -> list[float]:
    parts = re.split("[/,:]", text)
    if (
        len(parts) != 3
        or not all(re.fullmatch(r"\s*[0-9]*\.?[0-9]+", part) for part in parts)
        or not any(map(float, parts))
    ):
        raise click.BadParameter("give three shares, such as 80/10/10")
    return list(map(float, parts))


@dataset.command()
@click.argument("src", type=options.PATH)
@click.argument("dst", type=options.PATH)
@click.option("--name", help="Default: the name of SRC.")
@click.option(
    "--split",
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
def build(src: Path, dst: Path, reading: dict[str, Any], as_json: bool, **settings: Any) -> None:
    """Turn a folder of ink into a UPX dataset with splits, a manifest and a card."""
    from inkformats import datasets

    built = datasets.build(src, dst, jobs=None, **settings, **reading)
    warn(built.warnings)
    show_json(built.manifest) if as_json else show(counts_line(built.sizes))
    say(f"wrote {dst}")


@dataset.command()
@click.argument("path", type=options.PATH)
@options.as_json
def check(path: Path, as_json: bool) -> None:
    """Verify a dataset's checksums, files and splits."""
    from inkformats import datasets
    from inkformats.datasets.checking import load_manifest

    problems = [locate(each.file, None, each.message) for each in datasets.check(path, jobs=None)]
    count = len(load_manifest(path)["items"])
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
    from ..analyses import Synthesizing

    run(Synthesizing(reading, {}, seed, marks, misses), ("upx", "inkml"))
