from pathlib import Path
from typing import Any

import click

from inkformats.analysis.decoration_presets import PRESETS

from ..console import side_reading
from . import options
from .annotate import HOLDS_LABELS
from .running import Runner

_HOLDS_TEXT = (*HOLDS_LABELS, "text", "markdown", "pdf", "json")


@click.command()
@click.option(
    "--language", default="en", show_default=True, metavar="TAG", help="Such as de or ja. none: no word list."
)
@options.form
@click.option("--new-layout", is_flag=True, help="Find the lines anew, although the file has its own.")
@click.option("--preset", type=click.Choice([*PRESETS, "none"]), help="The rules that find decorations to leave out.")
@options.model
@click.option("--top", type=click.IntRange(1), default=5, show_default=True, help="Alternates to keep.")
@options.reading
@options.report_or_job
@options.output_format
def transcribe(
    run: Runner,
    language: str,
    form: Path | None,
    new_layout: bool,
    preset: str | None,
    model: Any,
    top: int,
    writing: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Read the handwriting, offline. The result is a draft.

    DST may be UPX or InkML (.upx, .inkml), text (.txt), Markdown (.md), a searchable PDF (.pdf), or the pen app's page
    (.json). With no DST the text is printed. A person's text is never replaced.
    """
    from inkformats.analysis.hints import load_form
    from inkformats.recognition.handwriting import Recognizer

    from ..transcribing import Transcribing

    hints = load_form(form, **side_reading(reading)) if form else None
    settings = {"preset": preset, "model": model, "own_lines": not new_layout, "most": top}
    run(Transcribing(reading, writing, Recognizer(language), hints, settings), _HOLDS_TEXT)
