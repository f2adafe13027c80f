import hashlib
import json
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SAMPLES, contents, errors, millimetres, written

import inkformats
from inkformats.datasets.splits import assign
from inkformats.model import Writer


@pytest.fixture
def sources(tmp_path):
    for number in range(9):
        ink = replace(
            millimetres(*written("some ink", seed=number)), writers=(Writer(f"w{number // 2}", {"hand": "left"}),)
        )
        inkformats.write(ink, tmp_path / "in" / f"page {number}{('.upx', '.unp', '.inkml')[number % 3]}")
    for name in ("note-truth.upx", "note.json"):
        inkformats.write(inkformats.read(SAMPLES / name), tmp_path / "in" / "more" / name)
    (tmp_path / "in" / "notes.txt").write_text("not ink")
    return tmp_path / "in"


def test_build(cli, sources, tmp_path):
    out = tmp_path / "set"
    assert "is a duplicate of" in cli("dataset", "build", sources, out, "--split", "50/25/25").stderr
    items = {item["source"]["path"]: item for item in json.loads((out / "manifest.json").read_text())["items"]}
    assert len(items) == 11 and {item["split"] for item in items.values()} == {"train", "validation", "test"}
    assert items["page 0.upx"]["split"] == items["page 1.unp"]["split"]
    assert items["more/note.json"]["split"] == items["more/note-truth.upx"]["split"]
    for name, item in items.items():
        original, stored = inkformats.read(sources / name), inkformats.read(out / item["path"])
        assert (stored.strokes, stored.nodes, stored.writers) == (original.strokes, original.nodes, original.writers)
        assert item["source"]["sha256"] == hashlib.sha256((sources / name).read_bytes()).hexdigest()
        assert b"<hand>" not in (out / item["path"]).read_bytes()
    assert not errors(out / "definitions.upx")
    assert "box (synthetic)" in (out / "README.md").read_text()
    assert "11 files, no problems" in cli("dataset", "check", out).stdout
    cli("dataset", "build", sources, tmp_path / "again", "--split", "50/25/25")
    assert contents(out) == contents(tmp_path / "again")


def test_check_finds_changes_and_force_does_not_destroy_them(cli, sources, tmp_path):
    out = tmp_path / "set"
    cli("dataset", "build", sources, out)
    cli("dataset", "build", sources, out, "--force")
    first, second, *_ = sorted(out.glob("train/*.inkml"))
    first.write_bytes(first.read_bytes() + b"\n")
    second.rename(out / "test" / "stray.inkml")
    report = cli("dataset", "check", out, status=1).stdout
    assert f"{first.name}: changed" in report and f"{second.name}: absent" in report and "stray.inkml: not in" in report
    assert "would be lost" in cli("dataset", "build", sources, out, "--force", status=1).stderr


def test_check_finds_a_writer_in_two_splits(cli, sources, tmp_path):
    cli("dataset", "build", sources, tmp_path / "set")
    manifest = json.loads((tmp_path / "set/manifest.json").read_text())
    next(item for item in manifest["items"] if item["writers"] == ["w0"])["split"] = "other"
    (tmp_path / "set/manifest.json").write_text(json.dumps(manifest))
    assert "the writer 'w0' is in" in cli("dataset", "check", tmp_path / "set", status=1).stdout


def test_a_bad_file_leaves_no_dataset(cli, sources, tmp_path):
    (sources / "bad.inkml").write_text("<ink>")
    assert "bad.inkml:1" in cli("dataset", "build", sources, tmp_path / "set", status=1).stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in"]
    cli("dataset", "build", sources, tmp_path / "set", "--skip-unreadable")
    assert json.loads((tmp_path / "set/manifest.json").read_text())["skipped"][0]["path"] == "bad.inkml"


@given(st.lists(st.lists(st.sampled_from("abcdefghijkl"), min_size=1, max_size=2), max_size=20), st.integers(0, 9))
def test_no_tie_spans_two_splits(ties, seed):
    homes = {
        (name, split) for names, split in zip(ties, assign(ties, {"a": 2, "b": 1}, seed), strict=True) for name in names
    }
    assert len(homes) == len({name for name, _ in homes})


def test_shares_and_seeds():
    ties, shares = [[str(number)] for number in range(100)], {"train": 80, "validation": 10, "test": 10}
    assert [assign(ties, shares, 0).count(name) for name in shares] == [80, 10, 10]
    assert assign(ties, shares, 0) != assign(ties, shares, 1)


@pytest.mark.parametrize("suffix", [".json", ".unp"])
def test_synth_adds_labelled_strokes_and_changes_none(cli, tmp_path, suffix):
    lines = [
        stroke for row in range(6) for stroke in written("some plain words stand here", 10, 14 * row + 20, seed=row)
    ]
    inkformats.write(millimetres(*lines), tmp_path / f"text{suffix}")
    cli("dataset", "synth", tmp_path / f"text{suffix}", tmp_path / "a.upx", "--seed", 3)
    before, after = inkformats.read(tmp_path / f"text{suffix}"), inkformats.read(tmp_path / "a.upx")
    assert after.strokes[: len(lines)] == before.strokes and not errors(tmp_path / "a.upx")
    new = [node for node in after.walk() if node.level in ("decoration", "near-miss")]
    assert sorted(i for node in new for i in node.stroke_indices) == list(range(len(lines), len(after.strokes)))
    assert [node.level for node in new].count("decoration") == 6 and len(new) > 6
    assert all(node.label.source.settings["synthetic"] for node in new)
    result = json.loads(cli("eval", tmp_path / "a.upx", "--json").stdout)
    assert not result["warnings"] and sum(each["object"]["true_positives"] for each in result["classes"].values()) >= 5
