import random
import struct

import pytest
from support import codes, errors

from inkformats import InkError, read, write


def record(code, *strokes):
    points = [point for stroke in strokes for point in (*stroke, (-1, 0))] + [(-1, -1)]
    body = b"".join(struct.pack("<hh", *point) for point in points)
    return struct.pack("<H4sH", 8 + len(body), code, len(strokes)) + body


# 啊 is B0 A1 in GBK.
POT = record(b"\xa1\xb0\0\0", [(1, 2), (3, 4)], [(5, 6)]) + record(b"\0A\0\0", [(7, 8)]) + record(b"b\0\0\0", [(9, 9)])


def test_each_character_is_a_labelled_page(tmp_path):
    ink = read(POT)
    assert [(page.children[0].text, page.stroke_indices) for page in ink.pages] == [
        ("啊", [0, 1]),
        ("A", [2]),
        ("b", [3]),
    ]
    assert ink.strokes[0].xy.tolist() == [[1, 2], [3, 4]] and ink.strokes[0].t is None
    write(ink, tmp_path / "a.upx")
    assert read(tmp_path / "a.upx") == ink and not errors(tmp_path / "a.upx")


def test_an_unknown_code_is_kept():
    ink = read(record(b"\xff\xff\0\0", [(1, 2)]))
    assert codes(ink.warnings) == ["label-text"] and ink.pages[0].children[0].kept == {"casia": {"code": "ffff0000"}}


def test_damage_names_the_character():
    with pytest.raises(InkError, match="character 3, at byte 52, is cut short"):
        read(POT[:-3])
    with pytest.raises(InkError, match="announces 5 strokes but has 2"):
        read(POT[:6] + b"\5" + POT[7:])


def test_mutations_give_ink_or_an_ink_error():
    chance = random.Random(1)
    for _ in range(1000):
        data = bytearray(POT)
        data[chance.randrange(len(data))] = chance.choice([0, 255, chance.randrange(256)])
        try:
            assert len(read(bytes(data), "casia").strokes) == 4
        except InkError as error:
            assert error.code == "syntax"
