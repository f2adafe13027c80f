"""Fits a preset's thresholds to labelled pages, one threshold at a time."""

from collections.abc import Callable, Sequence
from dataclasses import fields, replace
from functools import partial
from typing import Any

from ..analysis.decorations.detection import Detector
from ..geometry.scale import millimetres_per_xy
from ..geometry.sheet import Sheet
from ..model import Ink
from ..workers import map_in_order
from .mapping import ClassMap
from .marks import within
from .pages import MarkedPage, marks_of
from .scores import summarise

# A step multiplies a threshold by one of these.
_FACTORS = (0.7, 1.4)
_ROUNDS = 4
_TEXT_LOST_WEIGHT, _OTHER_FLAGGED_WEIGHT = 10, 0.5
# A change must gain this much, so that one lucky stroke in a large set moves nothing.
_LEAST_GAIN = 0.002
Case = tuple[MarkedPage, Ink, Sheet, float]


def merit(summary: dict[str, Any]) -> float:
    """The mean strict F1, less 0.01 for each 0.1% of text lost and for each 2% of other strokes flagged."""
    scores = [each["strict"]["f1"]["value"] or 0.0 for each in summary["classes"].values()]
    lost, flagged = (summary[key]["value"] or 0.0 for key in ("text_lost", "other_flagged"))
    return sum(scores) / max(len(scores), 1) - _TEXT_LOST_WEIGHT * lost - _OTHER_FLAGGED_WEIGHT * flagged


def _merit_of(cases: Sequence[Case], mapping: ClassMap, detector: Detector) -> float:
    pages = [
        replace(page, predicted=within(marks_of(detector.on_sheet(ink, sheet, factor), mapping), set(page.classes)))
        for page, ink, sheet, factor in cases
    ]
    return merit(summarise(pages, resamplings=0))


def _steps(cases: Sequence[Case], mapping: ClassMap, detector: Detector, name: str) -> list[tuple[float, str, Any]]:
    now = getattr(detector.thresholds, name)
    values = {max(now - 1, 0), now + 1} if isinstance(now, int) else {float(f"{now * each:.3g}") for each in _FACTORS}
    return [(_merit_of(cases, mapping, _with(detector, name, value)), name, value) for value in sorted(values - {now})]


def _with(detector: Detector, name: str, value: Any) -> Detector:
    return replace(detector, thresholds=replace(detector.thresholds, **{name: value}))


def fit(
    pages: Sequence[MarkedPage],
    mapping: ClassMap,
    detector: Detector,
    reading: dict[str, Any],
    tell: Callable[[str], None],
    jobs: int | None,
) -> Detector:
    """Try a step each way for every threshold, take those that help, best first, and repeat with them."""
    inks = {file: source.read(**reading) for file, source in {page.source.path: page.source for page in pages}.items()}
    factors = {file: millimetres_per_xy(ink, detector.mm_per_unit)[0] for file, ink in inks.items()}
    cases = [
        (
            page,
            inks[page.source.path],
            Sheet.of(inks[page.source.path], sorted(page.classes)),
            factors[page.source.path],
        )
        for page in pages
    ]
    best = _merit_of(cases, mapping, detector)
    names = [each.name for each in fields(detector.thresholds)]
    tell(f"tuning {len(names)} thresholds on {len(pages)} pages, from a merit of {best:.3f}")
    for _ in range(_ROUNDS):
        found = map_in_order(partial(_steps, cases, mapping, detector), names, jobs)
        steps = sorted((step for each in found for step in each if step[0] > best + _LEAST_GAIN), reverse=True)
        names = []
        for _, name, value in steps:
            trial = _with(detector, name, value)
            if name not in names and (reached := _merit_of(cases, mapping, trial)) > best + _LEAST_GAIN:
                detector, best = trial, reached
                names.append(name)
                tell(f"{name} = {value}: {best:.3f}")
    return detector
