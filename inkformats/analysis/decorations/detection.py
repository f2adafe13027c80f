"""Runs a preset over each page."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...errors import InkError, Notice, brief
from ...geometry.scale import millimetres_per_xy
from ...geometry.sheet import Sheet
from ...model import Ink
from ..decoration_presets import PRESETS, Thresholds
from ..settings import adjusted, load_toml
from . import spec_rules
from .found import Decoration

Config = Mapping[str, Any] | str | os.PathLike[str] | None


@dataclass(frozen=True)
class Detector:
    preset: str
    thresholds: Thresholds
    mm_per_unit: float | None = None

    @classmethod
    def configured(cls, preset: str | None, thresholds: Config, mm_per_unit: float | None) -> "Detector":
        """A preset named here overrides the one that a TOML file names."""
        file = os.fsdecode(thresholds) if isinstance(thresholds, str | os.PathLike) else None
        changes = load_toml(thresholds) if isinstance(thresholds, str | os.PathLike) else dict(thresholds or {})
        named = changes.pop("preset", "default")
        preset = preset or named
        if not isinstance(preset, str) or preset not in PRESETS:
            raise InkError(f"unknown preset {brief(preset)}; use {' or '.join(PRESETS)}", "bad-setting", file)
        return cls(preset, adjusted(PRESETS[preset], changes, file), mm_per_unit)

    def run(self, ink: Ink) -> "Detection":
        factor, estimate = millimetres_per_xy(ink, self.mm_per_unit)
        pages = []
        for _, indices in ink.page_strokes():
            sheet = Sheet.of(ink, indices).scaled(factor)
            found = spec_rules.detect(ink, sheet, self.thresholds) if len(sheet) else []
            pages.append(sorted(found, key=lambda each: each.stroke_indices))
        return Detection(self, pages, factor, estimate)


@dataclass(frozen=True)
class Detection:
    """`pages` runs parallel to `ink.page_strokes()`."""

    detector: Detector
    pages: list[list[Decoration]]
    factor: float
    estimate: Notice | None

    @property
    def decorations(self) -> list[Decoration]:
        return [decoration for page in self.pages for decoration in page]


def detect(
    ink: Ink, preset: str | None = None, *, thresholds: Config = None, mm_per_unit: float | None = None
) -> list[Decoration]:
    """The decorations of each page, in writing order. `thresholds` is a mapping or the path of a TOML file."""
    return Detector.configured(preset, thresholds, mm_per_unit).run(ink).decorations
