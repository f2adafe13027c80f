import io
import json
import shutil
import subprocess
import sys

import pytest
from lxml import etree
from PIL import Image
from support import REPOSITORY, SAMPLES, corpus, errors, inkml

import inkformats

NOTE = SAMPLES / "note.json"


def test_the_main_job(cli, tmp_path):
    assert cli("annotate", NOTE, tmp_path / "a.upx", "--preset", "spec").stdout == "box: 2, underline: 2, circle: 2\n"
    assert "valid" in cli("validate", tmp_path / "a.upx", tmp_path / "a.inkml").stdout
    facts = json.loads(cli("info", tmp_path / "a.upx", "--json").stdout)
    assert facts["decorations"] == {"box": 2, "underline": 2, "circle": 2}
    assert "6 nodes and their labels" in cli("convert", tmp_path / "a.upx", tmp_path / "a.json").stderr
    assert json.loads((tmp_path / "a.json").read_text()) == json.loads(NOTE.read_text())


def test_filter_leaves_the_other_strokes_as_they_were(cli, tmp_path):
    report = json.loads(cli("filter", NOTE, tmp_path / "a.json", "--json").stdout)
    gone = {index for each in report["decorations"] for index in each["strokes"]}
    assert len(gone) == report["counts"]["strokes removed"] == 8
    expected = [each for index, each in enumerate(json.loads(NOTE.read_text())) if index not in gone]
    assert json.loads((tmp_path / "a.json").read_text()) == expected


def test_flags_override_the_toml_file(cli, tmp_path):
    (tmp_path / "a.toml").write_text(cli("thresholds", "--preset", "spec").stdout.replace("= 15.0", "= 500.0"))
    arguments = ("annotate", NOTE, tmp_path / "a.upx", "--force", "--config", tmp_path / "a.toml")
    assert "underline: 0" in cli(*arguments).stdout
    assert "underline: 2" in cli(*arguments, "--underline-min-width-mm", 15).stdout


@pytest.mark.parametrize("command", ["convert", "annotate", "filter"])
@pytest.mark.parametrize(
    "content",
    [
        b"",
        b" \n",
        b"\x89PNG\r\n\x1a\n\0\0",
        b"<html/>",
        b'{"a": 1}',
        b"[1]",
        NOTE.read_bytes()[:999],
        inkml("<trace>1 2"),
    ],
    ids=range(8),
)
def test_bad_input_gives_one_line_and_no_output(cli, tmp_path, command, content):
    (tmp_path / "in.json").write_bytes(content)
    result = cli(command, tmp_path / "in.json", tmp_path / "out" / "a.upx", status=1)
    assert result.stdout == "" and result.stderr.count("\n") == 1 and "in.json" in result.stderr
    assert not (tmp_path / "out").exists()


def test_entities_are_never_expanded(cli, tmp_path):
    (tmp_path / "secret").write_text("7 7")
    doctype = f'<!DOCTYPE ink [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    (tmp_path / "a.inkml").write_bytes(doctype.encode() + inkml("<trace>&e;</trace>"))
    assert "entities are never expanded" in cli("info", tmp_path / "a.inkml", status=1).stderr


@pytest.mark.parametrize("existing", ["a.upx", "a.inkml"])
def test_an_existing_output_needs_force(cli, tmp_path, existing):
    (tmp_path / existing).write_text("mine")
    assert "--force" in cli("convert", NOTE, tmp_path / "a.upx", status=1).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
    cli("convert", NOTE, tmp_path / "a.upx", "--force")


def test_force_never_replaces_an_input_by_the_way(cli, tmp_path):
    shutil.copy(SAMPLES / "hello-differences.inkml", tmp_path / "a.inkml")
    assert "replace this input" in cli("annotate", tmp_path / "a.inkml", tmp_path / "a.upx", "-f", status=1).stderr


def test_annotating_in_place_gives_the_same_bytes(cli, tmp_path):
    cli("annotate", NOTE, tmp_path / "a.upx")
    before = [path.read_bytes() for path in sorted(tmp_path.iterdir())]
    cli("annotate", tmp_path / "a.upx", tmp_path / "a.upx", "--force")
    assert [path.read_bytes() for path in sorted(tmp_path.iterdir())] == before


@pytest.mark.parametrize(
    "arguments", [("convert", NOTE, "a.doc"), ("annotate", NOTE, "a.json"), ("render", NOTE, "a.upx")]
)
def test_wrong_usage_is_status_2(cli, arguments):
    assert "Usage" in cli(*arguments, status=2).stderr


def test_pictures_show_labels_in_colour_with_a_legend(cli, tmp_path):
    for name in ("a.svg", "a.png"):
        cli("render", SAMPLES / "note-truth.upx", tmp_path / name)
    svg = etree.parse(tmp_path / "a.svg")
    assert {text.text for text in svg.iter("{*}text")} == {"box (2)", "underline (2)", "circle (2)"}
    assert sum(path.get("stroke") == "#0072b2" for path in svg.iter("{*}path")) == 4 + 1
    image = Image.open(io.BytesIO((tmp_path / "a.png").read_bytes()))
    assert {(0, 114, 178), (213, 94, 0), (0, 158, 115)} <= {colour for _, colour in image.getcolors(2**20)}


def test_users_text_stays_text(cli, tmp_path):
    level = "[red]&lt;script&gt;&#x9b;"
    group = f'<annotation type="type">{level}</annotation><trace>0 0, 5 5</trace>'
    (tmp_path / "a.inkml").write_bytes(inkml(f"<traceGroup>{group}</traceGroup>"))
    assert "[red]<script>\\x9b" in cli("info", tmp_path / "a.inkml").stdout
    cli("render", tmp_path / "a.inkml", tmp_path / "a.svg")
    assert next(etree.parse(tmp_path / "a.svg").iter("{*}text")).text.startswith("[red]<script>")


def test_help_loads_neither_numpy_nor_lxml():
    program = """if True:
        import sys
        from inkformats.converters.cli import main
        for name in ("", *main.commands):
            main([*name.split(), "--help"], standalone_mode=False)
        sys.exit(", ".join({"numpy", "lxml"} & set(sys.modules)) or 0)"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr == ""


def test_the_samples_are_what_their_script_draws(tmp_path):
    subprocess.run([sys.executable, REPOSITORY / "samples" / "draw.py", tmp_path], check=True)
    drawn = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.*")]
    assert drawn and all((tmp_path / name).read_bytes() == (SAMPLES / name).read_bytes() for name in drawn)


def test_a_real_page_keeps_its_own_labels(cli, tmp_path):
    page = corpus("iamondo/001a.inkml")
    cli("annotate", page, tmp_path / "out.upx", "--preset", "spec")
    words = [
        each.text
        for each in etree.parse(page, etree.XMLParser(collect_ids=False)).iterfind(".//*[@type='transcription']")
    ]
    kept = [
        node.text for node in inkformats.read(tmp_path / "out.upx").walk() if node.level != "decoration" and node.text
    ]
    assert kept == words and errors(tmp_path / "out.upx") == []


@pytest.mark.parametrize(
    "command", ["annotate note.json out.upx", "validate note.json", "validate hello.upx", "render hello.upx out.png"]
)
def test_commands_on_one_page_import_nothing_slow_that_they_do_not_need(tmp_path, command):
    for name in ("note.json", "hello.upx", "hello.inkml"):
        shutil.copy(SAMPLES / name, tmp_path)
    slow = [
        "asyncio",
        "importlib.metadata",
        "jsonschema",
        "multiprocessing",
        "numpy.ma",
        "rich",
        "scipy",
        "sqlite3",
        "tarfile",
        "xmlschema",
    ]
    program = f"""if True:
        import sys
        from inkformats.converters.cli import main
        main({command.split()}, standalone_mode=False)
        print(set({slow}) & set(sys.modules) or "none")"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, cwd=tmp_path)
    assert done.stdout.splitlines()[-1] == "none"
