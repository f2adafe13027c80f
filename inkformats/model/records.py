"""Parts of the model as JSON text, exactly. Parquet columns and the undo record of a cleanup hold them."""

import json
from dataclasses import asdict
from typing import Any

import orjson

from ..errors import InkError
from . import (
    Alternate,
    Annotation,
    Brush,
    Channel,
    Context,
    Device,
    Ink,
    Label,
    LabelSource,
    Link,
    Node,
    Span,
    Stroke,
    Writer,
)
from .context import Property


def dump(value: Any) -> str:
    try:
        return json.dumps(value, separators=(",", ":"))
    except (TypeError, ValueError, RecursionError):
        raise InkError("attributes and settings must be JSON values: text, finite numbers, lists and dicts") from None


def _pairs(value: list[list[Any]]) -> tuple[Any, ...]:
    return tuple(map(tuple, value))


def _properties(value: list[list[Any]]) -> tuple[Property, ...]:
    return tuple(Property(*each) for each in value)


def _channels(value: list[list[Any]]) -> tuple[Channel, ...]:
    return tuple(Channel._make([*each[:-1], _properties(each[-1])]) for each in value)


def look_to_json(stroke: Stroke) -> str:
    """What many strokes share."""
    own = stroke.context
    return dump(
        [own.channels, own.transform, own.canvas, own.device, own.timestamp, own.time_origin, stroke.kind, stroke.brush]
    )


def look_from_json(text: str) -> tuple[Context, str, Brush | None]:
    channels, transform, canvas, device, timestamp, origin, kind, brush = json.loads(text)
    if device:
        device = Device(_pairs(device[0]), device[1], device[2], device[3], _pairs(device[4]), _properties(device[5]))
    context = Context(_channels(channels), transform and tuple(transform), _channels(canvas), device, timestamp, origin)
    return context, kind, brush and Brush(_properties(brush[0]), brush[1], tuple(brush[2]))


def node_to_json(node: Node) -> str:
    """All but its id, its children, and spans that are whole strokes."""
    labels = [(*label[:2], label.source and asdict(label.source), *label[3:]) for label in node.labels]
    spans = None if all(span.whole for span in node.spans) else node.spans
    return dump([node.level, labels, node.writer, node.links, node.attributes, node.kept, spans])


def node_from_json(text: str) -> tuple[Any, ...]:
    level, labels, writer, links, attributes, kept, spans = json.loads(text)
    labels = [
        Label(
            tuple(Alternate(*each) for each in alternates),
            kind,
            source and LabelSource(**source),
            time,
            name,
            _pairs(rest),
        )
        for alternates, kind, source, time, name, rest in labels
    ]
    links = tuple(Link(role, tuple(strokes), tuple(nodes)) for role, strokes, nodes in links)
    return level, tuple(labels), writer, links, attributes, kept, spans and tuple(Span(*each) for each in spans)


def ink_to_json(ink: Ink) -> str:
    writers = [(writer.id, writer.details) for writer in ink.writers]
    return dump([ink.annotations, writers, ink.dataset, ink.levels, ink.attributes, ink.kept])


def ink_from_json(text: str, strokes: tuple[Stroke, ...], nodes: tuple[Node, ...]) -> Ink:
    annotations, writers, dataset, levels, attributes, kept = load(text)
    make = tuple.__new__
    remarks = tuple([make(Annotation, (kind, said, _pairs(rest) if rest else ())) for kind, said, rest in annotations])
    people = tuple([Writer(*each) for each in writers])
    return Ink(strokes, nodes, remarks, people, dataset, tuple(levels), attributes, kept, [], "parquet")


def load(text: str) -> Any:
    """A leading space marks text that only the slower parser reads exactly."""
    return json.loads(text) if text[0] == " " else orjson.loads(text)


def marked(text: str) -> str:
    try:
        return text if orjson.loads(text) == json.loads(text) else f" {text}"
    except orjson.JSONDecodeError:
        return f" {text}"
