"""What `toData()` of the JavaScript library signature_pad gives. See docs/formats/signature-pad.md."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from ..io.json_input import check_nesting, load
from ..io.json_records import as_list, as_object, column, number_in, without
from ..io.source import Source
from ..model import Brush, Channel, Context, Ink, Property, Stroke
from ..model.brushes import ERASER, PEN, TOOL
from ..model.colours import parse_colour

_NAME = "signature-pad"
_FIRST_POINT = re.compile(rb'(?:\A\[\s*|"points"\s*:\s*)\[\s*(\{[^{}]*)')
_PEN_JSON_KEYS = re.compile(rb'"(?:dotArray|dots|Dots|pageInfo|startTime|dotType)"\s*:')
_CHANNELS = {
    "x": Channel("X"),
    "y": Channel("Y"),
    "time": Channel("T", unit="ms"),
    "pressure": Channel("F", minimum=0.0, maximum=1.0),
}
# The library's defaults, in pixels. Its widths are radii.
_MIN_WIDTH, _MAX_WIDTH = 0.5, 2.5


def sniff(source: Source) -> bool:
    point = _FIRST_POINT.search(source.head)
    if point is None or _PEN_JSON_KEYS.search(source.head) or not (b'"x"' in point[1] and b'"y"' in point[1]):
        return False
    return b'"time"' in point[1] or b'"penColor"' in source.head


def read(source: Source) -> Ink:
    strokes = []
    with source.blamed():
        for index, group in enumerate(as_list(load(source, source.utf8), "$")):
            place = f"$[{index}]"
            # Version 2 has bare lists of points.
            points_place = place if isinstance(group, list) else f"{place}.points"
            group = {"points": group} if isinstance(group, list) else as_object(group, place)
            if as_list(group.get("points"), points_place):
                strokes.append(_stroke(group, place, points_place))
            else:
                source.warn("empty-trace", f"{place} has no points, and was left out")
    check_nesting(source, [each.kept for each in strokes])
    return Ink(tuple(strokes))


def _stroke(group: dict[str, Any], place: str, points_place: str) -> Stroke:
    points = [as_object(each, f"{points_place}[{index}]") for index, each in enumerate(group["points"])]
    present = set().union(*points)
    keys = ("x", "y", *(key for key in ("time", "pressure") if key in present))
    columns = [
        column([each.get(key) for each in points], f"{points_place}[{{}}].{key}", may_lack=key not in ("x", "y"))
        for key in keys
    ]
    kept = without(group, "points")
    if present - set(keys):
        kept["points"] = [without(each, *keys) for each in points]
    width = number_in(group, "minWidth", place, _MIN_WIDTH) + number_in(group, "maxWidth", place, _MAX_WIDTH)
    if len(points) == 1 and (dot_radius := number_in(group, "dotSize", place, 0)) > 0:
        width = 2 * dot_radius
    colour = group.get("penColor") or group.get("color") or points[0].get("color")
    brush = _brush(str(colour), width, erases=group.get("compositeOperation") == "destination-out")
    return Stroke(np.column_stack(columns), _context(keys), brush=brush, kept={_NAME: kept} if kept else {})


@lru_cache
def _context(keys: tuple[str, ...]) -> Context:
    return Context(tuple(_CHANNELS[key] for key in keys), time_origin=0.0 if "time" in keys else None)


@lru_cache(256)
def _brush(pen_colour: str, width: float, erases: bool) -> Brush:
    colour, alpha = parse_colour(pen_colour) or ("#000000", 1.0)
    properties = [Property("color", colour.upper()), Property("width", f"{width:g}", "px")]
    if alpha < 1:
        properties.append(Property("transparency", str(round(255 * (1 - alpha)))))
    # The library varies the width with speed, and not with pressure.
    return Brush((*properties, Property("ignorePressure", "true"), Property(TOOL, ERASER if erases else PEN)))
