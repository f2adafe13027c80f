import io
import json
from dataclasses import replace

import pytest
from lettered_ink import guess, lettered
from support import codes, errors

import inkformats
from inkformats.model import Node
from inkformats.model.tree import whole_strokes

OWN = {"id": "line2", "text": "mine", "indentLevel": 0, "parentId": None, "checked": True, "yBounds": None}


def stored(ink, **options):
    losses = inkformats.write(ink, file := io.BytesIO(), "json", **options)
    assert errors(file.getvalue()) == []
    return json.loads(file.getvalue()), codes(losses)


def recognised(line_id=None, **top):
    """A stored page of two strokes, each with a machine's line."""
    strokes = [{"id": f"s{y}", "startTime": y, "points": [[1, y], [5, y + 2]]} for y in (10, 20)]
    strokes[0] |= {"lineId": line_id} if line_id else {}
    ink = inkformats.read(json.dumps({"pageInfo": {"book": 1, "page": 2}, **top, "strokes": strokes}).encode())
    lines = [Node("line", (guess(text),), spans=whole_strokes([at])) for at, text in enumerate(["upper", "lower"])]
    return replace(ink, nodes=(replace(page := ink.nodes[0], children=(*page.children, *lines)),))


def test_lines_have_their_strokes_bounds_and_nesting():
    page, lost = stored(lettered("- shop", "  - pens"), shape="page")
    outer, inner = page["transcript"]["lines"]
    assert [(each["text"], each["indentLevel"], each["parentId"], each["checked"]) for each in (outer, inner)] == [
        ("- shop", 0, None, None),
        ("- pens", 1, outer["id"], None),
    ]
    assert inner["yBounds"] == pytest.approx({"minY": 25 / 2.371, "maxY": 28 / 2.371}, abs=0.01)
    assert [stroke["lineId"] for stroke in page["strokes"]] == [outer["id"]] * 2 + [inner["id"]] * 2
    assert {"labels", "alternates", "scores", "label-sources"} <= set(lost)


@pytest.mark.parametrize(("line_id", "bounds"), [("line2", None), (None, {"minY": 9, "maxY": 13})])
def test_a_line_that_the_page_has_is_never_replaced_or_repeated(line_id, bounds):
    own = OWN | {"yBounds": bounds}
    page, lost = stored(recognised(line_id, version="2.0", transcript={"lastTranscribed": "then", "lines": [own]}))
    first, new = page["transcript"]["lines"]
    assert first == own and new["text"] == "lower" and new["id"] != "line2" and "labels" in lost
    assert [stroke.get("lineId") for stroke in page["strokes"]] == [line_id, new["id"]]
    assert page["transcript"]["lastTranscribed"] == "then"


def test_a_line_whose_text_was_emptied_keeps_its_strokes():
    page, _ = stored(recognised("line2", version="2.0", transcript={"lines": [OWN | {"text": ""}]}))
    assert [line["text"] for line in page["transcript"]["lines"]] == ["", "lower"]
    assert page["strokes"][0]["lineId"] == "line2"


def test_an_old_page_that_gains_a_transcript_becomes_version_2():
    page, _ = stored(recognised(version="1.0"))
    assert page["version"] == "2.0" and page["metadata"]["totalStrokes"] == 2
    assert page["transcript"]["lastTranscribed"] is None and len(page["transcript"]["lines"]) == 2
