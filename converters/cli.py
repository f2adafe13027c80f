"""The `inkformats` command."""

import os
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import click

from inkformats import InkError, __version__
from inkformats.io.ledger import recording

from .console import escape_what_cannot_be_encoded, say

# Work is spread over processes, and our arrays are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Each command's module and function, in the order of the help.
_HOMES = {
    "convert": "convert.convert",
    "annotate": "annotate.annotate",
    "filter": "annotate.filter_",
    "thresholds": "annotate.thresholds",
    "validate": "validate.validate",
    "info": "info.info",
    "formats": "formats.formats",
    "render": "render.render",
    "export": "export.export",
    "layout": "layout.layout",
    "clean": "clean.clean",
    "transcribe": "transcribe.transcribe",
    "recognize": "recognize.recognize",
    "kanji": "kanji.kanji",
    "review": "review.review",
    "dataset": "dataset.dataset",
    "eval": "evaluate.evaluate",
    "train": "train.train",
}


class _OnDemand(Mapping[str, click.Command]):
    """A command's module is imported when the command is asked for."""

    def __getitem__(self, name: str) -> click.Command:
        module, _, function = _HOMES[name].partition(".")
        command: click.Command = getattr(import_module(f".commands.{module}", __package__), function)
        return command

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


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


@click.group(
    cls=_Commands,
    commands=_OnDemand(),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="inkformats")
def main() -> None:
    """Convert, validate and label digital ink.

    Exit status: 0 done, 1 bad input or failed validation, 2 wrong usage.
    """
