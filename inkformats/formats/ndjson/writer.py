"""Pages as records."""

from typing import Any

import numpy as np

from ...geometry.paper import stated_size
from ...io.json_output import dump
from ...io.sketches import Sketch, sketches_of
from ...io.target import Placement, Target
from ...model import Ink
from ...model.tree import PAGE_SIZE
from . import NAME
from .reader import guide_size

_LARGEST_WHOLE = 2**53


def write(ink: Ink, target: Target) -> bytes:
    held = {"channel T", f"kept {NAME}"}
    if all(set(page.attributes) <= {PAGE_SIZE} for page in ink.pages):
        held.add("page-details")
    sketches = sketches_of(ink, target, held)
    target.placements = [Placement(index) for sketch in sketches for index in sketch.sheet.indices.tolist()]
    records = [_fields(sketch) | {"drawing": _drawing(ink, sketch, target)} for sketch in sketches]
    if target.name.lower().endswith(".json"):
        return dump(records)
    return b"".join(map(dump, records))


def _fields(sketch: Sketch) -> dict[str, Any]:
    kept = sketch.page.kept.get(NAME) if sketch.page else None
    fields = dict(kept) if isinstance(kept, dict) else {}
    if sketch.label is not None and sketch.label != fields.get("label_id"):
        fields.pop("word", None)
        fields = {"word": sketch.label} | fields
    if (size := stated_size(sketch.page)) is not None and size.tolist() != guide_size(fields):
        fields["writing_guide"] = dict(zip(("width", "height"), _numbers(size), strict=True))
    return fields


def _drawing(ink: Ink, sketch: Sketch, target: Target) -> list[list[list[float]]]:
    paths = sketch.sheet.polylines()
    times = [ink.strokes[index].t for index in sketch.sheet.indices.tolist()]
    drawing = []
    for xy, time in zip(paths, times, strict=True):
        columns = list(xy.T)
        if time is not None and len(time) == len(xy) and np.isfinite(time).all():
            columns.append(time)
        elif time is not None:
            target.lose("channels", "time, in strokes where some points lack it")
        drawing.append(list(map(_numbers, columns)))
    return drawing


def _numbers(column: np.ndarray) -> list[float]:
    """Whole numbers have no decimal point, as in the data sets."""
    return [int(each) if each.is_integer() and abs(each) < _LARGEST_WHOLE else each for each in column.tolist()]
