"""Pairs true and predicted files, and lines up their labels page by page."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import inkformats
from inkformats import InkError
from inkformats.analysis.decorations.detection import Detector
from inkformats.analysis.decorations.found import Decoration
from inkformats.files.discovery import Finder, pages_by_name
from inkformats.files.page_files import PageFiles
from inkformats.files.sniffing import is_ink
from inkformats.formats.writing import refuse_labels_on_other_ink
from inkformats.geometry.sameness import difference
from inkformats.geometry.sheet import Sheet
from inkformats.model.review import page_views

from ..console import side_reading
from ..parallel import map_in_order
from .mapping import Mapping, guess
from .marks import Mark, Predicted, load_predictions, predicted_by, predicted_in, truth_of

Pair = tuple[str, PageFiles, PageFiles | None]


@dataclass(frozen=True)
class Page:
    """Strokes are numbered as in the true file. `classes` has the true class of each visible one."""

    name: str
    file: Path
    classes: dict[int, str]
    true: list[Mark]
    predicted: list[Mark]
    unreviewed: bool = False
    carried: list[Mark] | None = None


def pair_files(truth: Path, predicted: Path | None, reading: dict[str, Any]) -> tuple[list[Pair], list[str]]:
    """By relative path without the suffix. Also gives warnings."""
    true_files, notices = pages_by_name(truth, Finder(reading))
    warnings = [*map(str, notices), *(str(each) for page in true_files.values() for each in page.warnings)]
    if predicted is None or not (truth.is_dir() or predicted.is_dir()):
        return [
            (name, page, PageFiles(predicted) if predicted else None) for name, page in true_files.items()
        ], warnings
    finder = Finder(reading, lambda path: is_ink(path) or load_predictions(path) is not None)
    others, notices = pages_by_name(predicted, finder)
    warnings += map(str, notices)
    if missing := [name for name in true_files if name not in others]:
        message = f"no prediction for {len(missing)} of {len(true_files)} true files, the first being {missing[0]}"
        raise InkError(message, "missing-file", str(predicted))
    if spare := len(others) - len(true_files):
        warnings.append(f"{spare} predicted files have no truth, and were not scored")
    return [(name, page, others[name]) for name, page in true_files.items()], warnings


def read_labelled(page: PageFiles, reading: dict[str, Any]) -> inkformats.Ink:
    ink = page.read(**reading)
    refuse_labels_on_other_ink(ink)
    return ink


def marks_of(decorations: Iterable[Decoration], mapping: Mapping) -> list[Mark]:
    return [Mark(mapping.of_label(each.kind), frozenset(each.stroke_indices)) for each in decorations]


def mapping_for(pairs: list[Pair], reading: dict[str, Any]) -> Mapping:
    return guess(pairs[0][1].read(**reading))


@dataclass(frozen=True)
class Loader:
    """With no predicted file, `detector` makes the predictions."""

    mapping: Mapping
    detector: Detector | None = None
    reading: dict[str, Any] = field(default_factory=dict)

    def load(self, pairs: list[Pair]) -> list[Page]:
        pages = [page for found in map_in_order(self.pages_of, pairs) for page in found]
        if any(page.carried is None for page in pages):
            return pages
        # No file names a program as its source, so all labels are the predictions.
        return [replace(page, predicted=page.carried or []) for page in pages]

    def pages_of(self, pair: Pair) -> list[Page]:
        name, true_page, predicted_page = pair
        true_file, ink = true_page.path, read_labelled(true_page, self.reading)
        sheet = Sheet.of(ink)
        predicted = self._predictions(ink, sheet, true_file, predicted_page)
        visible = set(sheet.indices.tolist())
        views = [view for view in page_views(ink) if not visible.isdisjoint(view.indices)]
        pages = []
        for number, view in enumerate(views, 1):
            truth = truth_of(ink, view, self.mapping)
            shown = visible.intersection(view.indices)
            pages.append(
                Page(
                    f"{name} page {number}" if len(views) > 1 else name,
                    true_file,
                    {index: each for index, each in truth.classes.items() if index in shown},
                    within(truth.marks, shown),
                    within(predicted.guessed, shown),
                    truth.unreviewed,
                    None if predicted.from_detector else within(predicted.all, shown),
                )
            )
        return pages

    def _predictions(self, ink: inkformats.Ink, sheet: Sheet, true_file: Path, page: PageFiles | None) -> Predicted:
        if page is None:
            marks = marks_of(self.detector.run(ink).decorations if self.detector else (), self.mapping)
            return Predicted(marks, marks, True)
        file = page.path
        if (document := load_predictions(file, **side_reading(self.reading))) is not None:
            return predicted_by(document, ink, self.mapping, str(file))
        other = read_labelled(page, self.reading)
        indices = same_strokes(sheet, other, true_file, file)
        found = predicted_in(other, self.mapping)
        guessed, every = (
            [Mark(m.name, frozenset(indices[i] for i in m.strokes if i in indices)) for m in marks]
            for marks in found[:2]
        )
        return Predicted(guessed, every, found.from_detector)


def same_strokes(sheet: Sheet, other: inkformats.Ink, true_file: Path, file: Path) -> dict[int, int]:
    """The true file's number for each visible stroke of the other."""
    theirs = Sheet.of(other)
    if cause := difference(sheet, theirs):
        raise InkError(f"it is not the same ink as {true_file}: {cause}", "other-ink", str(file))
    return dict(zip(theirs.indices.tolist(), sheet.indices.tolist(), strict=True))


def within(marks: Iterable[Mark], strokes: set[int]) -> list[Mark]:
    return [Mark(mark.name, inside) for mark in marks if (inside := mark.strokes & strokes)]
