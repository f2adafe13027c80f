"""The review page on a long notebook, as ratios in one run. The pages are IAMonDo's, written as pen JSON.

A page turn on 200 pages is held against one on 2 pages, and should take at most 3 times as long. A save is held against
one `inkformats.write` of the whole notebook as UPX, and should take no longer. Opening has no target; it is shown
because it prepares the first save. With the word `document`, the files are timed alone, with no analysis.
"""

import gc
import json
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median

from corpora import iamondo_pages

import inkformats
from inkformats import LabelSource
from inkformats.analysis.decorations.detection import Detector
from inkformats.analysis.decorations.found import Decoration
from inkformats.analysis.decorations.labels import with_review
from inkformats.converters.review.document import Document
from inkformats.converters.review.workspace import Workspace
from inkformats.model.tree import HUMAN

SHORT, LONG = 2, 200
MM_PER_NCODE_UNIT = 2.371
TURNS, LATER_SAVES, WRITES = 7, 3, 3
DETECTOR = Detector.configured(None, None, None)


def elapsed(work: Callable[[], object]) -> float:
    """By the clock on the wall, since a save waits for the disk."""
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def write_export(path: Path, pages: int) -> None:
    strokes = (
        (page, stroke)
        for page, source in enumerate(iamondo_pages()[:pages], 1)
        for stroke in inkformats.read(source).strokes
    )
    records = (
        {
            "pageInfo": {"section": 3, "owner": 27, "book": 1, "page": page},
            "startTime": (start := 1000 * number),
            "dotArray": [
                {"x": x, "y": y, "f": 500, "timestamp": start + 8 * step}
                for step, (x, y) in enumerate((stroke.xy / MM_PER_NCODE_UNIT).round(2).tolist())
            ],
        }
        for number, (page, stroke) in enumerate(strokes)
    )
    path.write_text(f"[{','.join(map(json.dumps, records))}]")


class ThroughThePage:
    def __init__(self, path: Path):
        self._actions = Workspace(path, DETECTOR, "tester", {}).actions

    def turn(self, page: int) -> float:
        return elapsed(lambda: self._actions["page"]({"file": 0, "page": page}))

    def save(self, page: int) -> float:
        """With a mark, and with the page's words."""
        shown = self._actions["page"]({"file": 0, "page": page})
        place = {"file": 0, "page": page, "version": shown["version"]}
        outline = self._actions["outline"](place | {"marked": []})["outline"]
        outline[0]["checked"] = True
        request = place | {"outline": outline, "labels": [{"kind": "box", "strokes": [shown["strokes"][0]["index"]]}]}
        return elapsed(lambda: self._actions["save"](request))


class FilesAlone:
    def __init__(self, path: Path):
        self._document = Document(path, {}, DETECTOR)
        self._document.current()

    def turn(self, page: int) -> float:
        return elapsed(self._document.current)

    def save(self, page: int) -> float:
        ink, version = self._document.current()
        ink = with_review(
            ink, page, [Decoration("box", ink.pages[page].stroke_indices[:1])], LabelSource("tester", HUMAN)
        )
        return elapsed(lambda: (self._document.save(lambda _: ink, version), self._document.current()))


def report(title: str, one: float, other: float, target: str) -> None:
    print(f"{title:52}{one / other:7.2f}   {target:10} ({one:.4f} s, {other:.4f} s)", flush=True)


def measure(name: str, short: Path, long: Path, whole_write: float) -> None:
    reviewer = FilesAlone if "document" in sys.argv[1:] else ThroughThePage
    few = reviewer(short)
    start = time.perf_counter()
    many = reviewer(long)
    report(f"{name}: opening, against a whole write", time.perf_counter() - start, whole_write, "")
    # The same pages in both, since real pages differ much in size.
    turns = [(many.turn(turn % SHORT), few.turn(turn % SHORT)) for turn in range(TURNS)]
    on_many, on_few = map(median, zip(*turns, strict=True))
    report(f"{name}: page turn, {LONG} pages against {SHORT}", on_many, on_few, "at most 3")
    report(f"{name}: first save, against a whole write", many.save(0), whole_write, "at most 1")
    later = median(many.save(page + 1) for page in range(LATER_SAVES))
    report(f"{name}: later saves, against a whole write", later, whole_write, "at most 1")


def main(folder: Path) -> None:
    whole_write = 0.0
    for pages in (SHORT, LONG):
        write_export(folder / f"export-{pages}.json", pages)
        ink = inkformats.read(folder / f"export-{pages}.json")
        paths = (folder / f"written-{run}" / f"{pages}.upx" for run in range(WRITES))
        whole_write = median(elapsed(partial(inkformats.write, ink, path)) for path in paths)
    print(f"{len(ink.strokes)} strokes and {sum(map(len, ink.strokes))} points on {LONG} pages")
    del ink
    measure("pen JSON", folder / f"export-{SHORT}.json", folder / f"export-{LONG}.json", whole_write)
    measure("UPX", folder / f"written-0/{SHORT}.upx", folder / f"written-0/{LONG}.upx", whole_write)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
