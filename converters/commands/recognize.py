from pathlib import Path
from typing import Any

import click

from .. import usage
from ..console import say, side_reading
from . import options
from .annotate import HOLDS_LABELS
from .running import Runner


@usage.command(examples=["recognize samples/sums.json out/sums.upx"])
@click.option(
    "--templates",
    type=options.PATH,
    help="Labelled examples of the symbols, as a file or folder. Default: 20 synthetic digits, letters and signs.",
)
@click.option(
    "--method",
    type=usage.Choice(["default", "dollar-n"]),
    default="default",
    help="Our own matcher, or the published one called $N.",
)
@options.bundle(
    "dollar_n",
    rotation=click.option(
        "--rotation", type=usage.Choice(["bounded", "full"]), help="How far a symbol may be turned. Default: bounded."
    ),
    uniform_scaling=click.option(
        "--uniform-scaling", is_flag=True, default=None, help="Keep each symbol's proportions."
    ),
    start_angle_filter=click.option(
        "--start-angle-filter/--no-start-angle-filter",
        default=None,
        help="Skip templates that start another way. Default: on.",
    ),
    stroke_count_filter=click.option(
        "--stroke-count-filter", is_flag=True, default=None, help="Skip templates with more or fewer strokes."
    ),
)
@click.option(
    "--min-score",
    type=click.FloatRange(0, 1),
    help="Give no label below this score. Default: 0.625, or 0.7 with dollar-n.",
)
@click.option("--top", type=click.IntRange(1), default=5, show_default=True, help="How many guesses to keep.")
@click.option("--whole", is_flag=True, help="Take each page as one symbol.")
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
    """Recognise separate symbols, such as digits, from examples.

    DST (.upx or .inkml) gets the ink with the guesses as labels. With --form, or after `layout`, words are spelled
    out too.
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
