import contextlib
import gzip
import io
import random
import struct
from base64 import b64encode

import pytest
from isf_files import ELL, bits, block, item, number, signed, stream, stroke
from office_files import points
from PIL import Image
from support import errors

import inkformats
from inkformats import InkError

GUID = bytes(range(16))
DOT = stroke([100], [200])
# Two brushes; pressure, time, tilt, two buttons and a listed property; a range for pressure.
FULL = stream(
    item(1, GUID),
    item(
        2,
        block(b"\x44", number(0x0080FF), b"\x45\x23\x1b\x02\x39\x8b\x00"),
        block(b"\x45\x50\x46\x64\x47\x01\x48\x04\x50\x80\x01\x57\x09\0\0\0"),
    ),
    item(5, bytes([56, 54, 59, 6, 2, 83, 85, 11, 100])),
    item(25, item(56, signed(0), signed(255)), item(50, signed(0), signed(9), b"\x02", struct.pack("<f", 1000))),
    stroke([1, 2], [3, 4], [10, 20], [500, 508], [-450, 0], more=bits("01 10") + b"\x02\0hi"),
    b"\x09\x01",
    stroke([1], [3], [10], [600], [0], more=bits("00")),
)


def gif(comment=b""):
    file = io.BytesIO()
    Image.new("P", (3, 3)).save(file, "GIF", comment=comment)
    return file.getvalue()


LONG = stream(item(29, bytes(600)), ELL[2:])


@pytest.mark.parametrize(
    "data",
    [
        ELL + b"left over",
        gzip.compress(ELL, mtime=0),
        b64encode(ELL),
        b"base64:" + b64encode(ELL) + b"\0",
        b64encode(ELL).decode().encode("utf-16"),
        gif(LONG),
        b"base64:" + b64encode(gif(LONG)),
    ],
    ids=range(7),
)
def test_every_wrapping_is_found_by_content(data):
    ink = inkformats.read(data)
    assert (ink.format, points(ink)) == ("isf", [[[10, 10], [10, 20], [30, 20]]])


@pytest.mark.parametrize(
    ("packed", "expected"),
    [
        # The second differences 5, -1 and 0.
        (b"\x80" + bits("1110 0010  10 1  0"), [5, 9, 13]),
        (b"\x87" + bits("10 0001000  10 0000001  0"), [5, 9, 13]),
        (b"\x22" + signed(5) + signed(-1) + bits("11"), [5, 9, 12]),
        (b"\x03" + bits("011 100 111"), [3, -4, -1]),
        (b"\x00" + struct.pack(">3i", 70000, -1, 0), [70000, -1, 0]),
    ],
)
def test_packings(packed, expected):
    (read,) = inkformats.read(stream(item(10, b"\x03", packed, packed))).strokes
    assert read["X"].tolist() == read["Y"].tolist() == expected


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        (b"\x10" + struct.pack("<6f", 1, 2, 3, 4, 500, 600), [12, 16]),
        (b"\x11" + struct.pack("<f", 2), [2, 4]),
        (b"\x12" + struct.pack("<2f", 2, 3), [2, 6]),
        (b"\x13" + number(9000), [-2, 1]),
        (b"\x14" + struct.pack("<2f", 100, 300), [2, 5]),
        (b"\x15" + struct.pack("<4f", 2, 3, 100, 300), [3, 9]),
        (item(15, b"\x11", struct.pack("<f", 2), b"\x11", struct.pack("<f", 3)) + b"\x17\x01", [3, 6]),
        (item(15, b"\x11", struct.pack("<f", 2)) + item(31, b"\x11", struct.pack("<d", 2.5)), [2.5, 5]),
    ],
)
def test_transforms(transform, expected):
    ink = inkformats.read(stream(transform, DOT))
    assert points(ink) == [[expected]] and ink.strokes[0].values.tolist() == [[100, 200]]


def test_brushes_channels_and_properties_are_kept_and_survive_upx(tmp_path):
    ink = inkformats.read(FULL)
    pen, marker = ink.strokes
    assert (pen.look().colour, pen.look().width, pen.is_highlighter) == ("#ff8000", 0.35278, False)
    look = marker.look()
    assert (look.width, look.height, look.tip, look.swell, look.is_highlighter) == (0.8, 1, "rectangle", None, True)
    assert look.opacity == pytest.approx(127 / 255)
    assert (pen["F"].tolist(), pen.context.channel("F").maximum, pen.t.tolist()) == ([10, 20], 255, [500, 508])
    assert (pen["OTx"][0], pen["B1"].tolist(), pen["B2"].tolist()) == (-450, [1, 0], [0, 1])
    assert pen.kept == {"isf": {"properties": [["03020100-0504-0706-0809-0a0b0c0d0e0f", "AGhp"]]}}
    inkformats.write(ink, tmp_path / "a.upx")
    assert inkformats.read(tmp_path / "a.upx") == ink and errors(tmp_path / "a.upx") == []


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (ELL[:-1], "at byte 2: it is cut short"),
        (stream(item(10, number(2**40), b"\x80\0")), "too short for"),
        (stream(item(10, b"\x01\x88\0\x88\0")), "unknown way"),
        (stream(item(3), b"\x09\x05", DOT), "entry 6 of a table"),
        (gif(b"A holiday"), "only a picture"),
        (b"base64:AB?D", "base64 text"),
    ],
)
def test_faults_are_named(data, message):
    with pytest.raises(InkError, match=message):
        inkformats.read(data, format="isf")


def test_other_files_in_a_folder_are_passed_over(tmp_path, cli):
    files = {"ink.gif": gif(ELL), "ink.bin": ELL, "cat.gif": gif(), "film.mp4": b"\0\0\0\x18ftypmp42" + bytes(40)}
    files |= {"note.txt": b"ABCDEFGHIJKLMNOP", "a.vml": b'<xml xmlns:v="urn:schemas-microsoft-com:vml"/>'}
    (tmp_path / "in").mkdir()
    for index, (name, data) in enumerate(files.items()):
        (tmp_path / "in" / f"{index}{name}").write_bytes(data)
    cli("convert", tmp_path / "in", tmp_path / "out", "--to", "inkml")
    assert sorted(each.name[:4] for each in (tmp_path / "out").glob("*.inkml")) == ["0ink", "1ink"]


@pytest.mark.parametrize("data", [FULL, gif(FULL), stream(item(10, b"\x03", 2 * (b"\x80" + bits("11100010 101 0"))))])
def test_mutations_give_ink_or_a_clear_error(data):
    generator, refused = random.Random(1), 0
    for _ in range(800):
        mutant = bytearray(data)
        for _ in range(generator.randint(1, 3)):
            mutant[generator.randrange(len(mutant))] = generator.choice([0, 255, generator.randrange(256)])
        refused += 1
        with contextlib.suppress(InkError):
            [each.look() for each in inkformats.read(bytes(mutant), format="isf").strokes]
            refused -= 1
    assert 0 < refused < 800
