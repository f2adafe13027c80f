"""Exports, as Hugging Face's `datasets` loads them."""

import io
import json
import os
import sys

import pytest
from support import inkml

import inkformats
from inkformats.converters.batch import crop_folder, exports

RENAMED = {
    "train/a": "train~/a",
    "x/test/b": "x/test~/b",
    "pen_test": "pen_test~",
    "val2": "val~2",
    "my dev set/eval": "my dev~ set/eval~",
    "training-validation": "training~-validation~",
    "data/a-00000-of-00001": "data/a-00000-of~-00001",
    "metadata.jsonl/c": "metadata.jsonl~/c",
}
KEPT = [
    "contest",
    "trains/latest",
    "__x__/test",
    "__y",
    "é 東 #%20&'",
    "[a]",
    "a.zip/b",
    "README.md/c",
    "x/metadata.csv",
]
if sys.platform == "linux":
    RENAMED |= {"a\\b": "a%5Cb", "$HOME": "%24HOME", "a::b": "a%3A:b", os.fsdecode(b"caf\xe9"): "caf%E9"}
    KEPT += ["Test", "a*?", "a\nb", 'c:"d', "$5", "~"]


@pytest.fixture
def load(tmp_path, monkeypatch):
    for name, value in {"HF_HUB_OFFLINE": "1", "HF_DATASETS_OFFLINE": "1", "HF_HOME": str(tmp_path / "hf")}.items():
        monkeypatch.setenv(name, value)
    datasets = pytest.importorskip("datasets")

    def rows(folder, loader="imagefolder"):
        splits = datasets.load_dataset(loader, data_dir=str(folder), cache_dir=str(tmp_path / "cache"))
        assert list(splits) == ["train"]
        return list(splits["train"])

    return rows


def sources(folder, labels):
    for name, label in labels.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        truth = "" if label is None else f'<annotation type="truth">{label}</annotation>'
        group = f"<traceGroup>{truth}<trace>0 0,5 9</trace></traceGroup>"
        (folder / f"{name}.inkml").write_bytes(inkml(truth + group))
    return folder


def listed(folder):
    return [json.loads(line) for line in (folder / "metadata.jsonl").read_bytes().splitlines()]


def test_only_misleading_names_change(cli, tmp_path):
    cli("export", sources(tmp_path / "in", dict.fromkeys([*RENAMED, *KEPT])), tmp_path / "out", "--to", "png", "-j", 1)
    names = {row["file_name"] for row in listed(tmp_path / "out")}
    assert names == {f"{name}.png" for name in [*RENAMED.values(), *KEPT]}


@pytest.mark.parametrize("to", ["png", "parquet"])
@pytest.mark.parametrize("by_level", [False, True])
def test_every_row_and_label_loads(cli, load, tmp_path, to, by_level):
    labels = {name: f"{number:03d}" for number, name in enumerate([*RENAMED, *KEPT, "metadata.jsonl"])}
    folder = sources(tmp_path / "in", labels)
    level = ["--level", inkformats.read(folder / "val2.inkml").nodes[0].level] * by_level
    cli("export", folder, tmp_path / "out", "--to", to, "-j", 1, *level)
    rows = load(tmp_path / "out", "imagefolder" if to == "png" else to)
    assert sorted(row["label"] for row in rows) == list(labels.values())
    assert to != "png" or {row["image"].height for row in rows} == {64}


@pytest.mark.parametrize("label", [None, "1e5"])
@pytest.mark.parametrize("name", [".hidden", ".test", "__init__", "test"])
def test_one_picture_loads(cli, load, tmp_path, name, label):
    cli("export", sources(tmp_path / "in", {name: label}) / f"{name}.inkml", tmp_path / "out", "--to", "png")
    assert [(row["label"], row["image"].height) for row in load(tmp_path / "out")] == [(label, 64)]


@pytest.fixture(params=["--force", "--resume"])
def exported_again(request, cli, tmp_path, monkeypatch):
    """Over an export that has split names, one of them from an input that has since gone."""
    folder, out = sources(tmp_path / "in", {"train/a": "a", "b": "b", "test": "gone"}), tmp_path / "out"
    with monkeypatch.context() as patch:
        patch.setattr(exports, "loadable_name", str)
        patch.setattr(crop_folder, "clear_splits", lambda *_: (0, []))
        cli("export", folder, out, "--to", "png", "-j", 1)
    (folder / "test.inkml").unlink()
    cli("export", folder, out, "--to", "png", "-j", 1, request.param)
    return out


def test_earlier_pictures_are_set_aside(exported_again):
    names = {path.relative_to(exported_again).as_posix() for path in exported_again.rglob("*.png")}
    assert names == {"b.png", "train~/a.png", ".earlier-export/train/a.png", ".earlier-export/test.png"}


def test_an_export_over_an_earlier_one_loads(load, exported_again):
    assert sorted(row["label"] for row in load(exported_again)) == ["a", "b"]


def test_what_cannot_be_mended_is_told(cli, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out/test.png").write_text("the user's own")
    result = cli("export", sources(tmp_path / "in", {"a": "2024-01-31"}), tmp_path / "out", "--to", "png")
    told = " ".join(result.stderr.split())
    assert "looks like a date" in told and "will misread" in told and (tmp_path / "out/test.png").exists()


def test_a_late_first_label_leads(monkeypatch):
    monkeypatch.setattr(crop_folder, "_TYPED_BYTES", 50)
    rows, file = crop_folder.LabelRows(io.BytesIO()), io.BytesIO()
    for name, label in zip("abcd", [None, None, "x", "y"], strict=True):
        rows.add({"file_name": name, "label": label, "writer": None})
    rows.copy_to(file)
    assert [json.loads(line)["file_name"] for line in file.getvalue().splitlines()] == list("cabd")
