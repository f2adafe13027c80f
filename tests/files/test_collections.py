import gzip
import json
import pickle

import pytest
from support import SAMPLES, contents

import inkformats
from inkformats import Corpus, InkError, Label, Node, limits
from inkformats.formats.ndjson import records
from inkformats.formats.parquet import writer
from inkformats.model import LabelSource

pq = pytest.importorskip("pyarrow.parquet")
WORDS = [f"w{number}" for number in range(12)]


@pytest.fixture
def drawings(tmp_path, monkeypatch):
    monkeypatch.setattr(records, "PART_BYTES", 150)
    (path := tmp_path / "in" / "a.ndjson").parent.mkdir()
    path.write_text("".join(json.dumps({"word": word, "drawing": [[[0, 9], [0, 5]]]}) + "\n" for word in WORDS))
    return path


def labels(path):
    return pq.read_table(path)["label"].to_pylist()


def test_a_file_past_the_limit_still_streams(drawings, tmp_path, monkeypatch):
    monkeypatch.setattr("inkformats.io.source._HEAD_BYTES", 100)
    monkeypatch.setattr(limits, "FILE_BYTES", 200)
    with pytest.raises(InkError, match="larger than the limit"):
        inkformats.read(drawings)
    inkformats.convert(drawings, tmp_path / "new" / "a.parquet", verify=True)
    assert labels(tmp_path / "new" / "a.parquet") == [ink.text for ink in Corpus(drawings)] == WORDS


def test_corpus_reaches_any_drawing_after_pickling(drawings):
    corpus = Corpus(drawings.parent)
    assert (len(corpus), corpus[7].text, len(Corpus(drawings, level="page"))) == (12, "w7", 12)
    assert [ink.text for ink in pickle.loads(pickle.dumps(corpus))[::-1]] == WORDS[::-1]
    drawings.write_text(drawings.read_text().splitlines()[0])
    with pytest.raises(InkError, match="has changed"):
        corpus[11]


def test_commands_give_a_sample_for_each_drawing(drawings, tmp_path, cli):
    cli("export", drawings, tmp_path / "rows")
    cli("convert", drawings.parent, tmp_path / "batch", "--to", "parquet")
    cli("export", drawings, tmp_path / "crops", "--to", "png")
    assert labels(tmp_path / "rows") == labels(tmp_path / "batch" / "a.parquet") == WORDS
    rows = list(map(json.loads, (tmp_path / "crops" / "metadata.jsonl").read_text().splitlines()))
    assert (len(rows), rows[3]["file_name"], rows[3]["label"]) == (12, "a/0003.png", "w3")


def test_a_late_fault_leaves_no_output_and_no_rows(drawings, tmp_path, cli):
    (bad := drawings.with_name("0.ndjson")).write_text(drawings.read_text() + '{"drawing":[[[1],[]]]}')
    before = contents(tmp_path)
    with pytest.raises(InkError, match=":13: stroke 1"):
        inkformats.convert(bad, tmp_path / "a.parquet")
    assert contents(tmp_path) == before
    cli("export", drawings.parent, tmp_path / "rows", status=1)
    assert labels(tmp_path / "rows") == WORDS


def test_the_guard_holds_for_a_streamed_table(drawings, tmp_path):
    inkformats.convert(SAMPLES / "note.json", table := tmp_path / "a.parquet")
    with pytest.raises(InkError, match="exists"):
        inkformats.convert(drawings, table)
    with pytest.raises(InkError, match="replace this input"):
        inkformats.convert(drawings, drawings, "parquet", force=True)
    assert inkformats.convert(drawings, table, force=True).warnings == []
    signed = Node("page", (Label.of("mine", source=LabelSource("me", "human")),))
    inkformats.write(inkformats.Ink(nodes=(signed,)), table)
    assert [each.code for each in inkformats.convert(drawings, table, force=True).warnings] == ["copy-kept"]


def test_verify_notices_a_row_that_differs(drawings, tmp_path, monkeypatch):
    row_of = writer.row_of
    monkeypatch.setattr(writer, "row_of", lambda *given: row_of(*given) | {"values": [0.0] * 4})
    with pytest.raises(InkError, match="row 0 differs"):
        inkformats.convert(drawings, tmp_path / "a.parquet", verify=True)
    assert not (tmp_path / "a.parquet").exists()


def test_gzip_streams_in_and_out_within_its_limit(drawings, tmp_path, monkeypatch):
    (packed := tmp_path / "a.ndjson.gz").write_bytes(gzip.compress(drawings.read_bytes() + b" " * 200_000))
    inkformats.convert(packed, tmp_path / "a.parquet.gz")
    assert inkformats.read(tmp_path / "a.parquet.gz") == inkformats.read(drawings)
    monkeypatch.setattr(limits, "EXPANSION_FREE_BYTES", 100_000)
    with pytest.raises(InkError, match="expands past"):
        inkformats.convert(packed, tmp_path / "b.parquet")
