import io
import os
import pickle
import random

import numpy as np
import pytest
from support import codes

import inkformats
from inkformats import InkError
from inkformats.files.sniffing import is_ink

ROWS = np.array([[5, 5, 1], [1, 2, 0], [30000, 0, 0], [30000, -4, 1], [1, 1, 0]], np.int16)
STROKES = [[[5, 5]], [[6, 7], [30006, 7], [60006, 3]], [[60007, 4]]]


def objects(*items):
    return np.fromiter(items, object, len(items))


def npy(array, protocol=4):
    file = io.BytesIO()
    if array.dtype.hasobject:
        np.lib.format.write_array_header_1_0(file, {"descr": "|O", "fortran_order": False, "shape": array.shape})
        pickle.dump(array, file, protocol)
    else:
        np.save(file, array)
    return file.getvalue()


def npz(**arrays):
    np.savez(file := io.BytesIO(), **arrays)
    return file.getvalue()


def paths(ink):
    return [stroke.xy.tolist() for stroke in ink.strokes]


@pytest.mark.parametrize("protocol", [2, 3, 4])
@pytest.mark.parametrize(
    "array",
    [
        ROWS,
        np.asfortranarray(ROWS, ">f8"),
        np.pad(ROWS, ((0, 4), (0, 0)))[None],
        ROWS[None].astype(object),
        objects(ROWS),
        objects(np.asfortranarray(ROWS, ">f4")),
        objects(ROWS.tolist()),
        objects([list(row) for row in ROWS]),
    ],
)
def test_every_way_to_store_a_drawing_gives_its_points(array, protocol):
    ink = inkformats.read(npy(array, protocol))
    assert (paths(ink), len(ink.pages), ink.warnings) == (STROKES, 1, [])


def test_splits_come_in_order_and_other_members_are_reported():
    ink = inkformats.read(npz(test=objects(ROWS), mean=np.ones(2), train=objects(ROWS, ROWS[:1])))
    assert [page.kept["stroke3"]["split"] for page in ink.pages] == ["train", "train", "test"]
    assert codes(ink.warnings) == ["attachment"]


def test_an_origin_row_of_floats_means_that_y_grows_upward():
    data = npy(np.array([[0, 0, 1], [1, 2, 1]], np.float32))
    assert (paths(ink := inkformats.read(data))[1], codes(ink.warnings)) == ([[1, -2]], ["y-axis"])
    assert paths(inkformats.read(data, y_down=True))[1] == [[1, 2]]


def test_a_pickle_is_never_run(tmp_path):
    class MakesFolder:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "ran"),)

    with pytest.raises(InkError, match=r"train\.npy.*mkdir.*not run"):
        inkformats.read(npz(train=objects(MakesFolder())))
    assert not (tmp_path / "ran").exists()


def test_a_repeated_array_is_bounded():
    with pytest.raises(InkError, match="repeats its arrays"):
        inkformats.read(npy(objects(*[np.zeros((10_000, 3), np.int8)] * 1000)))


def test_a_bad_drawing_is_named():
    with pytest.raises(InkError, match="drawing 2 of the member valid"):
        inkformats.read(npz(valid=objects(ROWS, ROWS * 2)))


@pytest.mark.parametrize(
    "data", [npy(np.zeros((4, 784))), npy(np.full((4, 3), 0.5)), npy(objects({})), npz(train=np.ones(5)), npz(w=ROWS.T)]
)
def test_other_arrays_in_a_folder_are_not_ink(data, tmp_path):
    (tmp_path / "other").write_bytes(data)
    (tmp_path / "ours").write_bytes(npz(train=objects(ROWS)))
    assert (is_ink(tmp_path / "other"), is_ink(tmp_path / "ours")) == (False, True)


def test_what_is_written_opens_as_sketch_rnn_loads_it_and_without_pickles(tmp_path):
    source = b'{"word":"a","drawing":[[[1,4],[2,2]],[[0],[0]]]}\n{"split":"test","drawing":[[[7],[8]]]}'
    inkformats.convert(inkformats.read(source), path := tmp_path / "a.npz", verify=True)
    rows = [[1, 2, 0], [3, 0, 1], [-4, -2, 1]]
    with np.load(path, encoding="latin1", allow_pickle=True) as data:
        splits = [[each.tolist() for each in data[name]] for name in ("train", "valid", "test")]
        assert (splits, data["train"][0].dtype) == ([[rows], [], [[[7, 8, 1]]]], np.int16)
    with np.load(path) as data:
        assert [data[f"train_{name}"].tolist() for name in ("rows", "lengths", "labels")] == [rows, [3], ["a"]]
    assert [ink.text for ink in inkformats.Corpus(path)[::-1]] == [None, "a"]
    assert inkformats.read(path).warnings == []


@pytest.mark.parametrize("whole", [npy(objects(ROWS, ROWS[:2]), 2), npy(objects(ROWS)), npy(ROWS), npz(train=ROWS)])
def test_damage_gives_an_ink_or_an_ink_error(whole):
    chance, refused = random.Random(1), 0
    for _ in range(1500):
        data = bytearray(whole)
        at = chance.randrange(len(data))
        data[at : at + chance.choice([0, 1, 1, 1, 5, 999])] = chance.randbytes(chance.choice([0, 1, 1]))
        try:
            inkformats.read(bytes(data), "stroke3")
        except InkError:
            refused += 1
    assert refused > 100
