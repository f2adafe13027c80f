"""Scores the detector on each IAMonDo set and on CROHME's formulas, and times it. Usage: detector.py"""

import statistics
from pathlib import Path

from corpora import corpus, iamondo_pages, in_parallel
from timing import seconds, tiled

import inkformats
from inkformats import evaluation
from inkformats.analysis import decorations


def print_scores(preset: str, sets: list[int]) -> None:
    result = evaluation.evaluate(iamondo_pages(sets), mapping="iamondo", preset=preset, jobs=None)
    print(f"\n{preset}, sets {sets}")
    for table in result.tables()[:4]:
        print(table.title, *(" | ".join(row) for row in (table.headings, *table.rows[:12])), sep="\n  ")


def loses_a_stroke(formula: Path) -> bool:
    return bool(decorations.detect(inkformats.read(formula)))


def print_formulas() -> None:
    print("\nCROHME formulas from which `filter` removes a stroke")
    for folder in (corpus("crohme") / "train", corpus("crohme") / "test2014"):
        lost = in_parallel(loses_a_stroke, [path for path in folder.rglob("*.inkml") if path.stat().st_size])
        print(f"  {folder.name}: {sum(lost)} of {len(lost)}")


def print_times() -> None:
    inks = [ink for ink in map(inkformats.read, iamondo_pages([2])) if 500 <= len(ink.strokes) <= 700]
    times = [1000 * seconds(decorations.detect, ink) for ink in inks]
    median = statistics.median(times)
    print(f"\n{len(inks)} pages of 500 to 700 strokes: median {median:.0f} ms, most {max(times):.0f} ms")
    one, ten = (sum(seconds(decorations.detect, tiled(ink, copies)) for ink in inks[:8]) for copies in (1, 10))
    print(f"ten times the strokes take {ten / one:.1f} times as long")


if __name__ == "__main__":
    for number in range(3):
        print_scores("default", [number])
    print_scores("default", [0, 1, 2])
    print_scores("spec", [0, 1, 2])
    print_formulas()
    print_times()
