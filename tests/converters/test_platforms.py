"""Consoles with few letters, terminals that obey escapes, and the limits of Windows."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from inkformats import workers
from inkformats.converters.cli import main

SAMPLES = Path(__file__).parents[2] / "samples"


def commands(group, above=()):
    yield above
    for name, command in getattr(group, "commands", {}).items():
        yield from commands(command, (*above, name))


@pytest.mark.parametrize("command", list(commands(main)), ids=" ".join)
def test_help_shows_in_a_legacy_code_page(command):
    result = CliRunner(charset="cp1252").invoke(main, [*command, "--help"], catch_exceptions=False)
    assert result.exit_code == 0 and "Usage:" in result.stdout


@pytest.mark.parametrize(
    ("arguments", "status"),
    [(["kanji", "check", "--help"], 0), (["東"], 2), (["kanji", "recognize", SAMPLES / "east.inkml"], 0)],
)
def test_a_real_stream_spells_out_what_it_lacks(arguments, status):
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([sys.executable, "-m", "inkformats", *arguments], env=environment, capture_output=True)
    assert done.returncode == status and rb"\u6771" in done.stdout + done.stderr


def test_the_dataset_card_holds_no_control_characters(cli, tmp_path):
    cli("convert", SAMPLES / "hello.page.json", tmp_path / "pages/a.upx")
    cli("dataset", "build", tmp_path / "pages", tmp_path / "set", "--name", "a\x1b[2J\x07\x7f\x9b\u202e東\u200cb")
    title = (tmp_path / "set/README.md").read_text("utf-8").splitlines()[0]
    assert title == r"# a\\x1b\[2J\\x07\\x7f\\x9b\\u202e" + "東\u200cb"


@pytest.mark.parametrize(("platform", "expected"), [("win32", 61), ("linux", 128)])
def test_windows_gets_at_most_61_workers(platform, expected, monkeypatch):
    sizes = []

    def executor(count, **_):
        sizes.append(count)
        return SimpleNamespace(shutdown=lambda **_: None)

    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(workers, "ProcessPoolExecutor", executor)
    workers.Pool(128).close()
    assert sizes == [expected]
