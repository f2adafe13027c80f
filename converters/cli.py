"""The `inkformats` command."""

import os
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import Any

import click

from inkformats import InkError, __version__
from inkformats.io.ledger import recording

from .console import escape_what_cannot_be_encoded, say
from .usage import Group

# Work is spread over processes, and our arrays are too small to gain from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Each command's module and function, under its heading in the help.
_TASKS = {
    "Look at ink and convert it": {
        "info": "info.info",
        "render": "render.render",
        "convert": "convert.convert",
        "validate": "validate.validate",
        "formats": "formats.formats",
    },
    "Find boxes, underlines and circles": {
        "annotate": "annotate.annotate",
        "filter": "annotate.filter_",
        "thresholds": "annotate.thresholds",
    },
    "Tidy and read handwriting": {
        "layout": "layout.layout",
        "clean": "clean.clean",
        "transcribe": "transcribe.transcribe",
        "recognize": "recognize.recognize",
        "kanji": "kanji.kanji",
    },
    "Label, score and train": {
        "review": "review.review",
        "dataset": "dataset.dataset",
        "eval": "evaluate.evaluate",
        "train": "train.train",
        "export": "export.export",
    },
}
_HOMES = {name: home for homes in _TASKS.values() for name, home in homes.items()}


class _OnDemand(Mapping[str, click.Command]):
    """A command's module is imported when the command is asked for."""

    def __getitem__(self, name: str) -> click.Command:
        module, _, function = _HOMES[name].partition(".")
        command: click.Command = getattr(import_module(f".commands.{module}", __package__), function)
        return command

    def __contains__(self, name: object) -> bool:
        return name in _HOMES

    def __iter__(self) -> Iterator[str]:
        return iter(_HOMES)

    def __len__(self) -> int:
        return len(_HOMES)


class _Commands(Group):
    def main(self, *arguments: Any, **settings: Any) -> Any:
        escape_what_cannot_be_encoded()
        if "_INKFORMATS_COMPLETE" in os.environ:
            from click.shell_completion import add_completion_class

            from .completion import Bash

            add_completion_class(Bash)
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


@click.group(
    cls=_Commands,
    commands=_OnDemand(),
    tasks=_TASKS,
    examples=[
        "info samples/note.json",
        "render samples/note.json out/note.png",
        "convert samples/note.json out/note.inkml",
    ],
    epilog="The examples use the samples/ folder of the source; your own files work alike. "
    "Exit status: 0 done, 1 bad input or failed validation, 2 wrong usage.",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
@click.version_option(__version__, prog_name="inkformats")
def main() -> None:
    """Convert, validate and label digital ink: the strokes that a smartpen, tablet or note app records.

    Start with `inkformats info FILE` to see what a file holds, then `render` or `convert` it. `inkformats COMMAND
    --help` explains a command.
    """
