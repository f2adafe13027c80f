"""Scores and times the layout analysis on IAMonDo. Usage: layout.py [SET...]; the default is sets 0 to 2."""

import sys

from corpora import iamondo_pages
from timing import seconds, tiled

import inkformats
from inkformats.analysis import layout
from inkformats.evaluation.levels import GroupedPage, Loader, summarise
from inkformats.evaluation.mapping import IAMONDO
from inkformats.evaluation.pairs import Pair
from inkformats.files.inputs import InMemory

LEVELS = ("word", "line")


def scored(number: int) -> tuple[list[GroupedPage], list[GroupedPage]]:
    """A set's pages, laid out from their text strokes and from all."""
    text: list[GroupedPage] = []
    whole: list[GroupedPage] = []
    for path in iamondo_pages([number]):
        pair = Pair(path.name, InMemory(inkformats.read(path), path))
        text += Loader(LEVELS, IAMONDO, text_only=True).pages_of(pair)
        whole += Loader(LEVELS, IAMONDO).pages_of(pair)
    return text, whole


def report(title: str, text_pages: list[GroupedPage], whole_pages: list[GroupedPage]) -> None:
    scores = [
        summarise(pages, LEVELS)["levels"][level]["f1"]["value"]
        for pages in (text_pages, whole_pages)
        for level in LEVELS
    ]
    right = summarise(whole_pages, LEVELS)["writing_or_not"]["value"]
    print(title, *(f"{score:.3f}" for score in scores), f"{right:.1%}", sep=" | ", flush=True)


if __name__ == "__main__":
    numbers = list(map(int, sys.argv[1:] or range(3)))
    print("Set | Words, text strokes | Lines, text strokes | Words, whole pages | Lines, whole pages | Writing or not")
    all_text: list[GroupedPage] = []
    all_whole: list[GroupedPage] = []
    for number in numbers:
        text, whole = scored(number)
        report(str(number), text, whole)
        all_text += text
        all_whole += whole
    report("All", all_text, all_whole)
    inks = list(map(inkformats.read, iamondo_pages(numbers[-1:])[:6]))
    one, ten = (sum(seconds(layout.analyze, tiled(ink, copies), repeats=2) for ink in inks) for copies in (1, 10))
    print(
        f"{1000 * one / sum(len(ink.strokes) for ink in inks):.2f} ms a stroke; ten times the strokes take "
        f"{ten / one:.1f} times as long"
    )
