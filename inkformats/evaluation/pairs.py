"""Pairs each true page with its predictions."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

from ..errors import InkError
from ..files.discovery import Finder
from ..files.inputs import Given, InMemory, Input, as_list, gather, is_one, names_many
from ..files.sniffing import is_ink
from ..files.writing import refuse_labels_on_other_ink
from ..model import Ink
from .marks import load_predictions

Predictions = Given | Mapping[str, Any] | Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Records:
    """Predictions in the JSON form, given as a Python value."""

    document: dict[str, Any]
    path: ClassVar[Path] = Path("<predictions>")


class Pair(NamedTuple):
    """With nothing `predicted`, our own analysis is run."""

    name: str
    truth: Input
    predicted: Input | Records | None = None


def pair_up(truth: Given, predicted: Predictions | None, reading: dict[str, Any]) -> tuple[list[Pair], list[str]]:
    """Files pair by name. Lists whose names do not match, and Inks, pair by position. Also gives warnings."""
    inputs = gather(truth, Finder(reading))
    true, warnings = inputs.pages, list(map(str, inputs.warnings))
    if len(true) == 1:
        # It may be a long notebook, which choosing a mapping, scoring and drawing would each read again.
        true = {name: InMemory(page.read(**reading), page.path) for name, page in true.items()}
    if predicted is None:
        return [Pair(name, page) for name, page in true.items()], warnings
    listed = as_list(predicted)
    if listed and all(isinstance(each, Mapping) for each in listed):
        return _by_position(true, [Records(dict(each)) for each in listed]), warnings
    others = gather(listed, Finder(reading, lambda path: is_ink(path) or load_predictions(path) is not None))
    warnings += map(str, others.unlisted)
    missing = [name for name in true if name not in others.pages]
    if missing and not (names_many(predicted) or (names_many(truth) and is_one(predicted) and len(true) > 1)):
        return _by_position(true, list(others.pages.values())), warnings
    if missing:
        message = f"no prediction for {len(missing)} of {len(true)} true files, the first being {missing[0]}"
        raise InkError(message, "missing-file", name_of(predicted))
    if spare := len(others.pages) - len(true):
        warnings.append(f"{spare} predicted files have no truth, and were not scored")
    return [Pair(name, page, others.pages[name]) for name, page in true.items()], warnings


def _by_position(true: dict[str, Input], predicted: list[Input | Records]) -> list[Pair]:
    if len(true) != len(predicted):
        raise InkError(f"there are {len(true)} true inputs, but {len(predicted)} predicted ones", "missing-file")
    return [Pair(name, page, other) for (name, page), other in zip(true.items(), predicted, strict=True)]


def name_of(given: object) -> str:
    """What a report calls the truth or the predictions."""
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    return "the given ink" if isinstance(given, Ink) else "the given values"


def read_labelled(page: Input | Records, reading: dict[str, Any]) -> Ink:
    if isinstance(page, Records):
        raise InkError(
            "predictions in the JSON form hold only decorations; a layout or text needs labelled ink", "bad-value"
        )
    ink = page.read(**reading)
    refuse_labels_on_other_ink(ink)
    return ink
