from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from inkformats import InkError
from inkformats.analysis.decoration_presets import PRESETS
from inkformats.analysis.settings import adjusted, to_toml

from . import options
from .running import Runner

if TYPE_CHECKING:
    from inkformats.analysis.decorations.detection import Detector
    from inkformats.analysis.learned import Learned

HOLDS_LABELS = ("upx", "inkml")


def detector_for(
    preset: str | None,
    config: Path | None,
    mm_per_unit: float | None,
    thresholds: dict[str, Any],
    model: "Learned | None",
) -> "Detector":
    from inkformats.analysis.decorations.detection import Detector

    if model:
        if preset or config or thresholds:
            raise click.UsageError("--model takes the place of --preset, --config and the thresholds")
        return Detector.configured(None, None, mm_per_unit, model)
    base = Detector.configured(preset, config, mm_per_unit)
    for name in thresholds:
        if not hasattr(base.thresholds, name):
            owner = next(key for key, each in PRESETS.items() if hasattr(each, name))
            raise click.UsageError(f"--{name.replace('_', '-')} belongs to --preset {owner}")
    try:
        return Detector(base.preset, adjusted(base.thresholds, thresholds), mm_per_unit)
    except InkError as error:
        raise click.UsageError(str(error)) from None


@click.command()
@options.writing
@options.reading
@options.job
@options.detecting
def annotate(run: Runner, writing: dict[str, Any], reading: dict[str, Any], **detecting: Any) -> None:
    """Label boxes, underlines and circles.

    Labels of an earlier run are replaced. All others stay.
    """
    from ..decorating import Annotating

    run(Annotating(reading, writing, detector_for(**detecting)), HOLDS_LABELS)


@click.command("filter")
@click.option("--use-labels", is_flag=True, help="Remove what the file's labels name, such as those from review.")
@options.writing
@options.reading
@options.job
@options.detecting
def filter_(
    run: Runner,
    use_labels: bool,
    writing: dict[str, Any],
    reading: dict[str, Any],
    **detecting: Any,
) -> None:
    """Write the ink less its boxes, underlines and circles.

    A model's other classes, such as formulas, stay.

    --to myscript writes the body of a MyScript batch request. Nothing is sent.
    """
    from ..decorating import Filtering

    writing |= {"mm_per_unit": detecting["mm_per_unit"]}
    run(Filtering(reading, writing, None if use_labels else detector_for(**detecting)), usual=None)


@click.command()
@click.option("--preset", type=click.Choice([*PRESETS, "layout", "cleanup"]), default="default", show_default=True)
def thresholds(preset: str) -> None:
    """Print a preset's thresholds as a TOML file for --config."""
    click.echo(to_toml(PRESETS.get(preset) or options.other_thresholds(preset), preset), nl=False)
