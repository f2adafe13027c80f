import json
import pickle
import shutil
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from lxml import etree
from PIL import Image
from strategies import inks
from support import SAMPLES, corpus, millimetres

import inkformats
from inkformats import Corpus, InkError, Label, Node, Span

pq = pytest.importorskip("pyarrow.parquet")


@pytest.fixture
def folder(tmp_path):
    """Two words that share a stroke."""
    words = (
        Node("word", (Label.of("=1+1"),), spans=(Span(0, 0, 2),)),
        Node("word", (Label.of('é"\n'),), spans=(Span(0, 2), Span(1))),
    )
    ink = millimetres([[0, 0, 0], [9, 4, 5], [20, 0, 10], [30, 8, 15]], [[25, 1, 30], [25, 6, 40]])
    inkformats.write(replace(ink, nodes=(Node("line", children=words, writer="w1"),)), tmp_path / "in/a.upx")
    shutil.copy(SAMPLES / "hello.dots.json", tmp_path / "in/b.json")
    return tmp_path / "in"


@given(ink=inks())
def test_any_ink_comes_back_whole(tmp_path, ink):
    if not inkformats.write(ink, tmp_path / "a.parquet"):
        assert inkformats.read(tmp_path / "a.parquet") == ink


def test_shards_load_in_pandas_and_polars(cli, folder, tmp_path):
    result = cli("export", folder, tmp_path / "out", "--level", "word")
    assert "b.json" in result.stderr and "no node has the level word" in result.stderr
    frame = pytest.importorskip("pandas").read_parquet(tmp_path / "out")
    assert list(frame.label) == ["=1+1", 'é"\n'] and list(frame.writer) == ["w1", "w1"]
    rows = pytest.importorskip("polars").read_parquet(tmp_path / "out/*.parquet").to_dicts()
    assert [row["x"] for row in rows] == [[[0, 9]], [[20, 30], [25, 25]]]
    assert rows[1]["t"] == [[10, 15], [30, 40]]


def test_a_corpus_is_the_same_from_files_and_from_shards(cli, folder, tmp_path):
    cli("export", folder, tmp_path / "out", "--shard-files", 1)
    assert "already done: 2" in cli("export", folder, tmp_path / "out", "--shard-files", 1, "--resume").stdout
    shards = pickle.loads(pickle.dumps(Corpus(tmp_path / "out")))
    assert list(shards) == shards[:] == list(Corpus(folder)) and len(shards) == 2
    assert Corpus(tmp_path / "out", level="word", transform=lambda ink: ink.text)[-2] == "=1+1"
    with pytest.raises(IndexError):
        shards[2]
    cli("export", folder, tmp_path / "out", "--force")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["part-00000.parquet"]


def test_a_corpus_reads_nothing_until_asked(folder):
    (folder / "c.inkml").write_text("<ink>")
    samples = Corpus(folder)
    assert len(samples) == 3 and len(samples[0].strokes) == 2
    with pytest.raises(InkError, match=r"c\.inkml"):
        samples[2]


def test_collate_pads(folder):
    batch = Corpus.collate(Corpus(folder, "word")[:])
    assert batch["lengths"].tolist() == [2, 4]
    assert batch["points"][0].tolist() == [[0, 0, 0], [9, 4, 1], [0, 0, 0], [0, 0, 0]]


def test_crops(cli, folder, tmp_path):
    out = tmp_path / "out"
    cli("export", folder, out, "--to", "png", "--level", "word", "--height", 48)
    labels = (out / "metadata.jsonl").read_text()
    rows = [json.loads(line) for line in labels.splitlines()]
    assert [row["label"] for row in rows] == ["=1+1", 'é"\n']
    pixels = np.asarray(Image.open(out / rows[1]["file_name"]))
    assert pixels.shape[0] == 48 and len(np.unique(pixels)) > 8 and pixels.min() < 40
    (out / rows[0]["file_name"]).unlink()
    cli("export", folder, out, "--to", "png", "--level", "word", "--height", 48, "--resume")
    assert (out / rows[0]["file_name"]).exists() and (out / "metadata.jsonl").read_text() == labels


def test_damaged_and_foreign_tables_are_refused(folder, tmp_path):
    path = tmp_path / "a.parquet"
    inkformats.write(inkformats.read(folder / "a.upx"), path)
    with pytest.raises(InkError, match="cut short"):
        inkformats.read(path.read_bytes()[:-20])
    pq.write_table(pq.read_table(path, columns=["x", "y"]), path)
    with pytest.raises(InkError, match="not an inkformats table"):
        inkformats.read(path)


def test_real_formulas_come_back_whole(cli, tmp_path):
    pattern = corpus("crohme") / "test2014/18_em_1*.inkml"
    cli("export", pattern, tmp_path / "out")
    assert list(Corpus(tmp_path / "out")) == list(Corpus(pattern))


def test_an_ink_draws_itself():
    assert etree.fromstring(inkformats.read(SAMPLES / "hello.upx")._repr_svg_().encode()).findall(".//{*}path")
