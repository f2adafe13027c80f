import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import codes, corpus, errors, millimetres, real

import inkformats
from inkformats import Alternate, Ink, InkError, Label, Node, Span

HEAD = ".VERSION 1.0\n.DATA_SOURCE lab\n.WRITER_ID w\n.COORD X Y\n"


def components(count, points=2):
    return "".join(".PEN_DOWN\n" + f"{n} 0\n" * points + ".PEN_UP\n" for n in range(count))


def read(text, **options):
    return inkformats.read(text.encode(), **options)


def outline(nodes):
    return [(node.text, node.stroke_indices, *outline(node.children)) for node in nodes]


def again(ink, folder):
    inkformats.write(ink, folder / "a.upx")
    inkformats.write(inkformats.read(folder / "a.upx"), folder / "a.unp", lossless=True)
    assert errors(folder / "a.unp") == []
    return inkformats.read(folder / "a.unp")


def test_channels_scale_time_and_pen_state(tmp_path):
    ink = read(
        ".COORD T Y P X\n.X_POINTS_PER_INCH 254\n.Y_POINTS_PER_MM 20\n.POINTS_PER_SECOND 100\n"
        ".PEN_DOWN\n5 40 7 30\n15 60 8 40\n.PEN_UP\n.PEN_UP 25 0 0 0\n"
    )
    down, up = ink.strokes
    assert down.xy == pytest.approx(np.array([[3, -2], [4, -3]]))
    assert (down["Y"].tolist(), down["F"].tolist(), down.t.tolist()) == ([40, 60], [7, 8], [5, 15])
    assert (down.pen_down, up.pen_down, down.context.device.sample_rate) == (True, False, 100)
    assert again(ink, tmp_path).strokes == ink.strokes


def test_the_definitions_own_delineation(tmp_path):
    ink = read(HEAD + '.SEGMENT WORD 1:40-3,5,6:0-6:12 OK "x"\n' + components(7, 50))
    assert ink.nodes[0].spans == (Span(1, 40), Span(2), Span(3), Span(5), Span(6, 0, 13))
    assert again(ink, tmp_path).nodes == ink.nodes


def test_the_hierarchy_nests_by_extent_in_any_order(tmp_path):
    segments = ['CHAR 0:1-1 ? "b"', 'WORD 2 ? "c"', 'TEXT 0-2 ? "ab c"', 'WORD 0-1 ? "ab"', 'CHAR 1-2 ? "across"']
    ink = read(HEAD + ".HIERARCHY TEXT WORD CHAR\n" + components(3) + "".join(f".SEGMENT {s}\n" for s in segments))
    assert outline(ink.nodes) == [("ab c", [0, 1, 2], ("c", [2]), ("ab", [0, 1], ("b", [0, 1])), ("across", [1, 2]))]
    assert again(ink, tmp_path).nodes == ink.nodes


def test_segments_with_no_delineation():
    before = f'.SEGMENT PAGE\n.SEGMENT WORD ? ? "a"\n{components(2)}.SEGMENT WORD ? ? "b"\n{components(1)}'
    assert outline(read(f"{HEAD}.HIERARCHY PAGE WORD\n{before}").nodes) == [
        (None, [0, 1, 2], ("a", [0, 1]), ("b", [2]))
    ]
    after = f'{components(2)}.SEGMENT WORD ? ? "a"\n{components(1)}.SEGMENT WORD ? ? "b"\n'
    assert outline(read(HEAD + after).nodes) == [("a", [0, 1]), ("b", [2])]


def test_a_new_set_counts_from_zero(tmp_path):
    ink = read(HEAD + "".join(f'.START_SET {n}\n.SEGMENT WORD 1 ? "{n}"\n{components(2)}' for n in "ab"))
    assert outline(ink.nodes) == outline(again(ink, tmp_path).nodes) == [("a", [1]), ("b", [3])]
    assert ".START_SET b" in (tmp_path / "a.unp").read_text()


@pytest.mark.parametrize(
    ("written", "text", "repaired"),
    [
        (r'"a\"b\\c\td\ne"', 'a"b\\c\td\ne', False),
        ('"two\nlines 東"', "two lines 東", False),
        (r'"t\@o"', r"t\@o", False),
        ('"""', '"', True),
        ('"\\"', "\\", True),
        ("bare", "bare", True),
    ],
)
def test_labels(written, text, repaired):
    ink = read(f"{HEAD}.SEGMENT WORD 0 OK {written}\n{components(1)}")
    assert (ink.nodes[0].text, codes(ink.warnings)) == (text, ["label-quoting"] * repaired)


@given(st.text(st.sampled_from('\\@"\n\t .tn東\u2028\x0c'), max_size=8))
def test_any_label_survives(tmp_path, text):
    inkformats.write(
        Ink(millimetres([(0, 0)]).strokes, (Node("W", (Label.of(text),), spans=(Span(0),)),)), tmp_path / "a.unp"
    )
    assert inkformats.read(tmp_path / "a.unp", strict=True).nodes[0].text == text


def test_recognition_results_are_alternates(tmp_path):
    results = '.REC_ID dtw\n.REC_SCORES CHAR 0 0.8 0.7 0.2\n.REC_LABELS CHAR 0 ACCEPT "g" "9"\n'
    ink = read(f'{HEAD}{results}.SEGMENT CHAR 0 ? "9"\n{components(1)}')
    (node,) = ink.nodes
    assert node.text == "9"
    assert node.labels[1].alternates == (Alternate("g", 0.7), Alternate("9", 0.2))
    assert (node.labels[1].source.name, node.labels[1].source.kind) == ("dtw", "machine")
    assert again(ink, tmp_path).nodes == ink.nodes


def test_writers_dataset_and_users_keywords_go_to_upx_and_back(tmp_path):
    second = f'.WRITER_ID v\n.SEX F\n.MOOD calm\n.SEGMENT WORD 1 ? "b"\n{components(1)}'
    ink = read(
        f'{HEAD}.HAND L\n.AGE 20\n.KEYWORD .MOOD [S] x\n.SEGMENT WORD 0 ? "a"\n{components(1)}{second}', strict=True
    )
    back = again(ink, tmp_path)
    assert {w.id: w.details for w in back.writers} == {
        "w": {"hand": "left", "age": "20"},
        "v": {"gender": "female"},
    }
    assert ([node.writer for node in back.nodes], back.dataset) == (["w", "v"], {"source": "lab"})
    assert "<hand>left</hand>" in (tmp_path / "a.upx").read_text()
    assert ".MOOD calm" in (tmp_path / "a.unp").read_text()


def test_other_ink_is_written_with_y_upward(tmp_path):
    inkformats.write(millimetres([(1, 2), (3, 5)]), tmp_path / "a.unp")
    assert ".PEN_DOWN\n1 -2\n3 -5\n" in (tmp_path / "a.unp").read_text()
    assert inkformats.read(tmp_path / "a.unp").strokes[0].xy.tolist() == [[1, 2], [3, 5]]


def test_ink_that_climbs_names_the_option():
    text = HEAD + ".PEN_DOWN\n0 0\n1 9\n" * 8
    assert "--y-down" in read(text).warnings[0].message
    assert read(text, y_down=True, strict=True).strokes[0].xy.tolist() == [[0, 0], [1, 9]]


def test_a_wrong_coord_is_not_read_as_other_points():
    ink = read(".COORD X Y T\n.PEN_DOWN\n1 2\n3 4\n5 6\n")
    assert (ink.strokes[0].values.tolist(), codes(ink.warnings)) == ([[1, 2], [3, 4], [5, 6]], ["channel-count"])
    with pytest.raises(InkError, match=":2: "):
        read(".COORD X Y\n.PEN_DOWN\n1 2\n3\n4 5 6\n")
    with pytest.raises(InkError, match=":4: '3-4'"):
        read(".COORD X Y\n.PEN_DOWN\n1 2\n3-4\n")


@pytest.fixture
def dataset(tmp_path):
    for name, text in {
        "include/p/p.doc": HEAD,
        "include/p/data/a.dat": f".INCLUDE ../p.doc\n{components(2)}",
        "data/1a/p/a.dat": '.INCLUDE p/data/a.dat\n.SEGMENT CHARACTER 1 ? "x"\n',
    }.items():
        (tmp_path / "set" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "set" / name).write_text(text)
    return tmp_path / "set"


def test_includes_nest_and_follow_changes(dataset):
    assert outline(inkformats.read(dataset / "data/1a/p/a.dat", strict=True).nodes) == [("x", [1])]
    (dataset / "include/p/p.doc").write_text(HEAD.replace("lab", "another lab"))
    assert inkformats.read(dataset / "data/1a/p/a.dat").dataset == {"source": "another lab"}


@pytest.mark.parametrize(
    ("name", "code"),
    [("a.dat", "circular-reference"), ("gone.dat", "missing-file"), ("../../../../out.dat", "outside-reference")],
)
def test_bad_includes(dataset, name, code):
    (dataset.parent / "out.dat").write_text(HEAD + components(1))
    (dataset / "data/1a/p/a.dat").write_text(f".VERSION 1.0\n.INCLUDE {name}\n")
    with pytest.raises(InkError) as caught:
        inkformats.read(dataset / "data/1a/p/a.dat")
    assert (caught.value.code, caught.value.line) == (code, 2)


def test_lipitk_ink_is_upright():
    two = inkformats.read(real("unipen/lipitk/usr3-000002t01.txt")).strokes[0].xy
    assert two[0, 1] < two[-1, 1]


def test_segments_before_a_nameless_set():
    ink = inkformats.read(real("unipen/nici-uptools/unipen-demo.dat"))
    assert outline(ink.nodes[:2]) == [("abdomen", list(range(15))), ("abstinent", list(range(15, 34)))]


def test_the_training_set_needs_no_flag():
    ink = inkformats.read(corpus("unipen/data/1d/app/app32/app3256.dat"))
    assert outline(ink.nodes[:2]) == [("!", [0, 1]), ("@", [2])]
    assert ink.strokes[0].values[0].tolist() == [61, 407]


def test_one_garbled_line_costs_only_its_stray_value():
    data = b".COORD X Y\n.PEN_DOWN\n0 0\n-1 418 495\n5 6\n"
    ink = inkformats.read(data)
    assert ink.strokes[0].values.tolist() == [[0, 0], [418, 495], [5, 6]]
    assert "the leading -1 was left out" in ink.warnings[0].message
    with pytest.raises(inkformats.InkError, match="stray-value"):
        inkformats.read(data, strict=True)
