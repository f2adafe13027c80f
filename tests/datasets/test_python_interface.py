"""`build`, `check` and `synthesize` take paths, lists and Inks."""

import pytest
from support import codes, contents, millimetres, written

import inkformats
from inkformats import InkError, datasets


def page(seed):
    return millimetres(
        *(s for row in range(3) for s in written("some plain words", 10, 14 * row + 20, seed=seed + row))
    )


def test_a_list_of_files_builds_what_their_folder_builds(cli, tmp_path):
    for number in range(3):
        inkformats.write(page(number), tmp_path / f"in/{number}.upx")
    cli("dataset", "build", tmp_path / "in", tmp_path / "a")
    datasets.build(sorted(tmp_path.glob("in/*")), str(tmp_path / "b"), name="in")
    assert contents(tmp_path / "a") == contents(tmp_path / "b") and datasets.check(tmp_path / "b") == []


def test_inks_become_a_dataset_and_damage_is_found(tmp_path):
    inks = [page(0), page(9), page(0)]
    built = datasets.build(inks, tmp_path / "set", split=(1, 0, 0))
    assert built.sizes == {"train": 3, "validation": 0, "test": 0} and codes(built.warnings) == [
        "duplicate",
        "no-writer",
    ]
    assert inkformats.read(tmp_path / "set/train/ink-2.upx").strokes == inks[1].strokes
    (tmp_path / "set/train/ink-2.upx").unlink()
    (finding,) = datasets.check(tmp_path / "set")
    assert (finding.severity, finding.file, finding.message) == ("error", "train/ink-2.upx", "absent")


@pytest.mark.parametrize("split", [(1, 1), (0, 0, 0), (-1, 1, 1), "abc"])
def test_a_bad_split_is_refused(tmp_path, split):
    with pytest.raises(InkError, match="three shares"):
        datasets.build(page(0), tmp_path / "set", split=split)


def test_synthesize_gives_one_ink_for_one_and_a_list_for_many(cli, tmp_path):
    inkformats.write(page(0), tmp_path / "in/a.inkml")
    cli("dataset", "synth", tmp_path / "in/a.inkml", tmp_path / "drawn.upx", "--seed", 2)
    drawn = inkformats.read(tmp_path / "drawn.upx")
    assert len(drawn.strokes) > len(page(0).strokes) and datasets.synthesize(page(0), seed=2) == drawn
    assert datasets.synthesize(tmp_path / "in", seed=2) == datasets.synthesize([page(0)], seed=2) == [drawn]
