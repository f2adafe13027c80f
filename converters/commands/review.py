import getpass
import webbrowser
from pathlib import Path
from typing import Any

import click

from ..console import say, show, side_reading, warn
from . import options
from .annotate import detector_for


@click.command()
@click.argument("path", type=options.PATH)
@click.option("--labels", type=options.PATH, help="A TOML or JSON file of your own classes, with colours and keys.")
@click.option("--language", default="en", show_default=True, metavar="TAG", help="For the drafts of the text.")
@click.option("--port", type=click.IntRange(0, 65535), default=0, help="Default: any free one.")
@click.option("--name", help="Your name, for the label source. Default: your login.")
@click.option("--browser/--no-browser", default=True, help="Whether to open the page.")
@click.option(
    "--templates", type=options.PATH, help="Symbol templates, and where to keep more. Default: templates.upx."
)
@options.reading
@options.detecting
def review(
    path: Path,
    labels: Path | None,
    language: str,
    port: int,
    name: str | None,
    browser: bool,
    templates: Path | None,
    reading: dict[str, Any],
    **detecting: Any,
) -> None:
    """Label marks, words, lines and text in a local page.

    PATH is a file or a folder. Saving writes UPX, beside the file if it has another format.
    """
    from inkformats.labelling.classes import BUILT_IN, load_classes

    from ..review.server import ReviewServer
    from ..review.workspace import Workspace

    classes = load_classes(labels, **side_reading(reading)) if labels else BUILT_IN
    workspace = Workspace(path, detector_for(**detecting), name or _login(), reading, templates, classes, language)
    warn(workspace.warnings)
    with ReviewServer(workspace, port) as server:
        show(server.url)
        say("Open that address on this computer. Ctrl-C stops.")
        if browser:
            webbrowser.open(server.url)
        try:
            server.serve_forever()
        except KeyboardInterrupt:
            say("stopped")


def _login() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unnamed"
