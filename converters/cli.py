"""The `inkformats` command."""

import os
from typing import Any

import click

from inkformats import InkError, __version__
from inkformats.io.ledger import recording

from .commands import (
    annotate,
    clean,
    convert,
    dataset,
    evaluate,
    export,
    formats,
    info,
    kanji,
    layout,
    recognize,
    render,
    review,
    train,
    transcribe,
    validate,
)
from .console import escape_what_cannot_be_encoded, say

# Work is spread over processes, and our arrays are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class _Commands(click.Group):
    def main(self, *arguments: Any, **settings: Any) -> Any:
        escape_what_cannot_be_encoded()
        return super().main(*arguments, **settings)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with recording():
                return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except InkError as error:
            say(f"error: {error}", "red")
        except OSError as error:
            say(f"error: {error.filename or 'system'}: {error.strerror or error}", "red")
        except Exception as error:
            if os.environ.get("INKFORMATS_DEBUG"):
                raise
            say(f"error: a fault in inkformats: {error!r} (INKFORMATS_DEBUG=1 shows where)", "red")
        ctx.exit(1)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="inkformats")
def main() -> None:
    """Convert, validate and label digital ink.

    Exit status: 0 done, 1 bad input or failed validation, 2 wrong usage.
    """


for _command in (
    convert.convert,
    annotate.annotate,
    annotate.filter_,
    annotate.thresholds,
    validate.validate,
    info.info,
    formats.formats,
    render.render,
    export.export,
    layout.layout,
    clean.clean,
    transcribe.transcribe,
    recognize.recognize,
    kanji.kanji,
    review.review,
    dataset.dataset,
    evaluate.evaluate,
    train.train,
):
    main.add_command(_command)
