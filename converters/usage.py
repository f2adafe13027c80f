"""Commands that have examples and grouped help, and that suggest the right name for a mistyped one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem


class Command(click.Command):
    """`examples` are command lines less the program's name. They run in order, in a folder that holds samples/."""

    tasks: Mapping[str, Iterable[str]] | None = None

    def __init__(self, *arguments: Any, examples: Sequence[str] = (), **settings: Any):
        super().__init__(*arguments, **settings)
        self.examples = examples

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        from .help_page import write_help

        has_thresholds = any(isinstance(each, Threshold) for each in self.params)
        write_help(ctx, formatter, self.examples, self.tasks, has_thresholds)

    def get_short_help_str(self, limit: int = 0) -> str:
        """The help's first line, never cut off."""
        return (self.help or "").partition("\n")[0]

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list["CompletionItem"]:
        """The many threshold flags are offered too, but only once their first letter is typed."""
        from click.shell_completion import CompletionItem

        offered = super().shell_complete(ctx, incomplete)
        if incomplete.strip("-"):
            offered += [
                CompletionItem(each.opts[0], help=each.help)
                for each in self.params
                if isinstance(each, Threshold) and each.hidden and each.opts[0].startswith(incomplete)
            ]
        return offered


class Group(Command, click.Group):
    """`tasks` gives the headings under which the help lists the commands."""

    command_class = Command

    def __init__(self, *arguments: Any, tasks: Mapping[str, Iterable[str]] | None = None, **settings: Any):
        super().__init__(*arguments, **settings)
        self.tasks = tasks

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        typed = args[0]
        if typed not in self.commands and not typed.startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {typed!r}.{_question(self._meant_by(typed))}")
        return super().resolve_command(ctx, args)

    def _meant_by(self, typed: str) -> list[str]:
        from inkformats.io.spelling import closest

        below = [f"{name} {typed}" for name, each in self.commands.items() if typed in getattr(each, "commands", ())]
        flags = [flag for each in self.params for flag in each.opts]
        begun = [name for name in self.commands if typed.startswith(name)]
        meant = closest(typed, [*self.commands, *flags, "--help"])
        return below or begun or ([meant] if meant else [])


class Threshold(click.Option):
    """A flag that `inkformats thresholds` lists."""


class Choice(click.Choice[str]):
    def get_invalid_choice_message(self, value: Any, ctx: click.Context | None) -> str:
        from inkformats.io.spelling import closest

        meant = closest(str(value), self.choices)
        return super().get_invalid_choice_message(value, ctx) + _question([meant] if meant else [])


def _question(meant: list[str]) -> str:
    return f" Did you mean {' or '.join(map(repr, meant))}?" if meant else ""


def command(name: str | None = None, *, examples: Sequence[str]) -> Callable[[Callable[..., Any]], Command]:
    return click.command(name, cls=Command, examples=examples)
