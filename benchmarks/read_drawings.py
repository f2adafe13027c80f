"""Reading ndjson against a minimal script, and the peak memory of taking 100,000 drawings to Parquet.

    python benchmarks/read_drawings.py FILE.ndjson... [--drawings 100000]

The files' lines are repeated to make up the number. Use raw Quick, Draw! files: their drawings are the largest.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from timing import compared

import inkformats

TIMED_DRAWINGS = 5000


def repeat(lines: list[bytes], count: int, path: Path) -> Path:
    with open(path, "wb") as file:
        file.writelines(line + b"\n" for line in islice(cycle(lines), count))
    return path


def minimal(path: Path) -> object:
    with open(path, "rb") as file:
        records = map(json.loads, file)
        return [(each.get("word"), [np.array(stroke, float).T for stroke in each["drawing"]]) for each in records]


def show_peak(*arguments: object) -> None:
    start = time.perf_counter()
    command = [Path(sys.executable).with_name("inkformats"), *arguments]
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{arguments[0]} failed")
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    print(f"{arguments[0]}: peak of {megabytes:.0f} MB, {time.perf_counter() - start:.0f} s", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--drawings", type=int, default=100_000)
    options = parser.parse_args()
    lines = [line for path in options.files for line in path.read_bytes().splitlines() if line.strip()]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # Memory comes first, because a child's peak starts from its parent's size.
        big = repeat(lines, options.drawings, folder / "big.ndjson")
        print(f"{options.drawings} drawings, {big.stat().st_size / 1e6:.0f} MB", flush=True)
        show_peak("convert", big, folder / "big.parquet")
        show_peak("export", big, folder / "shards")
        small = repeat(lines, TIMED_DRAWINGS, folder / "small.ndjson")
        compared("read / a minimal script", lambda: inkformats.read(small), lambda: minimal(small))


if __name__ == "__main__":
    main()
