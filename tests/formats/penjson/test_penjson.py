import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import json_objects, texts
from support import SAMPLES, codes, millimetres

import inkformats
from inkformats import InkError

PAGE = {"section": 3, "owner": 1012, "book": 3017, "page": 42}
coordinates = st.sampled_from([-1, -1, 6.56, 37, 0.1 + 0.2, 1e-7])
times = st.sampled_from([1765313505107, 1765313505119.5, 0, None])
line_ids = st.sampled_from(["a", "b", "c", None])


def record(required, optional):
    return st.builds(dict.__or__, json_objects, st.fixed_dictionaries(required, optional=optional))


page_infos = st.sampled_from([PAGE, PAGE | {"page": 43}, PAGE | {"note": "x"}])
timing = {"startTime": times, "endTime": times}
sdk_keys = {"timeStamp": times, "timeDiff": st.integers(0, 9), "dotType": st.integers(0, 3), "force": times}
dots = record(
    {"x": coordinates, "y": coordinates}, {"f": st.integers(0, 1023) | st.none(), "timestamp": times, **sdk_keys}
)
dot_strokes = record({"pageInfo": page_infos}, {"dotArray": st.lists(dots, max_size=4), **timing})
points = st.lists(
    st.tuples(coordinates, coordinates).map(list)
    | st.tuples(coordinates, coordinates, times).map(list)
    | st.tuples(coordinates, coordinates, times, times).map(list),
    max_size=4,
)
lines = record({}, {"id": line_ids, "text": texts | st.none(), "parentId": line_ids, "checked": st.booleans()})
stored_pages = record(
    {
        "version": st.sampled_from(["1.0", "2.0"]),
        "pageInfo": page_infos,
        "strokes": st.lists(record({"points": points}, {"id": texts, "lineId": line_ids, **timing}), max_size=4),
    },
    {
        "metadata": record({"totalStrokes": st.just(9)}, {}),
        "transcript": record({"lines": st.lists(lines, max_size=4)}, {}),
    },
)
groups = st.sampled_from(["B3017-P42", "B1-P2", "odd"])
exports = record(
    {
        "slug": groups | st.just("strokes"),
        "strokes": st.lists(record({"points": points}, {"id": texts, "pageGroup": groups, **timing}), max_size=4),
    },
    {},
)


def read(document):
    return inkformats.read(json.dumps(document).encode())


@pytest.mark.parametrize(
    "shape", [st.lists(dot_strokes, max_size=4), stored_pages, exports], ids=["dots", "page", "export"]
)
@given(data=st.data())
def test_json_comes_back_equal_through_upx(tmp_path, shape, data):
    document = data.draw(shape)
    assert inkformats.write(read(document), tmp_path / "a.upx") == []
    assert inkformats.write(inkformats.read(tmp_path / "a.upx"), tmp_path / "a.json") == []
    assert json.loads((tmp_path / "a.json").read_text()) == document


def test_dots_have_millimetres_pressure_time_and_pages():
    dots = [{"x": -1, "y": -1, "f": 0, "timestamp": 4}, {"x": 10, "y": 20, "f": 412, "timestamp": 5}]
    ink = read([{"pageInfo": PAGE | {"page": n}, "startTime": 4, "dotArray": dots} for n in (1, 2, 1)])
    stroke = ink.strokes[0]
    assert stroke.xy.tolist() == [pytest.approx([23.71, 47.42])]
    assert (stroke["X"].tolist(), stroke["F"].tolist(), stroke.t.tolist()) == ([10], [412], [5])
    assert [page.stroke_indices for page in ink.pages] == [[0, 2], [1]]


def test_transcript_lines_nest():
    lines = [{"id": "b", "text": "child", "parentId": "a"}, {"id": "a", "text": "parent", "parentId": None}]
    strokes = [{"lineId": name, "points": [[1, 2]]} for name in "ab"]
    ink = read({"version": "2.0", "pageInfo": PAGE, "transcript": {"lines": lines}, "strokes": strokes})
    found = [(node.level, node.text, node.stroke_indices) for node in ink.walk()]
    assert found == [("page", None, [0, 1]), ("line", "parent", [0, 1]), ("line", "child", [1])]


def test_markdown_holds_the_same_ink_as_the_export():
    markdown, export = (inkformats.read(SAMPLES / name) for name in ("hello.md", "hello.export.json"))
    assert markdown.strokes == export.strokes
    assert markdown.pages[0].attributes["pageInfo"] == PAGE


def test_markdown_chunks_are_ordered_and_gaps_reported():
    chunks = (json.dumps({"chunkIndex": n, "strokes": [{"points": [[n, 0]]}]}) for n in (2, 0))
    text = "book:: 1\npage:: 2\n" + "".join(f"\t- ```json\n\t  {chunk}\n\t  ```\n" for chunk in chunks)
    ink = inkformats.read(text.encode())
    assert [stroke["X"][0] for stroke in ink.strokes] == [0, 2]
    assert codes(ink.warnings) == ["missing-chunk"]
    with pytest.raises(InkError, match="never closed"):
        inkformats.read(text[:-8].encode())


@pytest.mark.parametrize("bad", ['"6.5"', "true", "null", "[]"])
def test_a_coordinate_that_is_no_number_is_named_with_its_line(bad):
    dots = (f'\n{{"x": {x}, "y": 2, "f": 1, "timestamp": 1}}' for x in (1, bad))
    text = f'[{{"dotArray": [{",".join(dots)}]}}]'
    with pytest.raises(InkError, match=r":3: \$\[0\]\.dotArray\[1\]: x and y must be numbers"):
        inkformats.read(text.encode())


def test_other_ink_becomes_ncode_units(tmp_path):
    losses = inkformats.write(millimetres([(23.71, 47.42)]), tmp_path / "a.json")
    assert json.loads((tmp_path / "a.json").read_text())[0]["dotArray"] == [{"x": 10, "y": 20}]
    assert codes(losses) == ["coordinates"]


def test_a_myscript_request(tmp_path):
    inch = 25.4 / 2.371
    dots = [{"x": 5, "y": 7, "f": 412, "timestamp": 1}, {"x": 5 + inch, "y": 7 + inch / 2, "f": 500, "timestamp": 9}]
    inkformats.write(read([{"dotArray": dots}]), tmp_path / "request.json", "myscript")
    assert json.loads((tmp_path / "request.json").read_text()) == {
        "xDPI": 96,
        "yDPI": 96,
        "contentType": "Text",
        "configuration": {
            "lang": "en_US",
            "text": {"guides": {"enable": False}, "mimeTypes": ["text/plain", "application/vnd.myscript.jiix"]},
            "export": {"jiix": {"bounding-box": True, "strokes": True, "text": {"chars": True, "words": True}}},
        },
        "width": 116,
        "height": 68,
        "strokeGroups": [{"strokes": [{"x": [10, 106], "y": [10, 58], "t": [1, 9], "p": [0.412, 0.5]}]}],
    }
