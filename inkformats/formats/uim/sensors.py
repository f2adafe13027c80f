"""What the device measured: sequences of samples, and which sample belongs to each point of a spline."""

import math
from typing import NamedTuple

import numpy as np

from ...errors import brief
from ...io.protobuf import Message
from ...io.source import Source
from ...io.wacom import running_sum, steps_per_unit
from ...model import Channel

# By the last word of a channel's type: our name for it, and the unit that its resolution refers to.
_CHANNELS = {
    "X": ("X", "m"),
    "Y": ("Y", "m"),
    "Z": ("Z", "m"),
    "Timestamp": ("T", "ms"),
    "Pressure": ("F", None),
    "Azimuth": ("OA", "rad"),
    "Altitude": ("OE", "rad"),
    "Rotation": ("OR", "rad"),
    "RadiusX": ("radiusX", "m"),
    "RadiusY": ("radiusY", "m"),
}
_HOVERING_STATES = (1, 3)
_MS_PER_SECOND = 1000
# Steps per second or metre. Outside these, a resolution is damage or a placeholder.
_LEAST_RESOLUTION, _GREATEST_RESOLUTION = 1e-12, 1e15


class Sequence(NamedTuple):
    """`columns` has the channels that we have names for, and `record` everything, as JSON values."""

    columns: dict[Channel, np.ndarray]
    record: Message

    @property
    def hovers(self) -> bool:
        return self.record.get("state") in _HOVERING_STATES


def sequences(source: Source, stored: list[Message], setup: Message) -> list[Sequence]:
    of_sensor_context = {
        each.get("id"): {
            channel.get("id"): channel for group in each.get("groups", []) for channel in group.get("channels", [])
        }
        for each in setup.get("sensorContexts", [])
    }
    of_context = {
        each.get("id"): of_sensor_context.get(each.get("sensorContext"), {}) for each in setup.get("contexts", [])
    }
    return [_sequence(source, each, of_context.get(each.get("context"), {})) for each in stored]


def _sequence(source: Source, stored: Message, declared: dict[str, Message]) -> Sequence:
    named: dict[str, tuple[Channel, np.ndarray]] = {}
    for data in stored.get("channels", []):
        values = running_sum(data.pop("differences", np.empty(0)))
        data["values"] = values.astype(np.int64).tolist()
        if data.get("id") not in declared:
            message = f"the sensor channel {brief(data.get('id', ''))} is not declared; its values are only kept"
            source.warn("dangling-reference", message)
            continue
        description = declared[data.get("id")]
        data["name"] = description.get("type", "").rpartition("/")[2]
        if data["name"] in _CHANNELS and len(values):
            channel = _channel(source, description, *_CHANNELS[data["name"]])
            if channel.name == "T":
                values = values + stored.get("timestamp", 0) * (channel.resolution or 1.0)
            named.setdefault(channel.name, (channel, values))
    return Sequence(dict(named.values()), stored)


def _channel(source: Source, description: Message, name: str, unit: str | None) -> Channel:
    steps = steps_per_unit(description.get("precision", 0), f"the sensor channel {name}")
    resolution = float(description.get("resolution", 0))
    if not _LEAST_RESOLUTION < resolution < _GREATEST_RESOLUTION:
        source.warn("unknown-scale", f"the sensor channel {name} has no usable resolution")
        resolution, unit = (_MS_PER_SECOND, unit) if name == "T" else (1.0, None)
    if name == "T":
        return Channel(name, unit=unit, resolution=resolution * steps / _MS_PER_SECOND)
    least, most = (float(description.get(end, 0)) * steps for end in ("min", "max"))
    if -math.inf < least < most < math.inf:
        return Channel(name, unit=unit, resolution=resolution * steps, minimum=least, maximum=most)
    return Channel(name, unit=unit, resolution=resolution * steps)


def columns_at_points(sequence: Sequence, stroke: Message, count: int) -> dict[Channel, np.ndarray]:
    """The sample that UIM assigns to each of a spline's points, less its position. Nothing is interpolated."""
    offset, mapping = stroke.get("sensorOffset", 0), stroke.get("sensorMapping", ())
    indices = np.arange(count)
    if offset == 0:
        # A spline that starts with its sequence has its first point twice.
        indices = np.maximum(indices - 1, 0)
    first = offset
    if len(mapping):
        indices, first = np.take(mapping, indices, mode="clip"), int(np.min(mapping))
    else:
        indices = indices + offset % 2**32
    # The points that end a spline, past the last sample, belong to that sample.
    return {
        channel: np.take(values, indices, mode="clip")
        for channel, values in sequence.columns.items()
        if channel.name not in ("X", "Y") and first < len(values)
    }
