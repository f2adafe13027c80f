from dataclasses import replace

import pytest
from support import SAMPLES, codes, read_inkml

import inkformats
from inkformats.files import conversion

RICH = """<annotation type="note">n</annotation><brush xml:id="b"/>
<traceFormat><channel name="X" units="mm"/><channel name="Y" units="mm"/><channel name="OTx"/></traceFormat>
<traceGroup><annotation type="truth">a</annotation><annotation type="style">b</annotation>
<trace xml:id="t">1 2 3</trace><trace type="penUp">1 2 3</trace></traceGroup>"""


@pytest.mark.parametrize(
    ("name", "lost"),
    [
        ("a.upx", ""),
        ("a.inkml", ""),
        ("a.json", "coordinates labels channels pen-up brushes annotations"),
        ("a.unp", "channels further-labels label-types stroke-ids brushes annotations"),
    ],
)
def test_what_each_format_loses(tmp_path, name, lost):
    assert set(codes(inkformats.write(read_inkml(RICH), tmp_path / name))) == set(lost.split())


def test_lossless_refuses_and_writes_nothing(cli, tmp_path):
    result = cli("convert", SAMPLES / "hello.upx", tmp_path / "a.json", "--lossless", status=1)
    assert "would lose" in result.stderr and not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["a.upx", "a.inkml", "a.unp", "a.json"])
def test_verify_passes_a_true_output_and_stops_a_false_one(cli, tmp_path, monkeypatch, name):
    cli("convert", SAMPLES / "hello.upx", tmp_path / "true" / name, "--verify")
    encode = conversion.encode

    def swapping(ink, *arguments):
        return encode(replace(ink, strokes=ink.strokes[::-1]), *arguments)

    monkeypatch.setattr(conversion, "encode", swapping)
    assert "stroke 0 differs" in cli("convert", SAMPLES / "hello.upx", tmp_path / name, "--verify", status=1).stderr
    assert not (tmp_path / name).exists()
