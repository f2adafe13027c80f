"""Runs the examples of one page of the manual, in order and in the current folder.

- ```sh: each line is a command that must succeed. `pip install` and `make` lines are not run.
- ```console: a line that starts with "$ " is a command, and the lines after it are what it prints. It may fail only if
  they hold the word "error".
- ```python: all run in one namespace. A ```text block directly after one is what it prints.
- A block after `<!-- file: NAME -->` is written to that file, and one after `<!-- not run: REASON -->` is skipped.
- A block that needs an absent extra, or torch, skips the rest of the page.

Each command has a shell of its own, so `cd` and variables last for one command.
"""

import io
import re
import traceback
from contextlib import redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

import pytest

from inkformats.io.extras import is_installed

from . import shell
from .blocks import blocks_of, matches

_INSTALLS = re.compile(r"(\S*python3? -m |\S*/)?pip install\b|make(\s|$)")
_WANTED_EXTRA = re.compile(r"pip install 'inkformats\[(\w+)\]'")
_WANTED_MODULE = re.compile(r"No module named '(torch|dask|distributed|lightgbm|pyarrow|datasets|pandas|polars)'")


def run_page(name, markdown):
    blocks, namespace = blocks_of(markdown), {"__name__": "__main__"}
    for block, after in zip(blocks, [*blocks[1:], None], strict=False):
        if not block.is_run:
            continue
        if block.file:
            Path(block.file).parent.mkdir(parents=True, exist_ok=True)
            Path(block.file).write_text(block.text, "utf-8")
        elif block.language in ("sh", "console"):
            for line, command, shown in _commands(name, block):
                if not _INSTALLS.match(command):
                    _check(f"{name}:{line}", command, *shell.run(command), shown)
        elif block.language == "python":
            is_output = after and after.language == "text" and after.follows_directly and not after.file
            shown = after.text if is_output and after.is_run else None
            status, printed = _run_python(name, block, namespace)
            _check(f"{name}:{block.line}", block.text, status, printed, None if status else shown)


def _commands(name, block):
    """Yields each command with its line and its shown output, which is None in an `sh` block."""
    lines = list(enumerate(block.text.strip("\n").splitlines(), block.line + re.match("\n*", block.text).end()))
    while lines:
        line, command = lines.pop(0)
        if block.language == "console" and not command.startswith("$ "):
            pytest.fail(f'{name}:{line}: a console block must begin with "$ "', pytrace=False)
        command = command.removeprefix("$ ") if block.language == "console" else command
        while lines and not shell.is_whole(command):
            command += "\n" + lines.pop(0)[1]
        shown = "" if block.language == "console" else None
        while shown is not None and lines and not lines[0][1].startswith("$ "):
            shown += lines.pop(0)[1] + "\n"
        yield line, command, shown


def _run_python(name, block, namespace):
    with redirect_stdout(io.StringIO()) as printed, redirect_stderr(printed):
        try:
            # The blank lines make a traceback count lines as the page does.
            exec(compile("\n" * (block.line - 1) + block.text, name, "exec"), namespace)
        except Exception as error:
            traceback.print_exception(type(error), error, error.__traceback__.tb_next)
            return 1, printed.getvalue()
    return 0, printed.getvalue()


def _check(place, example, status, printed, shown):
    if status and "error" not in (shown or "").lower():
        fault = f"the example failed with status {status}"
    elif shown is not None and not matches(shown, printed):
        fault = "the example prints something else"
    else:
        return
    absent = [extra for extra in _WANTED_EXTRA.findall(printed) if not is_installed(extra)]
    absent += [module for module in _WANTED_MODULE.findall(printed) if not find_spec(module)]
    if absent:
        pytest.skip(f"{place} needs {absent[0]}")
    expected = "" if shown is None else f"--- expected\n{shown}"
    pytest.fail(f"{place}: {fault}\n{example.rstrip()}\n{expected}--- actual\n{printed}", pytrace=False)
