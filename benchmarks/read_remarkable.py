"""Reading reMarkable pages, against a minimal script that gives an array of points for each stroke.

python benchmarks/read_remarkable.py
"""

import io
import struct
from functools import partial

import numpy as np
import rmscene
from rmscene import CrdtId, scene_items
from rmscene.crdt_sequence import CrdtSequenceItem
from timing import compared

import inkformats

HEADER = b"reMarkable .lines file, version=5".ljust(43)
POINTS_PER_STROKE = 50


def synthetic_strokes(count: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(1, 200, (count, POINTS_PER_STROKE, 6)).astype("<f4")


def version_5(count: int) -> bytes:
    head = struct.pack("<IIIfII", 17, 0, 0, 2.0, 0, POINTS_PER_STROKE)
    return HEADER + struct.pack("<II", 1, count) + b"".join(head + each.tobytes() for each in synthetic_strokes(count))


def version_6(count: int) -> bytes:
    blocks, layer, left = list(rmscene.simple_text_document("a")), CrdtId(0, 11), CrdtId(0, 0)
    for number, stroke in enumerate(synthetic_strokes(count).tolist(), 100):
        points = [scene_items.Point(x, y, *map(int, rest)) for x, y, *rest in stroke]
        line = scene_items.Line(scene_items.PenColor.BLACK, scene_items.Pen.FINELINER_2, points, 2.0, 0.0)
        item = CrdtSequenceItem(CrdtId(1, number), left, CrdtId(0, 0), 0, line)
        blocks.append(rmscene.SceneLineItemBlock(layer, item))
        left = item.item_id
    output = io.BytesIO()
    rmscene.write_blocks(output, blocks)
    return output.getvalue()


def minimal_5(data: bytes) -> list[np.ndarray]:
    strokes, offset = [], len(HEADER) + 4
    for _ in range(struct.unpack_from("<I", data, len(HEADER))[0]):
        (count,) = struct.unpack_from("<I", data, offset)
        offset += 4
        for _ in range(count):
            points = struct.unpack_from("<IIIfII", data, offset)[-1]
            strokes.append(np.frombuffer(data, "<f4", points * 6, offset + 24).reshape(-1, 6).astype(float))
            offset += 24 + points * 24
    return strokes


def minimal_6(data: bytes) -> list[np.ndarray]:
    lines = (item for item in rmscene.read_tree(io.BytesIO(data)).walk() if isinstance(item, scene_items.Line))
    return [np.array([(point.x, point.y) for point in line.points]) for line in lines]


def main() -> None:
    for version, build, minimal in ((5, version_5, minimal_5), (6, version_6, minimal_6)):
        for count in (500, 5000):
            data = build(count)
            assert len(inkformats.read(data).strokes) == len(minimal(data)) == count
            title = f"Version {version}, {count} strokes: read / minimal script"
            compared(title, partial(inkformats.read, data), partial(minimal, data), rounds=25 if version == 5 else 3)


if __name__ == "__main__":
    main()
