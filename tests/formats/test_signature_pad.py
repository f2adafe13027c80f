import json

import pytest

import inkformats
from inkformats import InkError

POINTS = [{"x": 1, "y": 2, "time": 1600000000000}, {"x": 3, "y": 4, "time": 1600000000016}]


def read(*groups):
    return inkformats.read(json.dumps(groups).encode())


@pytest.mark.parametrize(
    "group",
    [
        {"penColor": "rgb(0, 0, 255)", "points": POINTS},
        {"color": "blue", "points": POINTS},
        [each | {"color": "#00f"} for each in POINTS],
    ],
)
def test_each_version_is_read_and_survives_upx(group, tmp_path):
    ink = read(group)
    (stroke,) = ink.strokes
    assert (ink.format, stroke.xy.tolist(), "F" in stroke) == ("signature-pad", [[1, 2], [3, 4]], False)
    assert (stroke.t.tolist(), stroke.look().colour) == ([1600000000000, 1600000000016], "#0000ff")
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink


def test_widths_dots_and_erasers():
    line, dot, eraser = read(
        {"minWidth": 1, "maxWidth": 4, "dotSize": 3, "points": [each | {"pressure": 0.5} for each in POINTS]},
        {"dotSize": 3, "points": POINTS[:1]},
        {"compositeOperation": "destination-out", "points": POINTS},
    ).strokes
    assert (line.look().width, line["F"].tolist(), dot.look().width) == (5, [0.5, 0.5], 6)
    assert (line.is_eraser, eraser.is_eraser) == (False, True)


def test_pen_json_is_not_taken_for_it():
    assert read({"points": POINTS, "dotArray": [{"x": 1, "y": 2}]}).format == "json"


def test_a_fault_is_named():
    with pytest.raises(InkError, match=r"\$\[1\].points\[0\].y must be a number, but is missing"):
        read({"points": POINTS}, {"points": [{"x": 1}]})
