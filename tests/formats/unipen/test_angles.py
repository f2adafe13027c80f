import math

import pytest
from support import codes, read_inkml

import inkformats
from inkformats.formats.unipen.angles import as_read_back


def pen(channels, *points):
    declared = "".join(f"<channel name={each}/>" for each in ['"X"', '"Y"', *channels])
    return read_inkml(f"<traceFormat>{declared}</traceFormat><trace>{','.join(f'0 0 {p}' for p in points)}</trace>")


def written(ink, path):
    losses = codes(inkformats.write(ink, path))
    head, _, points = path.read_text().partition(".PEN_DOWN\n")
    names = head.partition(".COORD ")[2].splitlines()[0].split()
    columns = zip(*(map(float, line.split()) for line in points.splitlines()), strict=True)
    return dict(zip(names[2:], map(list, list(columns)[2:]), strict=True)), losses


def test_unipens_angles_become_inkmls_and_come_back(tmp_path):
    ink = inkformats.read(b".COORD X Y THETA PHI RHO\n.PEN_DOWN\n0 0 0 30 0\n1 1 270 90 10\n2 2 0.1 45 359.9\n")
    assert ink.strokes[0].values[:, 2:].tolist() == [[90, 30, 0], [0, 90, 350], [90.1, 45, 0.1]]
    inkformats.write(ink, tmp_path / "a.inkml")
    back = written(inkformats.read(tmp_path / "a.inkml"), tmp_path / "a.unp")
    assert back == ({"THETA": [0, 270, 0.1], "PHI": [30, 90, 45], "RHO": [0, 10, 359.9]}, [])


@pytest.mark.parametrize(
    ("channel", "value", "name", "degrees"),
    [
        ('"OA" units="deg"', 0, "THETA", 270),
        ('"OA" units="rad"', math.pi, "THETA", 90),
        ('"OA" units="deg" orientation="-ve"', 90, "THETA", 180),
        ('"OE" units="rad"', math.pi / 6, "PHI", 30),
        ('"OR"', 90, "RHO", 270),
    ],
)
def test_units_and_directions(tmp_path, channel, value, name, degrees):
    ink = pen([channel], value)
    assert written(ink, tmp_path / "a.unp") == ({name: [pytest.approx(degrees)]}, [])
    ((ours, expected),) = as_read_back(ink.strokes[0]).items()
    assert inkformats.read(tmp_path / "a.unp").strokes[0][ours] == pytest.approx(expected)


def test_a_resolution_is_applied(tmp_path):
    ink = read_inkml(
        '<context><inkSource xml:id="s"><traceFormat><channel name="X"/><channel name="Y"/>'
        '<channel name="OE" units="deg"/></traceFormat><channelProperties>'
        '<channelProperty channel="OE" name="resolution" value="100" units="1/deg"/>'
        "</channelProperties></inkSource></context><trace>0 0 4550</trace>"
    )
    assert written(ink, tmp_path / "a.unp")[0] == {"PHI": [45.5]}


def test_two_tilts_give_the_direction_and_elevation(tmp_path):
    columns, _ = written(pen(['"OTx"', '"OTy"'], "30 0", "0 30", "-45 -45", "0 0"), tmp_path / "a.unp")
    # The third pen lies along a cube's diagonal.
    assert columns == {"THETA": [0, 270, 135, 0], "PHI": pytest.approx([60, 60, 35.26439, 90])}


@pytest.mark.parametrize("channel", ['"OTx" units="deg"', '"OA" units="dev"'])
def test_what_gives_no_angle_is_a_loss(tmp_path, channel):
    assert written(pen([channel], 10), tmp_path / "a.unp") == ({}, ["channels"])


def test_verify_knows_the_conversion(cli, tmp_path):
    inkformats.write(pen(['"OA" units="rad"', '"OE" units="rad"', '"OR"'], "1 0.5 -20", "7 1 30"), tmp_path / "a.inkml")
    cli("convert", tmp_path / "a.inkml", tmp_path / "a.unp", "--verify")
