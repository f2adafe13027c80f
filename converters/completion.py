"""Tab completion in bash. Only a shell that asks for completions imports this."""

from click.shell_completion import BashComplete


class Bash(BashComplete):
    def get_completion_args(self) -> tuple[list[str], str]:
        """Bash splits `--to=ink` into three words, and click would take the `=` for the value."""
        words, incomplete = super().get_completion_args()
        return [word for word in words if word != "="], incomplete
