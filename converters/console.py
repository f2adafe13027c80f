"""Results to standard output, messages to standard error. Users' text is never read as markup or escape codes."""

import io
import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import click

from inkformats.errors import printable
from inkformats.progress import listening

_BARS: list[object] = []
_REDRAW_S = 0.1
# Quicker work needs no bar.
_PATIENCE_S = 1.0


def escape_what_cannot_be_encoded() -> None:
    """Help and usage errors do not pass through `harmless`, and a console's code page may lack their letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def harmless(text: object, stream: IO[str] | None = None) -> str:
    """One printable line that the stream can encode."""
    encoding = getattr(stream or sys.stdout, "encoding", None) or "utf-8"
    return printable(str(text)).encode(encoding, "backslashreplace").decode(encoding)


def say(message: object, colour: str | None = None) -> None:
    _erase_bar()
    click.secho(harmless(message, sys.stderr), fg=colour, err=True)


def side_reading(reading: dict[str, Any]) -> dict[str, Any]:
    """The `encoding` and `warn` with which a command reads a form, a map or predictions."""
    return {
        "encoding": reading.get("encoding"),
        "warn": None if reading.get("strict") else lambda notice: warn([notice]),
    }


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        say(f"warning: {warning}", "yellow")


def show(result: object, colour: str | None = None) -> None:
    _erase_bar()
    click.secho(harmless(result), fg=colour)


def show_text(text: str) -> None:
    """Its line breaks, tabs and page breaks stay."""
    click.echo("".join(part if part in "\n\t\f" else harmless(part) for part in re.split("([\n\t\f])", text)), nl=False)


def show_json(value: Any) -> None:
    click.echo(json.dumps(value, indent=2))


def show_table(headings: Sequence[str] | None, rows: Iterable[Sequence[object]], title: str | None = None) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(
        box=box.SIMPLE_HEAD if headings else None, show_header=bool(headings), show_edge=False, pad_edge=False
    )
    cells = [[Text(harmless(cell)) for cell in row] for row in rows]
    for heading in headings or [""] * len(cells[0]):
        table.add_column(Text(harmless(heading)), overflow="fold")
    for row in cells:
        table.add_row(*row)
    if title:
        click.secho(harmless(title), bold=True)
    Console(highlight=False, width=None if sys.stdout.isatty() else 200).print(table)


@contextmanager
def progress_bar(total: int, what: str = "", done: int = 0) -> Iterator[Callable[[], None]]:
    """Gives the function to call after each file, or each of `what`. There is a bar only on a terminal."""
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    # No thread of its own, because workers are forked while it shows. Messages erase it before they print.
    with progress.Progress(
        progress.TextColumn(what),
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    ) as bar:
        task, drawn = bar.add_task("", total=total, completed=done), 0.0

        def advance() -> None:
            nonlocal drawn
            bar.advance(task)
            if time.monotonic() > drawn + _REDRAW_S:
                bar.refresh()
                drawn = time.monotonic()

        _BARS.append(bar)
        try:
            yield advance
        finally:
            _BARS.pop()


@contextmanager
def showing_progress() -> Iterator[None]:
    """A bar for each long step of the work on one file."""
    with ExitStack() as bars:
        # A forked worker inherits the listener, and must not draw.
        started, own_process = time.monotonic(), os.getpid()
        advance: Callable[[], None] | None = None

        def show_step(what: str, done: int, total: int) -> None:
            nonlocal advance
            if os.getpid() != own_process:
                return
            if done == total:
                advance = None
                bars.close()
            elif advance:
                advance()
            elif time.monotonic() > started + _PATIENCE_S:
                advance = bars.enter_context(progress_bar(total, what, done))

        with listening(show_step):
            yield


def _erase_bar() -> None:
    if _BARS:
        click.echo("\r\x1b[2K", nl=False, err=True)
