"""The XML of IAM-OnDB: one line of writing, or a whole form with its transcription."""

from dataclasses import replace
from functools import cache

from ...errors import brief
from ...io.source import Source
from ...io.xml_input import Element, local_name, markup
from ...io.xml_points import strokes_of, unknown_children
from ...model import Brush, Channel, Ink, Label, Node, Property, Stroke, Writer
from ...model.colours import parse_colour
from ...model.tree import whole_strokes
from .transcriptions import text_beside


def read(source: Source) -> Ink:
    root = source.parsed.root
    sets = root.findall("{*}StrokeSet")
    if not sets:
        raise source.error("bad-format", "the session has no <StrokeSet>", root.sourceline)
    groups = root.findall("{*}StrokeSet/{*}Stroke")
    strokes = _strokes(source, root, groups)
    source.note_places(strokes, lambda number: groups[number].sourceline)
    form = root.find("{*}General/{*}Form")
    writer = None if form is None else form.get("writerID")
    stem = source.path.name.partition(".")[0] if source.path else ""
    text = _transcription(root) or text_beside(source, stem)
    # A form's file does not say which strokes belong to which line or word.
    level = "paragraph" if text and "\n" in text else "line"
    node = Node(level, (Label.of(text),) if text else (), spans=whole_strokes(range(len(strokes))), writer=writer)
    kept = unknown_children(source, [*sets, *groups], ("Stroke", "Point"))
    if others := [markup(child) for child in root if local_name(child) != "StrokeSet"]:
        kept["elements"] = others
    writers = (Writer(writer),) if writer else ()
    return Ink(
        tuple(strokes), (node,) if text or writer else (), writers=writers, kept={"iam-ondb": kept} if kept else {}
    )


def _strokes(source: Source, root: Element, groups: list[Element]) -> list[Stroke]:
    strokes = strokes_of(source, [each.findall("{*}Point") for each in groups])
    if not strokes:
        return []
    sensor = root.find("{*}WhiteboardDescription/{*}SensorLocation")
    corner = "top_left" if sensor is None else sensor.get("corner", "top_left")
    if corner != "top_left":
        message = f"the sensor is in the corner {brief(corner)}; the points were read as if from the top left"
        source.warn("y-axis", message, sensor.sourceline if sensor is not None else None)
    channels = tuple(
        Channel("T", unit="s", intermittent=each.intermittent) if each.name == "time" else each
        for each in strokes[0].channels
    )
    has_time = any(each.name == "T" for each in channels)
    context = replace(strokes[0].context, channels=channels, time_origin=0.0 if has_time else None)
    brush_of = cache(_brush)
    strokes_and_groups = zip(strokes, groups, strict=True)
    made = [replace(each, context=context, brush=brush_of(group.get("colour"))) for each, group in strokes_and_groups]
    return [replace(stroke, kept=_kept(stroke, group)) for stroke, group in zip(made, groups, strict=True)]


def _brush(colour: str | None) -> Brush | None:
    parsed = parse_colour(colour) if colour else None
    return Brush((Property("color", parsed[0].upper()),)) if parsed else None


def _kept(stroke: Stroke, element: Element) -> dict[str, dict[str, str]]:
    """The attributes that say more than the stroke's brush and points do."""
    attributes = dict(element.attrib)
    if stroke.brush:
        del attributes["colour"]
    times = [point.get("time") for point in element.findall("{*}Point")] or [None]
    for name, time in (("start_time", times[0]), ("end_time", times[-1])):
        if attributes.get(name) == time:
            attributes.pop(name, None)
    return {"iam-ondb": attributes} if attributes else {}


def _transcription(root: Element) -> str | None:
    lines = [each.get("text", "") for each in root.findall("{*}Transcription/{*}TextLine")]
    if not any(lines):
        lines = (root.findtext("{*}Transcription/{*}Text") or "").splitlines()
    # The data set escapes quotes twice.
    text = "\n".join(filter(None, map(str.strip, lines)))
    return text.replace("&quot;", '"').replace("&apos;", "'").replace("&amp;", "&") or None
