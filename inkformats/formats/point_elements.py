"""XML with an element for each point: the $1 and $N gesture sets, and tegaki."""

import math
import re
from dataclasses import replace

import numpy as np

from .. import limits
from ..errors import brief
from ..model import Annotation, Channel, Context, Ink, Label, Node, Stroke, Writer
from ..model.editing import concatenate
from ..model.tree import whole_strokes
from .source import Source
from .xml_input import Element, content, local_name, markup

_CHANNELS = {"x": "X", "y": "Y", "t": "T", "timestamp": "T", "pressure": "F", "xtilt": "OTx", "ytilt": "OTy"}


def read_gesture(source: Source) -> Ink:
    root = source.parsed.root
    groups = root.findall("{*}Stroke")
    strokes = _strokes(source, [points for each in (root, *groups) if (points := each.findall("{*}Point"))])
    writer = root.get("Subject")
    # "arrow01" and "D~01" are samples of "arrow" and "D".
    name = root.get("Name", "")
    label = name.rpartition("~")[0] or re.sub(r"(?<=.)[-_ ]?\d\d$" if name.isdigit() else r"[-_ ]?\d+$", "", name)
    node = Node("symbol", (Label.of(label),) if label else (), spans=whole_strokes(range(len(strokes))), writer=writer)
    annotations = tuple(Annotation(key, value) for key, value in root.items())
    kept = _unknown(source, [root, *groups], ("Point", "Stroke"))
    return Ink(
        strokes, (node,), annotations, (Writer(writer),) if writer else (), kept={"gesture": kept} if kept else {}
    )


def read_tegaki(source: Source) -> Ink:
    root = source.parsed.root
    characters = [_character(source, element) for element in root.iter("{*}character")]
    if local_name(root) == "character":
        return characters[0]
    # The characters of a collection all stand in the same square, so each gets a page.
    return concatenate([Ink(), *(replace(ink, nodes=(Node("page", children=ink.nodes),)) for ink in characters)])


def _character(source: Source, element: Element) -> Ink:
    if element.find("{*}strokes") is None:
        raise source.error("unknown-format", "a tegaki <character> has no <strokes>", element.sourceline)
    groups = element.findall("{*}strokes/{*}stroke")
    strokes = _strokes(source, [each.findall("{*}point") for each in groups])
    labels = tuple(Label.of(content(each).strip()) for each in element.findall("{*}utf8"))
    box = {local_name(each): content(each) for name in ("width", "height") for each in element.findall(f"{{*}}{name}")}
    known = ("utf8", "strokes", "stroke", "point", "width", "height")
    kept = box | _unknown(source, [element, *element.findall("{*}strokes"), *groups], known)
    node = Node("character", labels, spans=whole_strokes(range(len(strokes))), kept={"tegaki": kept} if kept else {})
    return Ink(strokes, (node,))


def _unknown(source: Source, parents: list[Element], known: tuple[str, ...]) -> dict[str, list[str]]:
    strays = [child for parent in parents for child in parent if local_name(child) not in known]
    for stray in strays:
        source.warn(
            "unknown-element", f"<{local_name(stray)}> has no meaning here; it was kept as it is", stray.sourceline
        )
    return {"unknown": [markup(stray) for stray in strays]} if strays else {}


def _strokes(source: Source, groups: list[list[Element]]) -> tuple[Stroke, ...]:
    points = [point for group in groups for point in group]
    keys = list(dict.fromkeys(key for point in points for key in point.attrib))
    names = [_CHANNELS.get(key.lower(), key) for key in keys]
    if points and not ({"X", "Y"} <= set(names) and len(set(names)) == len(names) <= limits.CHANNELS):
        raise source.error("bad-format", f"points need an x and a y, not {brief(keys)}", points[0].sourceline)
    values = np.array([[_value(source, point, key) for key in keys] for point in points]).reshape(
        len(points), len(keys)
    )
    gaps = np.isnan(values).any(axis=0).tolist()
    order = sorted(range(len(keys)), key=lambda column: (gaps[column], names[column] != "X", names[column] != "Y"))
    channels = tuple(Channel(names[n], unit="ms" if names[n] == "T" else None, intermittent=gaps[n]) for n in order)
    context = Context(channels, time_origin=0.0 if "T" in names else None) if points else Context()
    values = values[:, order] if points else np.empty((0, 2))
    values.flags.writeable = False
    stops = np.cumsum([len(group) for group in groups]).tolist()
    return tuple(Stroke(values[stop - len(group) : stop], context) for group, stop in zip(groups, stops, strict=True))


def _value(source: Source, point: Element, key: str) -> float:
    text = point.get(key)
    if text is None and key.lower() not in ("x", "y"):
        return math.nan
    try:
        if math.isfinite(value := float(text)):
            return value
    except (TypeError, ValueError):
        pass
    raise source.error("bad-value", f"a point's {key} is {brief(text)}, not a number", point.sourceline)
