"""Scores both presets on IAMonDo, and times the default. Usage: detector.py [SET...]; the default is set 2."""

import statistics
import sys

from corpora import iamondo_pages
from timing import seconds, tiled

import inkformats
from inkformats import evaluation
from inkformats.analysis import decorations

if __name__ == "__main__":
    paths = iamondo_pages(map(int, sys.argv[1:] or [2]))
    for preset in ("spec", "default"):
        print(f"\n{preset}, {len(paths)} pages")
        for table in evaluation.evaluate(paths, mapping="iamondo", preset=preset, jobs=None).tables()[:3]:
            print(table.title, *(" | ".join(row) for row in (table.headings, *table.rows)), sep="\n  ")
    inks = [ink for ink in map(inkformats.read, paths) if 500 <= len(ink.strokes) <= 700]
    times = [1000 * seconds(decorations.detect, ink) for ink in inks]
    print(
        f"\n{len(inks)} pages of 500 to 700 strokes: median {statistics.median(times):.0f} ms, most {max(times):.0f} ms"
    )
    one, ten = (sum(seconds(decorations.detect, tiled(ink, copies)) for ink in inks[:8]) for copies in (1, 10))
    print(f"ten times the strokes take {ten / one:.1f} times as long")
