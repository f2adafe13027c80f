"""Describes each stroke by its own shape, and by the strokes written just before and after it."""

import numpy as np

from ..analysis.layout.shapes import Groups, StrokeShapes
from ..analysis.layout.strokes import DOT_LETTERS, Strokes
from .forest import Features
from .neighbours import shifted

_STEPS = (-2, -1, 1, 2)
# The part of a stroke, in samples, over which the direction of an end is taken.
_END_SAMPLES = 4
_DASH_MIN_STRAIGHTNESS, _DASH_MIN_WIDTH_PER_HEIGHT, _DASH_MAX_LETTERS = 0.7, 2.5, 3.0
# A longer step leads to another row, and a longer pause, in usual ones, is a break.
_STEP_MAX_LETTERS, _LONGEST_PAUSES = 5.0, 30.0


def shape_features(strokes: Strokes, shapes: StrokeShapes) -> Features:
    points, sheet, lengths = strokes.points, strokes.sheet, strokes.lengths
    middles = points.mean(axis=1)
    centred, steps = points - middles[:, None], np.diff(points)
    turns = np.angle(steps[:, 1:] * steps[:, :-1].conj())
    radii, chord = np.abs(centred), points[:, -1] - points[:, 0]
    area = (centred.conj() * np.roll(centred, -1, axis=1)).imag.sum(axis=1) / 2
    headings = steps / (np.abs(steps) + 1e-9)
    width, height = sheet.widths + DOT_LETTERS, sheet.heights + DOT_LETTERS
    return {
        "width": width,
        "height": height,
        "width for height": width / height,
        "ink": lengths,
        "length": shapes.length,
        "thickness": shapes.thickness,
        "thinness": shapes.thickness / shapes.outline,
        "winding": lengths / shapes.outline,
        "axis": np.angle((centred**2).sum(axis=1)),
        "chord across": chord.real / width,
        "chord down": chord.imag / height,
        "straightness": np.abs(chord) / lengths,
        "turning": shapes.turning,
        "turning one way": turns.sum(axis=1),
        "turning for ink": np.abs(turns).sum(axis=1) / lengths,
        "sharpest turn": np.abs(turns).max(axis=1),
        "usual turn": np.median(np.abs(turns), axis=1),
        "swings down": np.count_nonzero(steps.imag[:, 1:] * steps.imag[:, :-1] < 0, axis=1),
        "swings across": np.count_nonzero(steps.real[:, 1:] * steps.real[:, :-1] < 0, axis=1),
        "area": area / (width * height),
        "roundness": radii.std(axis=1) / (radii.mean(axis=1) + DOT_LETTERS),
        "alignment": np.abs((headings**2).mean(axis=1)),
        "squareness": (headings**4).mean(axis=1).real,
        "middle across": (middles.real - sheet.boxes[:, 0]) / width,
        "middle down": (middles.imag - sheet.boxes[:, 1]) / height,
        "first heading": np.angle(points[:, _END_SAMPLES] - points[:, 0]),
        "last heading": np.angle(points[:, -1] - points[:, -1 - _END_SAMPLES]),
    }


def order_features(strokes: Strokes, shape: Features) -> Features:
    points, boxes = strokes.points, strokes.sheet.boxes
    middles = points.mean(axis=1)
    features = {"share written": np.arange(len(points)) / len(points)}
    for step in _STEPS:
        apart = shifted(middles, step) - middles
        left, top, right, bottom = (shifted(edge, step) for edge in boxes.T)
        features |= {
            f"across to {step}": apart.real,
            f"down to {step}": apart.imag,
            f"gap across to {step}": np.maximum(left - boxes[:, 2], boxes[:, 0] - right),
            f"gap down to {step}": np.maximum(top - boxes[:, 3], boxes[:, 1] - bottom),
        }
        features |= {f"{name} of {step}": shifted(shape[name], step) for name in ("length", "thickness", "winding")}
    jumps = np.abs(shifted(points[:, 0], 1) - points[:, -1])
    return features | {"jump after": jumps, "jump before": shifted(jumps, -1)}


def run_features(strokes: Strokes, name: str, runs: list[list[int]]) -> Features:
    groups = Groups(strokes, runs)
    return {
        f"{name} strokes": groups.count,
        f"{name} width": groups.width,
        f"{name} height": groups.height,
        f"{name} ink for extent": groups.ink / (groups.extent + DOT_LETTERS),
        f"{name} rightward": groups.rightward,
        f"{name} onward": groups.onward,
        f"{name} longest": groups.most(strokes.lengths),
    }


def relative_to_page(values: np.ndarray) -> np.ndarray:
    """In medians of the positive values, so that neither the writer's pace nor the clock's unit matters."""
    positive = values[values > 0]
    return values / np.median(positive) if len(positive) else np.full(len(values), np.nan)


def pauses_after(times: np.ndarray) -> np.ndarray:
    return relative_to_page(shifted(times[:, 0], 1) - times[:, 1])


def time_features(strokes: Strokes, times: np.ndarray) -> Features:
    pauses = pauses_after(times)
    durations = times[:, 1] - times[:, 0]
    features = {f"pause {step}": shifted(pauses, step) for step in (-2, -1, 0, 1)}
    return features | {
        "duration": relative_to_page(durations),
        "slowness": relative_to_page(durations / strokes.lengths),
    }


def habits(strokes: Strokes, shape: Features, times: np.ndarray) -> Features:
    """What formulas and sketches have more of than text: level dashes, steps up and down, and hesitation."""
    middles = strokes.points.mean(axis=1)
    steps = np.diff(middles, append=middles[-1])
    is_dash = (shape["straightness"] > _DASH_MIN_STRAIGHTNESS) & (
        shape["width for height"] > _DASH_MIN_WIDTH_PER_HEIGHT
    )
    pauses = pauses_after(times)
    return {
        "dash": is_dash & (shape["width"] < _DASH_MAX_LETTERS),
        "step down": np.where(np.abs(steps) < _STEP_MAX_LETTERS, np.abs(steps.imag), 0),
        "hesitation": np.log1p(np.nan_to_num(pauses).clip(0, _LONGEST_PAUSES)),
    }
