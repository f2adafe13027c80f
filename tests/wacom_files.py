"""Builds synthetic protobuf and RIFF data, and asks Wacom's library about files."""

import json
import random
import struct
import subprocess

import numpy as np
import pytest
from support import REPOSITORY, errors

import inkformats

_ENVIRONMENT = REPOSITORY / ".venv-wacom"


def ask_wacom(task, path):
    if not (_ENVIRONMENT / ".installed").exists():
        pytest.skip("Wacom's library is not installed; `make wacom` does that")
    command = [_ENVIRONMENT / "bin" / "python", REPOSITORY / "tests" / "wacom_oracle.py", task, path]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def assert_splines_match(ink, splines):
    for stroke, theirs in zip(ink.strokes, splines, strict=True):
        np.testing.assert_allclose(stroke.values[:, :2].T, [theirs["x"], theirs["y"]], atol=1e-6)
        widths = stroke["W"] if "W" in stroke else stroke.look().width * 96 / 25.4
        np.testing.assert_allclose(widths, theirs["size"], atol=1e-4)
        assert stroke.look().colour == "#" + bytes(round(255 * part) for part in theirs["rgb"]).hex()


def varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def sized(data):
    return varint(len(data)) + data


def message(**fields):
    """`f3=` is field 3. A list repeats it. An int is a varint, a float has 4 bytes, and a 1-tuple is a double."""
    data = b""
    for name, given in fields.items():
        tag = int(name[1:]) << 3
        for value in given if isinstance(given, list) else [given]:
            if isinstance(value, int):
                data += varint(tag) + varint(value)
            elif isinstance(value, float):
                data += varint(tag | 5) + struct.pack("<f", value)
            elif isinstance(value, tuple):
                data += varint(tag | 1) + struct.pack("<d", *value)
            else:
                data += varint(tag | 2) + sized(value.encode() if isinstance(value, str) else value)
    return data


def zigzags(*numbers):
    return b"".join(varint(2 * number if number >= 0 else -2 * number - 1) for number in numbers)


def floats(*numbers):
    return struct.pack(f"<{len(numbers)}f", *numbers)


def riff(form, *chunks):
    body = b"".join(name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2) for name, data in chunks)
    return b"RIFF" + struct.pack("<I", len(body) + 4) + form + body


def assert_survives_upx(ink, folder):
    assert inkformats.write(ink, folder / "a.upx") == []
    assert inkformats.read(folder / "a.upx") == ink
    assert errors(folder / "a.upx") == []


def assert_mutants_are_refused_or_kept(data, folder, wrap=bytes, rounds=100):
    survivors = 0
    for seed in range(rounds):
        rng, changed = random.Random(seed), bytearray(data)
        for _ in range(rng.randint(1, 3)):
            changed[rng.randrange(len(data))] = rng.choice([0, 1, 127, 255, rng.randrange(256)])
        try:
            ink = inkformats.read(wrap(bytes(changed)))
        except inkformats.InkError as error:
            assert error.file and "\n" not in str(error)
            continue
        survivors += 1
        if not inkformats.write(ink, folder / "a.upx"):
            assert inkformats.read(folder / "a.upx") == ink, seed
    assert 0 < survivors < rounds
