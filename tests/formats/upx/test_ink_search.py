"""Which file is taken for a UPX file's ink once the ink's recorded name is gone."""

import gzip
from dataclasses import replace

import pytest

import inkformats
from inkformats import Ink, InkError, Node, Span

WORD = replace(Ink.from_arrays([[(1, 2)]]), nodes=(Node("word", spans=(Span(0),)),))


@pytest.fixture
def pair(tmp_path):
    """The bytes of a UPX file and of its ink. Neither is left in the folder."""
    inkformats.write(WORD, tmp_path / "old.upx")
    paths = (tmp_path / "old.upx", tmp_path / "old.inkml")
    contents = [path.read_bytes() for path in paths]
    for path in paths:
        path.unlink()
    return contents


@pytest.mark.parametrize(
    ("name", "inks", "chosen"),
    [
        ("new.upx", ["a.inkml", "new.inkml"], "new.inkml"),
        ("new.upx.gz", ["a.inkml", "new.inkml"], "new.inkml"),
        ("new.upx", ["a.inkml", "old copy.inkml"], "old copy.inkml"),
    ],
)
def test_ink_of_the_same_or_a_similar_name_goes_first(tmp_path, pair, name, inks, chosen):
    labels, ink = pair
    (tmp_path / name).write_bytes(gzip.compress(labels) if name.endswith(".gz") else labels)
    for each in inks:
        (tmp_path / each).write_bytes(ink)
    (warning,) = inkformats.read(tmp_path / name).warnings
    assert f"'{chosen}' was read" in warning.message


def test_the_same_points_under_other_ids_are_not_taken(tmp_path, pair):
    labels, ink = pair
    (tmp_path / "new.upx").write_bytes(labels)
    (tmp_path / "other.inkml").write_bytes(ink.replace(b'"t0"', b'"q"'))
    with pytest.raises(InkError, match="is absent"):
        inkformats.read(tmp_path / "new.upx")
