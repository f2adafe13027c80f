"""Puts what the commands print in place of the comments `<!-- each command -->` and `<!-- each preset -->`."""

from collections.abc import Iterator

import click
from click.testing import CliRunner
from sphinx.application import Sphinx

from inkformats.converters.cli import main


def _printed(words: list[str], language: str) -> str:
    done = CliRunner().invoke(main, words, prog_name="inkformats", catch_exceptions=False)
    if done.exit_code:
        raise RuntimeError(f"`inkformats {' '.join(words)}` failed: {done.output}")
    return f"````{language}\n{done.stdout.rstrip()}\n````\n"


def _help_sections(command: click.Command, words: list[str]) -> Iterator[str]:
    yield f"{'#' * max(2, len(words) + 1)} {' '.join(['inkformats', *words])}\n"
    yield _printed([*words, "--help"], "text")
    if isinstance(command, click.Group):
        for name, each in command.commands.items():
            if not each.hidden:
                yield from _help_sections(each, [*words, name])


def _preset_sections() -> Iterator[str]:
    (option,) = (each for each in main.commands["thresholds"].params if each.name == "preset")
    for preset in option.type.choices:
        yield f"### inkformats thresholds --preset {preset}\n"
        yield _printed(["thresholds", "--preset", preset], "toml")


def _fill_in(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "reference/commands":
        source[0] = source[0].replace("<!-- each command -->", "\n".join(_help_sections(main, [])))
        source[0] = source[0].replace("<!-- each preset -->", "\n".join(_preset_sections()))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _fill_in)
