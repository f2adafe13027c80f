"""How long reading Xournal files takes, against a minimal script that gets only their points.

python benchmarks/read_xournal.py [FILE...]    gzipped .xopp or .xoj files; with none, a synthetic notebook
"""

import gzip
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from lxml import etree
from timing import compared

import inkformats

PAGES, STROKES_PER_PAGE, POINTS_PER_STROKE = 20, 400, 30


def minimal(path: Path) -> list[np.ndarray]:
    root = etree.fromstring(gzip.decompress(path.read_bytes()))
    return [np.array(stroke.text.split(), dtype=float).reshape(-1, 2) for stroke in root.iter("stroke")]


def synthetic_notebook() -> bytes:
    rng = np.random.default_rng(0)

    def stroke() -> str:
        points = rng.uniform(50, 500, 2) + rng.normal(size=(POINTS_PER_STROKE, 2)).cumsum(axis=0)
        widths = " ".join(f"{width:.8f}" for width in rng.uniform(0.5, 2, POINTS_PER_STROKE - 1))
        text = " ".join(f"{value:.8f}" for value in points.ravel())
        return f'<stroke tool="pen" color="#000000ff" width="1.41 {widths}">{text}</stroke>\n'

    layers = ("".join(stroke() for _ in range(STROKES_PER_PAGE)) for _ in range(PAGES))
    pages = "".join(f'<page width="595" height="842"><layer>{layer}</layer></page>' for layer in layers)
    return gzip.compress(f"<xournal>{pages}</xournal>".encode())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        if not (paths := [Path(name) for name in sys.argv[1:]]):
            paths = [Path(folder, "synthetic.xopp")]
            paths[0].write_bytes(synthetic_notebook())
        for path in paths:
            compared(f"{path.name}: read / minimal script", partial(inkformats.read, path), partial(minimal, path))


if __name__ == "__main__":
    main()
