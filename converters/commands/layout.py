from pathlib import Path
from typing import Any

import click

from .. import usage
from ..console import side_reading
from . import options
from .annotate import HOLDS_LABELS
from .running import Runner


@usage.command(
    examples=["layout samples/note.json out/layout.upx", "layout samples/form.json --form samples/form.toml"]
)
@options.form
@click.option("--alternates", type=options.ABSOLUTE, help="A JSON file of another recogniser's guesses at the words.")
@click.option("--config", type=options.PATH, help="Limits, as from `thresholds --preset layout`.")
@options.model
@options.reading
@options.report_or_job
@options.output_format
def layout(
    run: Runner,
    form: Path | None,
    alternates: Path | None,
    config: Path | None,
    model: Any,
    writing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Group strokes into words, lines, paragraphs and form fields.

    DST (.upx or .inkml) gets the ink of SRC with the groups as labels. Without DST they are only reported. An earlier
    layout is replaced, except for what a person has transcribed or confirmed.
    """
    from inkformats.analysis.hints import load_form

    from ..analyses import LayingOut

    hints = load_form(form, **side_reading(reading)) if form else None
    run(LayingOut(reading, writing, hints, options.thresholds_from(config, "layout"), alternates, model), HOLDS_LABELS)
