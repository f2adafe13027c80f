"""Reference characters, and the search through them."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InkError, Loss, brief
from ...files.samples import inks_in
from ...files.writing import write
from ...formats.kanjidic import read_lexicon
from ...geometry.sheet import Sheet
from ...model import Alternate, Ink, Label, LabelSource, Node, Stroke
from ...model.editing import add_to_pages, just
from ...model.readings import MADE_BY, RECOGNITION, without_unsettled
from ...model.tree import MACHINE, whole_strokes
from ...version import __version__
from .characters import Character, characters_in, spelled_out, to_node
from .feedback import Feedback, judge
from .first_pass import FirstPass
from .matchers import MATCHERS, Strokes
from .matching import SCORE_DECIMALS, Match, aligned, match, stroke_matrices
from .sample import sample_characters
from .shapes import boxed, traced

PathLike = str | os.PathLike[str]
SOURCE_NAME = "inkformats kanji"
MOST_STROKES = 100
# How many go from the first pass to alignment, and from there to the stroke matcher.
_ALIGNED, _MATCHED = 24, 10
# Matched beyond those asked for, since two candidates may be the same character.
_SPARE_MATCHES = 2
# At least this many are aligned for each alternate asked for.
_ALIGNED_PER_ALTERNATE = 2
# Added to a distance, for the weight that a candidate lacks because it is unfinished.
_DOUBT_WEIGHT = 0.2


class Database:
    """Reference characters to recognise and check ink against. Most callers use `Database.load`.

    It takes Characters, and raises InkError if there are none. `"東" in database` tells whether it has one, and
    `database["東"]` returns it or raises InkError.

    >>> database = Database.load()
    >>> len(database["東"].ink.strokes)
    8
    """

    def __init__(self, characters: Iterable[Character]):
        self.characters = list(characters)
        if not self.characters:
            raise InkError("a database needs at least one character", "no-ink")
        self._traced = [traced(each.ink) for each in self.characters]
        self._first_pass = FirstPass([points for points, _ in self._traced])
        self._references: dict[tuple[int, int], Strokes] = {}

    @classmethod
    def load(cls, path: PathLike | Iterable[PathLike] | None = None, kanjidic: PathLike | None = None) -> "Database":
        """Read reference characters from `path`.

        It is UPX, KanjiVG or other labelled ink, as a file, a folder or a list of these. With no path, the synthetic
        sample is used. `kanjidic` is a KANJIDIC2 file of readings and meanings.

        Returns a Database. Raises InkError if a file cannot be read or no character is labelled.
        """
        characters = (
            list(sample_characters())
            if path is None
            else [each for ink in inks_in(path) for each in characters_in(ink)]
        )
        if not characters:
            raise InkError(
                "it holds no labelled characters",
                "no-ink",
                os.fsdecode(path) if isinstance(path, str | os.PathLike) else None,
            )
        lexicon = read_lexicon(kanjidic) if kanjidic else {}
        return cls(replace(each, lexicon=lexicon.get(each.text, each.lexicon)) for each in characters)

    def __len__(self) -> int:
        return len(self.characters)

    def __repr__(self) -> str:
        return f"<Database of {len(self)} characters>"

    def __contains__(self, text: str) -> bool:
        return any(each.text == spelled_out(text) for each in self.characters)

    def __getitem__(self, text: str) -> Character:
        return self.characters[self._numbers(text)[0]]

    def _numbers(self, text: str) -> list[int]:
        wanted = spelled_out(text)
        if not (numbers := [number for number, each in enumerate(self.characters) if each.text == wanted]):
            raise InkError(
                f"the database has no {brief(wanted)} among its {len(self)} characters; `kanji import` "
                "builds a larger one"
            )
        return numbers

    @property
    def source(self) -> LabelSource:
        """Returns the LabelSource that `annotate` puts on its labels."""
        return LabelSource(SOURCE_NAME, MACHINE, __version__, {"characters": len(self)})

    def to_ink(self) -> Ink:
        """Returns one Ink with each character on a page of its own, labelled with its radicals and strokes."""
        strokes: list[Stroke] = []
        pages = []
        for each in self.characters:
            places = {number: len(strokes) + number for number in range(len(each.ink.strokes))}
            pages.append(Node("page", children=(to_node(each, places, Label.of(each.text)),)))
            strokes += (replace(stroke, id=None) for stroke in each.ink.strokes)
        credit = "; ".join(dict.fromkeys(filter(None, (each.ink.dataset.get("source") for each in self.characters))))
        return Ink(
            tuple(strokes),
            tuple(pages),
            dataset={"source": credit} if credit else {},
            levels=("page", "character", "radical", "stroke"),
        )

    def save(self, path: PathLike) -> list[Loss]:
        """Write the database to `path` as UPX, with its InkML beside it.

        Returns a list of what could not be written. Raises InkError if the files cannot be written.
        """
        return write(self.to_ink(), Path(path), "upx")

    def recognize(
        self, ink: Ink, most: int = 10, *, unfinished: bool | None = None, matcher: str = "combined"
    ) -> list[Alternate]:
        """Rank the characters that the ink, taken as one character, may be.

        `unfinished` says whether more strokes may follow; None allows for both. `matcher` is "combined", "straight",
        "curved", "dtw" or "dtw-time".

        Returns up to `most` Alternates, best first, and none for empty ink. Raises InkError for an unknown matcher or
        more than 100 strokes.

        >>> Database.load().recognize(inkformats.read("samples/east.inkml"))[0].text
        '東'
        """
        return [
            Alternate(each.text, round(found.confidence, SCORE_DECIMALS))
            for each, found in self._ranked(ink, most, unfinished, matcher)
        ]

    def annotate(self, ink: Ink, most: int = 10, *, unfinished: bool | None = None, matcher: str = "combined") -> Ink:
        """Recognise each page as one character. The arguments and errors are those of `recognize`.

        Returns the ink with a `character` node on each page that has ink. The node has ranked alternates, and the
        radicals and strokes of the best.
        """
        ink = replace(ink, nodes=without_unsettled(ink.nodes, SOURCE_NAME))
        additions: list[list[Node]] = []
        for _, indices in ink.page_strokes():
            shown = Sheet.of(ink, indices).indices.tolist()
            additions.append([])
            if ranked := self._ranked(just(ink, shown), most, unfinished, matcher):
                label = Label(
                    tuple(Alternate(each.text, round(found.confidence, SCORE_DECIMALS)) for each, found in ranked),
                    RECOGNITION,
                    self.source,
                )
                places = {number: shown[written] for number, written in ranked[0][1].written.items()}
                node = to_node(ranked[0][0], places, label)
                extra = whole_strokes(index for index in shown if index not in places.values())
                additions[-1].append(replace(node, spans=extra, attributes=node.attributes | {MADE_BY: SOURCE_NAME}))
        return add_to_pages(ink, additions)

    def check(self, ink: Ink, expect: str) -> Feedback:
        """Say what is wrong with the ink as the character `expect`, such as "東" or "U+6771".

        Returns a Feedback, from the kindest reference if there are several. Raises InkError if the database lacks that
        character, or the ink has no strokes or more than 100.

        >>> feedback = Database.load().check(inkformats.read("samples/east.inkml"), "東")
        >>> feedback.verdict, [finding.kind for finding in feedback.findings]
        ('wrong', ['reversed', 'order'])
        """
        points, times = _query(ink)
        if not len(points):
            raise InkError("there is no ink to check", "no-ink", ink.files[0] if ink.files else None)
        best = self.recognize(ink, 1, unfinished=False)[0]
        verdicts = [
            judge(ink, points, times, self.characters[n], self._reference(n, len(self._traced[n][0])), best)
            for n in self._numbers(expect)
        ]
        return min(verdicts, key=lambda each: (each.verdict == "unsure", len(each.findings), -each.score))

    def _reference(self, number: int, count: int) -> Strokes:
        if (number, count) not in self._references:
            points, times = self._traced[number]
            self._references[number, count] = Strokes.of(boxed(points[:count]), times[:count])
        return self._references[number, count]

    def _ranked(self, ink: Ink, most: int, unfinished: bool | None, matcher: str) -> list[tuple[Character, Match]]:
        if matcher not in MATCHERS:
            raise InkError(f"unknown matcher {brief(matcher)}; use {', '.join(MATCHERS)}")
        points, times = _query(ink)
        if not len(points):
            return []
        fits = []
        for candidate in self._first_pass.candidates(points, max(_ALIGNED, _ALIGNED_PER_ALTERNATE * most), unfinished):
            reference = self._reference(*candidate[:2])
            moved, distance = aligned(points, reference.points)
            fits.append((distance + _DOUBT_WEIGHT * (1 - candidate.weight), candidate, moved, reference))
        fits = sorted(fits, key=lambda each: each[0])[: max(_MATCHED, most) + _SPARE_MATCHES]
        matches = []
        for (_, candidate, moved, reference), matrix in zip(
            fits, stroke_matrices([each[2:] for each in fits], times, MATCHERS[matcher]), strict=True
        ):
            character = self.characters[candidate.number]
            found = match(moved, reference.points, character.radicals, matrix)
            matches.append((character, replace(found, confidence=found.confidence * candidate.weight)))
        best: dict[str, tuple[Character, Match]] = {}
        for entry in sorted(matches, key=lambda each: -each[1].confidence):
            best.setdefault(entry[0].text, entry)
        return list(best.values())[:most]


def _query(ink: Ink) -> tuple[np.ndarray, np.ndarray]:
    points, times = traced(ink)
    if len(points) > MOST_STROKES:
        raise InkError(
            f"{len(points)} strokes are too many for one character", "limit", ink.files[0] if ink.files else None
        )
    return (boxed(points) if len(points) else points), times
