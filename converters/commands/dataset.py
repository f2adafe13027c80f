import re
from pathlib import Path
from typing import Any

import click

from inkformats.errors import locate

from .. import usage
from ..console import say, show, show_json, warn
from . import options
from .running import Runner, counts_line


@click.group(
    cls=usage.Group,
    examples=["convert samples/note.json samples/form.json out/pages", "dataset build out/pages out/set"],
)
def dataset() -> None:
    """Build and check datasets, or make synthetic labelled pages."""


def _shares(context: click.Context, parameter: click.Parameter, text: str) -> list[float]:
    parts = re.split("[/,:]", text)
    if (
        len(parts) != 3
        or not all(re.fullmatch(r"\s*[0-9]*\.?[0-9]+", part) for part in parts)
        or not any(map(float, parts))
    ):
        raise click.BadParameter("give three shares, such as 80/10/10")
    return list(map(float, parts))


@dataset.command(
    examples=[
        "convert samples/note.json samples/form.json out/pages",
        "dataset build out/pages out/set --split 50/0/50",
    ]
)
@click.argument("src", type=options.PATH)
@click.argument("dst", type=options.PATH)
@click.option("--name", metavar="NAME", help="The dataset's name. Default: the name of SRC.")
@click.option(
    "--split",
    default="80/10/10",
    show_default=True,
    metavar="A/B/C",
    callback=_shares,
    help="The shares of the files for training, validation and testing.",
)
@options.seed
@click.option(
    "--writer-from-folder",
    is_flag=True,
    help="If a file does not say who wrote it, take the name of its top folder in SRC.",
)
@click.option("--skip-unreadable", is_flag=True, help="Leave out bad files, and list them in the manifest.")
@options.reading
@options.force
@options.as_json
def build(src: Path, dst: Path, reading: dict[str, Any], as_json: bool, **settings: Any) -> None:
    """Turn a folder of ink into a dataset for training and testing.

    The folder DST gets the ink of SRC as InkML with its labels as UPX, split into training, validation and test
    files. It also gets a manifest, which lists the files with their checksums, and a README that describes them.
    """
    from inkformats import datasets

    built = datasets.build(src, dst, jobs=None, **settings, **reading)
    warn(built.warnings)
    show_json(built.manifest) if as_json else show(counts_line(built.sizes))
    say(f"wrote {dst}")


@dataset.command(
    examples=[
        "convert samples/note.json samples/form.json out/pages",
        "dataset build out/pages out/set",
        "dataset check out/set",
    ]
)
@click.argument("path", type=options.PATH)
@options.as_json
def check(path: Path, as_json: bool) -> None:
    """Check a dataset's files, checksums and splits.

    PATH is a folder that `dataset build` wrote. The exit status is 1 if there is a problem.
    """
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


@dataset.command(examples=["dataset synth samples/note.json out/synthetic.upx --marks 4"])
@options.seed
@click.option(
    "--marks",
    type=click.IntRange(0, 1000),
    default=6,
    show_default=True,
    help="Boxes, underlines and circles on each page, if they fit.",
)
@click.option(
    "--misses",
    type=click.IntRange(0, 1000),
    default=4,
    show_default=True,
    help="Strokes on each page that only look like such marks.",
)
@options.reading
@options.job
def synth(run: Runner, seed: int, marks: int, misses: int, reading: dict[str, Any]) -> None:
    """Draw labelled boxes, underlines and circles onto writing.

    This makes pages to train or test on from the plain writing in SRC. DST is UPX or InkML. Its labels are exact, and
    are marked as synthetic.
    """
    from ..analyses import Synthesizing

    run(Synthesizing(reading, {}, seed, marks, misses), ("upx", "inkml"))
