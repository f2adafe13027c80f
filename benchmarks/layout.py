"""Scores and times the layout analysis on IAMonDo. Usage: layout.py [SET...]; the default is set 2."""

import sys

from corpora import iamondo_pages
from timing import seconds, tiled

import inkformats
from inkformats import evaluation
from inkformats.analysis import layout

if __name__ == "__main__":
    paths = iamondo_pages(map(int, sys.argv[1:] or [2]))
    for title, text_only in (("text strokes", True), ("whole pages", False)):
        table = evaluation.evaluate(
            paths, mapping="iamondo", levels=("word", "line"), text_only=text_only, jobs=None
        ).tables()[0]
        print(title, *(" | ".join(row) for row in (table.headings, *table.rows)), sep="\n  ")
    inks = list(map(inkformats.read, paths[:6]))
    one, ten = (sum(seconds(layout.analyze, tiled(ink, copies), repeats=2) for ink in inks) for copies in (1, 10))
    print(
        f"{1000 * one / sum(len(ink.strokes) for ink in inks):.2f} ms a stroke; ten times the strokes take "
        f"{ten / one:.1f} times as long"
    )
