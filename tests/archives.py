"""Archives built to their specifications."""

import io
import struct
import zipfile


def zipped(members):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return output.getvalue()


def neo_stroke(*dots):
    points = b"".join(struct.pack("<fffB", x, y, 0.5, 7) for x, y in dots)
    return struct.pack("<BIBIq", 0, 0xFF102030, 1, len(dots), 1000) + points + b"\x01\x00"


NEO_MEMO = struct.pack("<Bq60sBi30si", 1, 5, b"a.m4a", 0, 609, b"", 1)


def neo_page(*records):
    return (
        struct.pack("<3siiiffqqBI", b"neo", 3, 609, 2, 88.0, 114.0, 0, 0, 0, len(records))
        + b"".join(records)
        + bytes(4)
    )
