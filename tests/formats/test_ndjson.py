import gzip
import json

import pytest
from support import SAMPLES, codes, errors, real

import inkformats
from inkformats import InkError
from inkformats.files.sniffing import is_ink
from inkformats.formats.ndjson import records

RAW = {"word": 'c}"{é', "key_id": "7", "recognized": True, "drawing": [[[1.5, 2], [3, 4], [0, 16]], [[9], [8], [90]]]}
SIMPLE = {"word": "sun}", "drawing": [[[0, 255], [10, 20]]]}
DIDI = {
    "label_id": "ab1",
    "split": "test",
    "writing_guide": {"width": 800, "height": 600},
    "drawing": [[[1], [2], [3]]],
}


def lines(*given):
    return "".join(json.dumps(each, ensure_ascii=False, separators=(",", ":")) + "\n" for each in given).encode()


ALL = lines(RAW, SIMPLE, DIDI)


def test_each_drawing_is_a_page_with_its_label():
    ink = inkformats.read(ALL)
    assert [(page.text, page.stroke_indices) for page in ink.pages] == [('c}"{é', [0, 1]), ("sun}", [2]), ("ab1", [3])]
    assert ink.strokes[0].xy.tolist() == [[1.5, 3], [2, 4]]
    assert (ink.strokes[1].t.tolist(), ink.strokes[2].t) == ([90], None)
    assert ink.pages[2].attributes == {"size": [800, 600]}


@pytest.mark.parametrize("part_bytes", [5, 7, 2**20])
@pytest.mark.parametrize(
    "data",
    [
        ALL.replace(b"\n", b"\r\n\r\n"),
        ALL.rstrip(),
        b"\xef\xbb\xbf" + ALL,
        ALL.decode().encode("utf-16"),
        gzip.compress(ALL, mtime=0),
        json.dumps([RAW, SIMPLE, DIDI], indent=1).encode(),
    ],
    ids=["crlf", "no-last-newline", "bom", "utf-16", "gzip", "array"],
)
def test_every_spelling_reads_alike_whole_and_streamed(data, part_bytes, monkeypatch, tmp_path):
    expected = inkformats.read(ALL)
    monkeypatch.setattr(records, "PART_BYTES", part_bytes)
    (path := tmp_path / "a.txt").write_bytes(data)
    assert inkformats.read(path) == expected
    assert [ink.text for ink in inkformats.Corpus(path)[::-1]] == ["ab1", "sun}", 'c}"{é']


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (b'{"drawing":[[[1,2],[3]]]}', "stroke 1 is not"),
        (b'{"drawing":[[[1],[3]],[["1"],[3]]]}', "stroke 2 is not"),
        (b'{"drawing":[[[null],[3]]]}', "stroke 1 is not"),
        (b'{"drawing":[[[NaN],[3]]]}', "not finite"),
        (b'{"word":"a"}', 'no "drawing"'),
        (b'{"drawing":[[[1,', "cut short"),
        (b'{"word":"a\n' + ALL, "never closed"),
        (b"words", "where a record must begin"),
        (b'{"drawing":[],"a":' + b"[" * 300 + b"]" * 300 + b"}", "nests deeper"),
    ],
)
def test_a_bad_record_is_named_by_its_line(second, cause):
    with pytest.raises(InkError, match=cause) as caught:
        inkformats.read(lines(SIMPLE) + second)
    assert caught.value.line == 2


def test_an_array_that_ends_between_records_is_refused():
    with pytest.raises(InkError, match="array is cut short"):
        inkformats.read(b"[" + lines(SIMPLE) + b",")


def test_records_come_back_through_upx_byte_for_byte(tmp_path):
    inkformats.write(inkformats.read(ALL), tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == inkformats.read(ALL) and not errors(tmp_path / "a.upx")
    inkformats.convert(inkformats.read(ALL), tmp_path / "b", "quickdraw", lossless=True, verify=True)
    inkformats.convert(tmp_path / "a.upx", tmp_path / "a.ndjson")
    assert (tmp_path / "a.ndjson").read_bytes() == (tmp_path / "b").read_bytes() == ALL


@pytest.mark.parametrize("suffix", [".ndjson", ".npz", ".npy"])
@pytest.mark.parametrize("name", ["hello.upx", "hello.unp", "note.json"])
def test_other_ink_is_written_with_its_losses(name, suffix, tmp_path):
    done = inkformats.convert(SAMPLES / name, tmp_path / f"a{suffix}", verify=True)
    assert "coordinates" in codes(done.losses)


def test_other_programs_json_is_not_ink(tmp_path):
    (path := tmp_path / "log.ndjson").write_bytes(lines({"event": SIMPLE}, {"drawing": ["a.png"]}))
    assert not is_ink(path)


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("quickdraw/raw-cat.ndjson", (25, 221, 6013)),
        ("quickdraw/raw-circle.ndjson", (44, 47, 4809)),
        ("quickdraw/simplified-angel.json", (20, 136, 1368)),
        ("stroke3/omniglot-valid.npz", (1000, 2445, 31719)),
        ("stroke3/short_kanji-valid.npz", (600, 8087, 25455)),
    ],
)
def test_real_sketches_have_their_counts_and_survive_upx(name, counts, tmp_path):
    ink = inkformats.read(real(f"apps/{name}"))
    assert (len(ink.pages), len(ink.strokes), sum(map(len, ink.strokes))) == counts
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink
