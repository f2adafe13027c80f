"""Matches true and predicted passages by the strokes that they share, and counts the errors of each match."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from ...disjoint_sets import DisjointSets
from .measures import comparable, edit_distance, without_spaces
from .passages import Passage, Piece

CHARACTERS, SPACES_ASIDE, WORDS = "characters", "characters_spaces_aside", "words"
# What each error rate counts in a text.
UNITS: dict[str, Callable[[str], Sequence[str]]] = {CHARACTERS: str, SPACES_ASIDE: without_spaces, WORDS: str.split}


class Place(NamedTuple):
    """Where a piece stands among the passages of its side."""

    passage: int
    piece: int


@dataclass(frozen=True)
class Match:
    """Texts that are over the same strokes. Either may be empty.

    For each unit, `outside` is the part of `errors` that is due to text on strokes where the truth has none.
    """

    true: str
    predicted: str
    strokes: frozenset[int]
    errors: dict[str, int]
    outside: dict[str, int]


class _Side:
    """The truth or the prediction. A piece's partner is the other side's piece that has most of its strokes."""

    def __init__(self, passages: Sequence[Passage], others: Sequence[Passage]):
        self._passages, self.pieces = passages, _by_place(passages)
        owners = defaultdict(list)
        for place, piece in _by_place(others).items():
            for index in piece.strokes:
                owners[index].append(place)
        self.partners: dict[Place, Place] = {}
        for place, piece in self.pieces.items():
            if shared := Counter(owner for index in sorted(piece.strokes) for owner in owners[index]):
                self.partners[place] = shared.most_common(1)[0][0]

    def text(self, places: Sequence[Place], other: "_Side") -> str:
        parts = []
        for before, place in zip([None, *places], places, strict=False):
            parts += [" " * (before is not None and self._is_spaced(before, place, other)), self.pieces[place].text]
        return comparable("".join(parts))

    def _is_spaced(self, before: Place, place: Place, other: "_Side") -> bool:
        """Where this side breaks the line, the other says whether a space belongs there."""
        if before.passage == place.passage:
            return self.pieces[place].spaced or before.piece + 1 != place.piece
        first, second = self.partners.get(before), self.partners.get(place)
        if first is None or second is None:
            return True
        if first == second:
            return " " in other.pieces[first].text
        return other.pieces[second].spaced or second != Place(first.passage, first.piece + 1)

    def following_partners(self, places: Sequence[Place], position: Callable[[Piece], float]) -> list[Place]:
        """In the order of their partners. `position` orders passages that meet in one partner."""
        goals: dict[Place, Place] = {}
        for place in [*places, *reversed(places)]:
            # A piece with no partner stays beside its neighbour.
            beside = (Place(place.passage, place.piece + step) for step in (-1, 1))
            if goal := self.partners.get(place) or goals.get(place) or next(filter(None, map(goals.get, beside)), None):
                goals[place] = goal
        # The pieces of an ordered passage that have one goal move as one run.
        runs = {
            place: (goals[place], place.passage if self._passages[place.passage].ordered else place) for place in places
        }
        starts: dict[object, float] = {}
        for place, run in runs.items():
            if self.pieces[place].strokes:
                starts[run] = min(starts.get(run, math.inf), position(self.pieces[place]))
        return sorted(places, key=lambda place: (goals[place], starts.get(runs[place], 0), place))


def _by_place(passages: Sequence[Passage]) -> dict[Place, Piece]:
    return {Place(a, b): piece for a, passage in enumerate(passages) for b, piece in enumerate(passage.pieces)}


def matches_of(true: Sequence[Passage], predicted: Sequence[Passage], x_of: Mapping[int, float]) -> list[Match]:
    """`x_of` tells how far to the right each stroke lies."""
    truth, prediction = _Side(true, predicted), _Side(predicted, true)
    linked = DisjointSets(len(true) + len(predicted))
    for own, other in [*truth.partners.items(), *((b, a) for a, b in prediction.partners.items())]:
        linked.join(own.passage, len(true) + other.passage)
    matches = []
    for members in linked.members():
        true_places = _places(true, [number for number in members if number < len(true)])
        places = _places(predicted, [number - len(true) for number in members if number >= len(true)])
        matches.append(_Group(truth, prediction, true_places, places, x_of).match())
    return matches


def _places(passages: Sequence[Passage], numbers: list[int]) -> list[Place]:
    return [Place(number, piece) for number in numbers for piece in range(len(passages[number].pieces))]


@dataclass(frozen=True)
class _Group:
    """The pieces of passages that shared strokes link."""

    truth: _Side
    prediction: _Side
    true: list[Place]
    predicted: list[Place]
    x_of: Mapping[int, float]

    def match(self) -> Match:
        true, predicted = min(dict.fromkeys(self._orders()), key=lambda order: self._cost(*order))
        true_text = self.truth.text(true, self.prediction)
        text = self.prediction.text(predicted, self.truth)
        inside = self.prediction.text([place for place in predicted if place in self.prediction.partners], self.truth)
        errors = _errors(true_text, text)
        errors_inside = errors if inside == text else _errors(true_text, inside)
        pieces = [
            *(self.truth.pieces[place] for place in true),
            *(self.prediction.pieces[place] for place in predicted),
        ]
        strokes = frozenset(index for piece in pieces for index in piece.strokes)
        return Match(true_text, text, strokes, errors, {u: max(errors[u] - errors_inside[u], 0) for u in UNITS})

    def _orders(self) -> Iterator[tuple[tuple[Place, ...], tuple[Place, ...]]]:
        """One side stays as it is and the other follows it, from left to right or in the order of writing."""
        if not (self.true and self.predicted):
            yield tuple(self.true), tuple(self.predicted)
            return
        for position in (self._across, lambda piece: min(piece.strokes)):
            yield tuple(self.true), tuple(self.prediction.following_partners(self.predicted, position))
            yield tuple(self.truth.following_partners(self.true, position)), tuple(self.predicted)

    def _across(self, piece: Piece) -> float:
        return fmean(self.x_of[index] for index in piece.strokes)

    def _cost(self, true: Sequence[Place], predicted: Sequence[Place]) -> int:
        return edit_distance(self.truth.text(true, self.prediction), self.prediction.text(predicted, self.truth))


def _errors(true: str, predicted: str) -> dict[str, int]:
    return {unit: edit_distance(split(true), split(predicted)) for unit, split in UNITS.items()}
