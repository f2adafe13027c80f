"""Where the public corpora are, and their published labels. docs/corpora.md says how to get them."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from inkformats import Ink
from inkformats.workers import map_in_order

Item = TypeVar("Item")
Result = TypeVar("Result")
CORPORA = Path(os.environ.get("INK_CORPORA", "~/.cache/ink-corpora")).expanduser()
DATA = Path(os.environ.get("INK_DATA", Path(__file__).parents[2] / "shared" / "data"))


def corpus(name: str) -> Path:
    if not (CORPORA / name).exists():
        sys.exit(f"{CORPORA / name} is absent; set INK_CORPORA to the folder of the corpora (see docs/corpora.md)")
    return CORPORA / name


def formulas(every: int) -> list[Path]:
    return [path for path in sorted(corpus("crohme").rglob("*.inkml"))[::every] if path.stat().st_size]


def iamondo_pages(sets: Iterable[int] = (0, 1, 2)) -> list[Path]:
    folder = corpus("iamondo")
    return [folder / name for number in sets for name in (folder / f"{number}.set").read_text().split()]


def in_parallel(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    return map_in_order(work, items, jobs=None)


def iamondo_classes(ink: Ink) -> list[str]:
    """Each stroke's class: underline, enclosure, text or other."""

    def strokes(level: str, texts: tuple[str, ...] = ()) -> set[int]:
        nodes = (node for node in ink.walk() if node.level == level and (not texts or node.text in texts))
        return {index for node in nodes for index in node.stroke_indices}

    classes = {
        "underline": strokes("Marking_Underline") | strokes("Structure", ("underline",)),
        "enclosure": strokes("Marking_Encircling") | strokes("Structure", ("box", "circle")),
        "text": strokes("Word") - strokes("Correction"),
    }
    return [next((name for name, members in classes.items() if i in members), "other") for i in range(len(ink.strokes))]
