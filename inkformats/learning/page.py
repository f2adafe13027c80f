"""One page, described in numbers. Lengths are in letter heights, so no scale is needed."""

import numpy as np

from ..analysis.decoration_presets import DefaultThresholds
from ..analysis.decorations import default_rules
from ..analysis.decorations.shapes import Shapes
from ..analysis.layout.drawing import is_drawing
from ..analysis.layout.shapes import StrokeShapes
from ..analysis.layout.strokes import Strokes
from ..analysis.layout.thresholds import LayoutThresholds
from ..geometry.sheet import Sheet
from ..model import Ink
from . import stroke_features
from .candidates import candidate_averages, candidate_features, find_candidates
from .forest import Features
from .neighbours import RUN_GAPS_LETTERS, Neighbours, shifted

# These measures of a stroke's neighbours describe it too.
_SHARED = ("thickness", "winding", "length")
# So that one long rule does not swamp a mean.
_LARGEST_SHARED = 6.0


class DescribedPage:
    """`sheet` holds at least one stroke, and none of a highlighter or a pile. Positions count its strokes."""

    def __init__(self, ink: Ink, sheet: Sheet, uses_times: bool = True):
        strokes, rule_shapes = Strokes(ink, sheet, LayoutThresholds()), Shapes(sheet)
        self.indices, self.points = sheet.indices, strokes.points.astype(np.complex64)
        self.times = strokes.times if uses_times else np.full_like(strokes.times, np.nan)
        runs = {name: strokes.runs(list(range(len(sheet))), gap) for name, gap in RUN_GAPS_LETTERS.items()}
        self.neighbours = Neighbours(strokes, runs)
        self.candidates = find_candidates(rule_shapes)
        self.found_by_rules = default_rules.find(rule_shapes, DefaultThresholds())
        shapes = StrokeShapes(strokes)
        shape = stroke_features.shape_features(strokes, shapes)
        verdicts = {"drawn": is_drawing(strokes, shapes), "in a row": rule_shapes.in_a_row}
        shared = {name: np.minimum(shape[name], _LARGEST_SHARED) for name in _SHARED} | verdicts
        shared |= stroke_features.habits(strokes, shape, self.times)
        features = shape | verdicts | self._rule_scores() | self.neighbours.features | self.neighbours.averages(shared)
        features |= stroke_features.order_features(strokes, shape) | stroke_features.time_features(strokes, self.times)
        features |= candidate_features(self.candidates, len(sheet))
        # Writers differ, so a stroke's neighbourhood is also measured against the whole page.
        for name, values in shared.items():
            features[f"{name} against page"] = features[f"{name} within 6 strokes"] - np.mean(values)
        for name, each in runs.items():
            features |= stroke_features.run_features(strokes, name, each)
        self.features = {name: values.astype(np.float32) for name, values in features.items()}

    def __len__(self) -> int:
        return len(self.indices)

    def _rule_scores(self) -> Features:
        underline, enclosure = np.zeros((2, len(self)))
        for each in self.found_by_rules:
            (underline if each.kind == "underline" else enclosure)[each.stroke_indices] = each.score
        return {"underline by rules": underline, "enclosure by rules": enclosure}

    def second_look(self, probabilities: np.ndarray) -> Features:
        """A stroke's features, and what a first look made of it and its neighbours. A column for each class."""
        first = {f"class {number}": column for number, column in enumerate(probabilities.T)}
        features = self.features | first
        for step in (-2, -1, 1, 2):
            features |= {f"{name} of {step}": shifted(column, step) for name, column in first.items()}
        return features | self.neighbours.averages(first) | candidate_averages(self.candidates, first)
