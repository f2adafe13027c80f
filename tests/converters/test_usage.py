"""Help, suggestions and shell completion."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from released.records import recorded
from support import REPOSITORY, SAMPLES

import inkformats
from inkformats.converters.cli import main

NOTE = SAMPLES / "note.json"


def commands(command=main, words=()):
    yield " ".join(words), command
    for name, below in getattr(command, "commands", {}).items():
        yield from commands(below, (*words, name))


COMMANDS = dict(commands())


def help_of(name, width=None):
    return CliRunner().invoke(main, [*name.split(), "--help"], terminal_width=width).stdout


# On a terminal of 80 columns, or in a pipe, click writes 78.
@pytest.mark.parametrize("width", [78, 80, 108])
@pytest.mark.parametrize("name", COMMANDS)
def test_help_fits_the_screen(name, width):
    lines = help_of(name, width).splitlines()
    assert 5 < len(lines) <= 60 and max(map(len, lines)) <= width


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_is_explained_in_a_short_group(name):
    sections = re.findall(r"^\w.*:\n((?:  .*\n)+)", help_of(name), re.MULTILINE)
    groups = [re.findall(r"^  (?:-\w, )?(--[\w-]+)", section, re.MULTILINE) for section in sections]
    options = [each for each in COMMANDS[name].params if isinstance(each, click.Option) and not each.hidden]
    assert sorted(flag for group in groups for flag in group) == sorted(["--help", *(each.opts[0] for each in options)])
    assert max(map(len, groups)) <= 10 and all(each.help for each in options)


def test_the_first_help_lists_each_command_by_task_on_one_line():
    text = help_of("", 78)
    assert "Start with" in text and "Commands:" not in text
    for name, command in main.commands.items():
        assert re.search(rf"^  {name} +{re.escape(command.help.splitlines()[0])}$", text, re.MULTILINE), name


def test_the_manual_names_every_command():
    manual = (REPOSITORY / "docs/commands.md").read_text("utf-8")
    assert [name for name, each in COMMANDS.items() if not hasattr(each, "commands") and f"`{name}" not in manual] == []


@pytest.mark.parametrize("name", COMMANDS)
def test_the_examples_work(name, cli, tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("INKFORMATS_KANJI", raising=False)
    examples = re.findall(r"^  inkformats (.*)", re.split(r"\nExamples?:\n", help_of(name))[1], re.MULTILINE)
    assert any(example.startswith(name) for example in examples)
    for example in examples:
        line, _, redirected = example.partition(" > ")
        words = shlex.split(line)
        if words[0] == "review":
            assert main.commands["review"].make_context("review", words[1:]).params["path"].exists()
            continue
        result = CliRunner().invoke(main, words)
        if "pip install" in result.stderr and result.exit_code == 1:
            pytest.skip(result.stderr)
        assert result.exit_code == 0, result.output
        if redirected:
            Path(redirected).write_text(result.stdout)


@pytest.mark.parametrize("name", ["annotate", "filter", "review", "eval"])
def test_released_flags_are_taken_and_listed_by_the_help_or_by_thresholds(name, cli):
    listed = help_of(name) + cli("thresholds").stdout + cli("thresholds", "--preset", "spec").stdout
    taken = {flag: each for each in COMMANDS[name].params for flag in (*each.opts, *each.secondary_opts)}
    assert "`inkformats thresholds` lists them" in listed
    for then in recorded("commands.json")[name]["flags"]:
        for flag in set(then["names"]) - {"-h", "--help"}:
            assert flag in re.findall(r"-[\w-]+", listed) and taken[flag].is_flag != then["takes_value"]


def test_thresholds_shows_flag_meaning_and_default(cli):
    text = cli("thresholds", "--preset", "spec").stdout
    assert "# --box-min-content: Fewest strokes inside a box.\nbox_min_content = 3\n" in text
    assert tomllib.loads(text)["box_min_content"] == 3


@pytest.mark.parametrize(("preset", "command"), [("layout", "layout"), ("cleanup", "clean")])
def test_thresholds_names_no_flag_where_there_is_none(cli, tmp_path, preset, command):
    text = cli("thresholds", "--preset", preset).stdout
    assert "# --" not in text and "flag" not in text
    (tmp_path / "a.toml").write_text(text)
    cli(command, SAMPLES / "hello.inkml", "--config", tmp_path / "a.toml")


@pytest.mark.parametrize(
    ("line", "status", "suggestion"),
    [
        ("covnert", 2, "Did you mean 'convert'?"),
        ("evaluate", 2, "Did you mean 'eval'?"),
        ("help", 2, "Did you mean '--help'?"),
        ("check", 2, "Did you mean 'kanji check' or 'dataset check'?"),
        ("kanji recognise", 2, "Did you mean 'recognize'?"),
        ("convert NOTE a.upx --losless", 2, "--lossless"),
        ("filter NOTE a.json --enclosure-woble 1", 2, "--enclosure-wobble"),
        ("convert NOTE a --to inklm", 2, "did you mean inkml?"),
        ("convert NOTE a/ --to xopp", 2, "did you mean xournal?"),
        ("render NOTE a --to pgn", 2, "Did you mean 'png'?"),
        ("export NOTE a --to parket", 2, "Did you mean 'parquet'?"),
        ("info NOTE --from jsno", 1, "did you mean json?"),
        ("info NOTE --from rm", 1, "did you mean remarkable?"),
        ("convert NOTE a.inkm", 2, "did you mean .inkml?"),
        ("convert NOTE a.UXP.gz", 2, "did you mean .upx?"),
        ("convert NOTE a.markdown", 2, "did you mean .md?"),
    ],
)
def test_a_mistyped_name_suggests_the_right_one(cli, tmp_path, monkeypatch, line, status, suggestion):
    monkeypatch.chdir(tmp_path)
    assert suggestion in cli(*(NOTE if word == "NOTE" else word for word in line.split()), status=status).stderr
    assert not list(tmp_path.iterdir())


# svc and uim are real formats that cannot be written, and not slips for svg and unp.
@pytest.mark.parametrize("line", ["zzzz", "convert a b --to zzzz", "convert a b --to svc", "convert a b.uim"])
def test_nothing_far_fetched_is_suggested(cli, line):
    assert "you mean" not in cli(*line.split(), status=2).stderr


def test_the_library_suggests_a_format(tmp_path):
    with pytest.raises(inkformats.InkError, match=r"did you mean unipen\?"):
        inkformats.read(NOTE, format="unipn")
    with pytest.raises(inkformats.InkError, match=r"did you mean \.inkml\?"):
        inkformats.write(inkformats.read(NOTE), tmp_path / "a.inkl")


def completions(line):
    """Bash makes a word of `=`, as the lines here do."""
    asking = {"_INKFORMATS_COMPLETE": "bash_complete", "COMP_WORDS": f"inkformats {line}"}
    result = CliRunner().invoke(main, prog_name="inkformats", env=asking | {"COMP_CWORD": str(line.count(" ") + 1)})
    return result.stdout.replace("plain,", "").split()


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("con", ["convert"]),
        ("kanji c", ["check"]),
        ("convert --los", ["--lossless"]),
        ("filter --enclosure-w", ["--enclosure-wobble"]),
        ("convert --to u", ["unipen", "upx"]),
        ("convert --from u", ["uim", "unipen", "upx"]),
        ("convert --to = u", ["unipen", "upx"]),
        ("convert --to = upx no", ["file,no"]),
        ("render --to p", ["png"]),
        ("convert no", ["file,no"]),
        ("layout note.json ou", ["file,ou"]),
        ("annotate --model absent.model --config mi", ["file,mi"]),
        ("eval --map ia", ["iamondo"]),
        ("eval --map my", ["file,my"]),
    ],
)
def test_completion(line, offered):
    assert completions(line) == offered


@pytest.mark.skipif(
    sys.platform != "linux" or not shutil.which("inkformats", path=Path(sys.executable).parent),
    reason="needs bash and the installed program",
)
def test_the_manuals_line_sets_up_bash():
    line = re.search(r"^eval .*bash_source.*", (REPOSITORY / "docs/commands.md").read_text("utf-8"), re.MULTILINE)[0]
    script = f"{line}; COMP_WORDS=(inkformats convert --to ink); COMP_CWORD=3; _inkformats_completion inkformats"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-c", script + '; echo "${COMPREPLY[@]}"'],
        env=os.environ | {"PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.stdout == "inkml\n"


def test_a_command_that_runs_loads_no_help_and_no_other_command():
    program = """if True:
        import sys
        from inkformats.converters.cli import main
        main(["thresholds"], standalone_mode=False)
        unneeded = "help_page", "difflib", "completion", "commands.convert"
        sys.exit(", ".join(name for name in sys.modules if name.endswith(unneeded)) or 0)"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr == ""
