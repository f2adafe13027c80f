from pathlib import Path
from typing import Any

import click

from ..console import say, side_reading
from . import options
from .annotate import HOLDS_LABELS
from .running import Runner


@click.command()
@click.option("--templates", type=options.PATH, help="Labelled ink, a file or folder. Default: our synthetic twenty.")
@click.option("--method", type=click.Choice(["default", "dollar-n"]), default="default", show_default=True)
@options.bundle(
    "dollar_n",
    rotation=click.option("--rotation", type=click.Choice(["bounded", "full"]), help="For $N. Default: bounded."),
    uniform_scaling=click.option("--uniform-scaling", is_flag=True, default=None, help="For $N."),
    start_angle_filter=click.option("--start-angle-filter/--no-start-angle-filter", default=None, help="For $N."),
    stroke_count_filter=click.option("--stroke-count-filter", is_flag=True, default=None, help="For $N."),
)
@click.option("--min-score", type=click.FloatRange(0, 1), help="Reject below this. Default: 0.625, and 0.7 for $N.")
@click.option("--top", type=click.IntRange(1), default=5, show_default=True, help="Alternates to keep.")
@click.option("--whole", is_flag=True, help="Each page is one symbol.")
@options.form
@options.reading
@options.report_or_job
@options.output_format
def recognize(
    run: Runner,
    templates: Path | None,
    method: str,
    dollar_n: dict[str, Any],
    min_score: float | None,
    top: int,
    whole: bool,
    form: Path | None,
    writing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Find symbols and label them with ranked alternates.

    With a form, or on laid-out ink, words are spelled out too.
    """
    from inkformats.analysis.hints import load_form
    from inkformats.recognition.symbols import Recognizer

    from ..analyses import Recognizing

    if dollar_n and method != "dollar-n":
        raise click.UsageError(f"--{min(dollar_n).replace('_', '-')} belongs to --method dollar-n")
    recognizer = Recognizer.load(templates, method, **dollar_n)
    if templates is None:
        say("using the synthetic starter templates; --templates takes your own")
    hints = load_form(form, **side_reading(reading)) if form else None
    run(
        Recognizing(reading, writing, recognizer, hints, min_score, top, whole),
        HOLDS_LABELS,
    )
