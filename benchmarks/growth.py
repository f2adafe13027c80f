"""How each analysis grows on dense pages: 6,000 strokes against 600, as ratios of time and of peak memory.

The pages are synthetic. A ratio of 10 is growth in proportion, and 100 is quadratic. Words on the command line choose
among the pages and analyses, as in `python benchmarks/growth.py hatching layout`.
"""

import sys
import tracemalloc
from collections.abc import Callable
from contextlib import suppress

import numpy as np
from timing import seconds

from inkformats import Ink, InkError
from inkformats.analysis import cleanup, decorations, layout
from inkformats.datasets.synthesis import with_synthetic_marks
from inkformats.drawing.compose import compose
from inkformats.drawing.png import to_png
from inkformats.recognition import kanji, symbols
from inkformats.synthetic.lettering import write_word

FEW, MANY = 600, 6000
PICTURE_WIDTH = 200
Random = np.random.Generator
ALONG = np.linspace(0, 1, 12)[:, None]
TURN = np.linspace(0, 2 * np.pi, 40)


def line(start: np.ndarray, step: tuple[float, float], rng: Random) -> np.ndarray:
    return start + ALONG * step + rng.normal(0, 0.05, (len(ALONG), 2))


def zigzag(start: np.ndarray, rng: Random) -> np.ndarray:
    return start + np.column_stack([np.arange(14) * 0.6, np.arange(14) % 2 * 12]) + rng.normal(0, 0.2, (14, 2))


def crossing(number: int, rng: Random) -> np.ndarray:
    return line(rng.uniform(0, (40, 3)), (0, 40), rng) if number % 2 else line(rng.uniform(0, (3, 40)), (40, 0), rng)


def circle(rng: Random) -> np.ndarray:
    return np.column_stack([np.cos(TURN), np.sin(TURN)]) * rng.uniform(3, 12) + rng.normal(0, 0.5, 2)


# Each draws the stroke of a given number, in millimetres. All but the last two keep to one area, so they get denser.
PAGES: dict[str, Callable[[int, Random], np.ndarray]] = {
    "identical": lambda n, rng: np.array([(0, 0), (0, 6), (4, 6), (4, 3.0)]),
    "letters": lambda n, rng: write_word("abcdeghmnosuvwz"[n % 15], *rng.normal(0, 0.5, 2), 3, rng)[0],
    "dots": lambda n, rng: rng.normal(0, 1, (1, 2)),
    "specks": lambda n, rng: rng.normal(0, 2, 2) + rng.normal(0, 0.05, (3, 2)),
    "circles": lambda n, rng: circle(rng),
    "lines": lambda n, rng: line(rng.normal(0, 0.3, 2), (30, 0), rng),
    "hatching": lambda n, rng: line(rng.uniform(0, (40, 5)), (20, 30), rng),
    "cross-hatching": crossing,
    "zigzags": lambda n, rng: zigzag(rng.uniform(0, 30, 2), rng),
    "hatched-band": lambda n, rng: line(np.array([n * 0.4, 0]), (6, 10), rng),
    "zigzag-band": lambda n, rng: zigzag(np.array([n * 2.0, 0]), rng),
}
# These are too thin to be piles. Every stroke is analysed, which is slow under tracemalloc, so they only run alone.
THIN = ("specks", "hatched-band", "zigzag-band")


def page(kind: str, count: int, amid_writing: bool) -> Ink:
    rng = np.random.default_rng(0)
    dense = [PAGES[kind](number, rng) for number in range(count)]
    if not amid_writing:
        return Ink.from_arrays(dense, "mm")
    places = [(x, y) for y in range(-40, 60, 20) for x in range(-60, 60, 30)]
    writing = [stroke for x, y in places for stroke in write_word("minute", x, y, 3, rng)]
    return Ink.from_arrays(writing[: len(writing) // 2] + dense + writing[len(writing) // 2 :], "mm")


def analyses() -> dict[str, Callable[[Ink], object]]:
    recognizer, database = symbols.Recognizer.load(), kanji.Database.load()

    def as_kanji(ink: Ink) -> None:
        # It refuses so many strokes. What is measured is the way to that refusal.
        with suppress(InkError):
            database.annotate(ink)

    return {
        "annotate": decorations.annotate,
        "annotate-spec": lambda ink: decorations.annotate(ink, "spec"),
        "filter": lambda ink: decorations.remove(ink, decorations.detect(ink)),
        "filter-spec": lambda ink: decorations.remove(ink, decorations.detect(ink, "spec")),
        "layout": layout.analyze,
        "clean": cleanup.clean,
        "recognize": lambda ink: symbols.annotate(ink, recognizer),
        "kanji": as_kanji,
        "synth": lambda ink: with_synthetic_marks(ink, 0, 4, 4),
        "render": lambda ink: to_png(compose(ink, PICTURE_WIDTH)),
    }


def peak_bytes(work: Callable[[Ink], object], ink: Ink) -> int:
    """What Python and numpy allocate. Pillow's canvas, which does not grow with the strokes, is not counted."""
    tracemalloc.start()
    work(ink)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main(words: list[str]) -> None:
    works = analyses()
    if unknown := set(words) - works.keys() - PAGES.keys():
        sys.exit(f"unknown name {min(unknown)}; use {', '.join([*PAGES, *works])}")
    print(f"{'page':30}{'analysis':15}{'time':>6}{'memory':>8}   at {MANY} strokes")
    for kind in [kind for kind in PAGES if kind in words] or PAGES:
        for amid_writing in (False,) if kind in THIN else (False, True):
            inks = [page(kind, count, amid_writing) for count in (FEW, MANY)]
            title = f"{kind} amid writing" if amid_writing else kind
            for name in [name for name in works if name in words] or works:
                few_bytes, many_bytes = (peak_bytes(works[name], ink) for ink in inks)
                few, many = (seconds(works[name], ink, repeats=1) for ink in inks)
                ratios = f"{many / few:6.1f}{many_bytes / few_bytes:8.1f}"
                print(f"{title:30}{name:15}{ratios}   {many:.2f} s, {many_bytes / 2**20:.0f} MiB", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
