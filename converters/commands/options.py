"""Flags that several commands share."""

import functools
from collections.abc import Callable
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import click

from inkformats.io.target import CODINGS, SHAPES

from .running import Runner

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

PATH = click.Path(path_type=Path, readable=False)
ABSOLUTE = click.Path(path_type=Path, readable=False, resolve_path=True)
force = click.option("--force", "-f", is_flag=True, help="Replace an existing output.")
as_json = click.option("--json", "as_json", is_flag=True, help="Report as JSON.")
seed = click.option(
    "--seed", type=click.IntRange(0), default=0, show_default=True, help="The same seed gives the same result."
)
scale = click.option(
    "--mm-per-unit",
    type=click.FloatRange(0, min_open=True),
    help="The size of one stored unit, in place of the file's.",
)


def bundle(name: str, **options: Decorator) -> Decorator:
    """Several options, given to the command as one dictionary of those that were set."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**arguments: Any) -> Any:
            given = {key: value for key in options if (value := arguments.pop(key)) is not None}
            return command(**arguments, **{name: given})

        for option in reversed(options.values()):
            gather = option(gather)  # type: ignore[assignment]
        return gather

    return decorate


_READING = {
    "format": click.option("--from", "format", metavar="FORMAT", help="The input's format, if its content misleads."),
    "encoding": click.option("--encoding", metavar="NAME", help="The input's text encoding, such as shift_jis."),
    "root": click.option("--root", type=ABSOLUTE, help="The folder that references and includes may not leave."),
    "unprefixed_differences": click.option(
        "--unprefixed-differences/--no-unprefixed-differences",
        default=None,
        help="Whether InkML points after the first are differences with no prefix.",
    ),
    "y_down": click.option("--y-down/--y-up", default=None, help="Which way y grows in UNIPEN, a table or stroke-3."),
    "columns": click.option(
        "--columns", metavar="LIST", help="A table's columns, by position (x,y,t,-,pressure) or header (x=PosX,y=PosY)."
    ),
    "zero_based": click.option("--zero-based", is_flag=True, help="The input's from and to count from 0."),
}
lenient_reading = bundle("reading", **_READING)
reading = bundle(
    "reading", **_READING, strict=click.option("--strict", is_flag=True, help="Refuse input that needs repair.")
)

writing = bundle(
    "writing",
    to=click.option("--to", metavar="FORMAT", help="The output's format. Default: by its suffix."),
    coding=click.option("--coding", type=click.Choice(CODINGS), help="InkML traces as values or differences."),
    shape=click.option("--shape", type=click.Choice(SHAPES), help="The shape of pen JSON. Default: the input's."),
    language=click.option("--language", metavar="CODE", help="The language of a MyScript request. Default: en_US."),
    verify=click.option(
        "--verify", is_flag=True, help="Read the output back and compare it before it is put in place."
    ),
    lossless=click.option("--lossless", is_flag=True, help="Refuse to write an output that would lose anything."),
)


_WORKERS = {
    "jobs": click.option(
        "--jobs",
        "-j",
        "--workers",
        "jobs",
        type=click.IntRange(1, 1024),
        help="Worker processes. Default: one for each core.",
    ),
    "scheduler": click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    "report": click.option("--report", type=PATH, help="Write a JSON report on every file here."),
}
reading_batch = bundle("batch", **_WORKERS)
batch = bundle(
    "batch",
    **_WORKERS,
    resume=click.option("--resume", is_flag=True, help="Do only the files that have no output yet."),
    keep_suffix=click.option("--keep-suffix", is_flag=True, help="Name the output for a.json a.json.upx."),
)


def paths(command: Command) -> Command:
    """DST stays text, because a slash at its end asks for a folder."""
    destination = click.argument("dst", type=click.Path(readable=False))
    return click.argument("src", nargs=-1, required=True, type=PATH)(destination(command))


def report_or_job(command: Command) -> Command:
    """Like `job`, but with one file and no DST the command only reports."""
    return job(
        command, click.argument("src", nargs=-1, required=True, type=click.Path(readable=False), metavar="SRC... [DST]")
    )


def job(command: Command, arguments: Decorator = paths) -> Command:
    """The paths and flags of a command that writes an output for each input, gathered as `run`."""

    @functools.wraps(command)
    def gather(
        src: tuple[Any, ...], force: bool, as_json: bool, batch: dict[str, Any], dst: str | None = None, **rest: Any
    ) -> Any:
        if dst is None and len(src) > 1:
            src, dst = src[:-1], src[-1]
        return command(run=Runner(tuple(map(Path, src)), dst, force, as_json, batch), **rest)

    return arguments(force(as_json(batch(gather))))


output_format = bundle(
    "writing", to=click.option("--to", metavar="FORMAT", help="The output's format. Default: by its suffix.")
)
form = click.option("--form", "--hints", "form", type=PATH, help="A JSON or TOML file of analysis hints.")


def other_thresholds(name: str) -> Any:
    from inkformats.analysis.cleanup.thresholds import CleanupThresholds
    from inkformats.analysis.layout.thresholds import LayoutThresholds

    return {"layout": LayoutThresholds, "cleanup": CleanupThresholds}[name]()


def thresholds_from(config: Path | None, name: str) -> dict[str, Any]:
    """Checked here, so that a bad file is one error and not one for each input."""
    from inkformats.analysis.settings import configured

    return asdict(configured(other_thresholds(name), config))


def threshold_flags(*settings: Any) -> Decorator:
    """A flag for each threshold, gathered as `thresholds`."""
    flags = {
        each.name: click.option(
            f"--{each.name.replace('_', '-')}",
            each.name,
            type=type(each.default),
            metavar="N",
            help=f"{each.metadata['meaning']} Default: {each.default:g}.",
        )
        for group in settings
        for each in fields(group)
    }
    return bundle("thresholds", **flags)


def _load_model(context: click.Context, option: click.Parameter, path: Path | None) -> Any:
    if path is None:
        return None
    from inkformats.learning import Model

    return Model.load(path)


model = click.option("--model", type=PATH, callback=_load_model, help="A model from `train`, in place of the rules.")
mapping = click.option(
    "--map",
    "mapping",
    metavar="NAME|FILE",
    help="Label names to classes: iamondo, plain or a file. Default: by the truth.",
)
config = click.option("--config", type=PATH, help="A TOML file of thresholds. Flags override it.")


def detecting(command: Command) -> Command:
    from inkformats.analysis.decoration_presets import PRESETS

    preset = click.option("--preset", type=click.Choice(list(PRESETS)), help="The rules to use. Default: default.")
    return model(preset(config(scale(threshold_flags(*PRESETS.values())(command)))))
