"""What Neo's Web SDK and LogSeq write, and what the pen app and MyScript accept."""

import json
from dataclasses import replace

import pytest
from support import codes, millimetres

import inkformats
from inkformats import Ink, InkError

PAGE = {"section": 3, "owner": 27, "book": 603, "page": 7}
T = 1700000000000


def read(document):
    return inkformats.read(json.dumps(document).encode())


@pytest.fixture
def written(tmp_path):
    def write(ink, **options):
        losses = inkformats.write(ink, tmp_path / "a.json", **options)
        return json.loads((tmp_path / "a.json").read_text()), codes(losses)

    return write


def dots(**columns):
    return [{"x": 5 + n, "y": 9} | {key: each[n] for key, each in columns.items()} for n in range(3)]


@pytest.mark.parametrize("list_key", ["Dots", "dotArray", "dots"])
@pytest.mark.parametrize(
    ("stroke", "columns"),
    [
        ({}, {"timeStamp": [T, T + 8, T + 20], "f": [1, 2, 3]}),
        ({}, {"time": [T, T + 8, T + 20], "force": [1, 2, 3]}),
        ({}, {"timeStamp": [T, T + 8, T + 20], "timeDiff": [0, 8, 12], "f": [1, 2, 3]}),
        ({}, {"timeStamp": [T] * 3, "timeDiff": [0, 8, 12], "f": [1, 2, 3]}),
        ({"startTime": T}, {"timeDiff": [0, 8, 12], "pressure": [1, 2, 3]}),
    ],
)
def test_spellings_of_time_and_pressure(list_key, stroke, columns, written):
    document = [stroke | {list_key: dots(pageInfo=[PAGE] * 3, **columns)}]
    ink = read(document)
    assert (ink.strokes[0].t.tolist(), ink.strokes[0]["F"].tolist()) == ([T, T + 8, T + 20], [1, 2, 3])
    assert (ink.pages[0].attributes["pageInfo"], ink.warnings) == (PAGE, [])
    assert written(ink) == (document, [])


def test_time_that_is_assumed_or_not_read_is_reported():
    ink = read([{"Dots": dots(timeDiff=[0, 8, 12])}])
    assert (ink.strokes[0].t.tolist(), codes(ink.warnings)) == ([0, 8, 20], ["missing-value"])
    for columns in ({"timeStamp": ["noon"] * 3}, {"tipPressure": [1, 2, 3]}):
        assert codes(read([{"Dots": dots(**columns)}]).warnings) == ["unread-key"]


def test_a_stream_of_dots_is_cut_into_strokes_without_hover(written):
    stream = dots(dotType=[3, 3, 3]) + dots(dotType=[0, 1, 2]) + dots(dotType=[3, 0, 2])
    ink = read(stream)
    assert [stroke["X"].tolist() for stroke in ink.strokes] == [[5, 6, 7], [6, 7]]
    assert written(ink) == (stream, [])


def test_a_stored_points_fourth_number_is_pressure():
    ink = read({"version": "2.0", "strokes": [{"points": [[1, 2, None, 300], [2, 3, None, 400]]}]})
    assert (ink.strokes[0]["F"].tolist(), ink.strokes[0].t) == ([300, 400], None)


def test_stored_ids_are_s_and_a_start_time_of_their_own(written):
    page, losses = written(read([{"startTime": n, "dotArray": dots()} for n in (T, T, T + 1)]), shape="page")
    assert [(each["id"], each["startTime"]) for each in page["strokes"]] == [(f"s{n}", n) for n in (T, T + 2, T + 1)]
    assert (page["version"], losses) == ("2.0", ["stroke-times"])
    page, _ = written(millimetres([(1, 2)], [(3, 4)]), shape="page")
    assert [(each["id"], each["startTime"]) for each in page["strokes"]] == [("s1", 1), ("s2", 2)]


def test_an_edited_page_has_no_repeated_id(written):
    ink = read({"version": "2.0", "metadata": {}, "strokes": [{"id": "s5", "startTime": 5, "points": [[1, 2]]}]})
    page, _ = written(replace(ink, strokes=ink.strokes * 2))
    assert [each["id"] for each in page["strokes"]] == ["s5", "s6"]


def test_a_logseq_transcript_becomes_lines(written):
    strokes = [{"startTime": n, "blockUuid": name, "points": [[n, 1]]} for n, name in ((7, "b"), (8, "a"))]
    text = f"""book:: 603
page:: 7

- ## Transcribed Content #Display_No_Properties
\t- TODO pack
\t  id:: a
\t  stroke-y-bounds:: 5-6.5
\t\t- DONE tent
\t\t  and pegs
\t\t  id:: b
\t- leave
- ## Raw Stroke Data
\t- ```json
\t  {json.dumps({"chunkIndex": 0, "strokes": strokes})}
\t  ```
\t- no transcript
"""
    ink = inkformats.read(text.encode())
    found = [(node.text, node.stroke_indices) for node in ink.walk() if node.level == "line"]
    assert found == [("pack", [0, 1]), ("tent\nand pegs", [0]), ("leave", [])]
    page, _ = written(ink)
    lines = page["transcript"]["lines"]
    assert [(each["checked"], each["parentId"], each["indentLevel"]) for each in lines] == [
        (False, None, 0),
        (True, "a", 1),
        (None, None, 0),
    ]
    assert (page["version"], lines[0]["yBounds"]) == ("2.0", {"minY": 5, "maxY": 6.5})
    assert [(each["id"], each["lineId"]) for each in page["strokes"]] == [("s7", "b"), ("s8", "a")]


def test_myscript_needs_ink(tmp_path):
    with pytest.raises(InkError) as caught:
        inkformats.write(Ink(), tmp_path / "a.json", "myscript")
    assert (caught.value.code, list(tmp_path.iterdir())) == ("no-ink", [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[1 2]", "a comma or a closing bracket is missing"),
        ("[1,", "it ends too soon"),
        ("[1, ?]", "cannot stand here"),
        ('["NaN",\nNaN]', ":2: the JSON holds the number 'NaN'"),
        (f"[{'9' * 5000}]", "is too large$"),
    ],
    ids=range(5),
)
def test_bad_json_is_described_in_plain_words(text, words):
    with pytest.raises(InkError, match=words):
        inkformats.read(text.encode())
