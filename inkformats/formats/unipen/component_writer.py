"""Strokes as components, with the declarations that they need."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from ...errors import InkError
from ...io.decimals_out import plain, print_rows
from ...io.target import Target
from ...model import Channel, Context, Stroke
from . import angles, grammar
from .keywords import ANGLES, CHANNELS, RESOLUTIONS

_COORDS = {ours: theirs for theirs, ours in reversed(CHANNELS.items())} | {"Z": "Z"}
_RESOLUTIONS = {declared: keyword for keyword, declared in RESOLUTIONS.items()}
_BATCH = 512

Declarations = dict[str, str]


def components(strokes: Sequence[Stroke], y_down: bool, target: Target) -> Iterator[tuple[Declarations, str]]:
    """Each stroke's declarations and lines of numbers."""
    for _, run in groupby(strokes, key=lambda stroke: (id(stroke.context), _gaps(stroke))):
        alike = list(run)
        for start in range(0, len(alike), _BATCH):
            batch = alike[start : start + _BATCH]
            declarations, table = _table(batch, y_down, target)
            lengths = [len(stroke.values) for stroke in batch]
            texts = print_rows(table, lengths, "\n")
            if texts is None:
                rows = (part.tolist() for part in np.split(table, np.cumsum(lengths)[:-1]))
                texts = ["\n".join(" ".join(map(plain, row)) for row in part) for part in rows]
            yield from ((declarations, text) for text in texts)


def _gaps(stroke: Stroke) -> bytes:
    optional = stroke.context.has_intermittent
    return np.isnan(stroke.values).any(axis=0).tobytes() if optional else b""


def _table(strokes: list[Stroke], y_down: bool, target: Target) -> tuple[Declarations, np.ndarray]:
    context = strokes[0].context
    values = np.concatenate([stroke.values for stroke in strokes])
    declarations: Declarations = {}
    position = _position(context, values, y_down, declarations, target)
    if not np.isfinite(list(position.values())).all():
        raise InkError("UNIPEN cannot hold points with no position")
    orientation = angles.for_unipen(context, values)
    columns = {}
    for channel, column in zip(context.channels, values.T, strict=True):
        name, coordinate = channel.name, _COORDS.get(channel.name.upper())
        if name in position:
            columns[name] = position[name]
        elif not np.isfinite(column).all():
            if not np.isnan(column).all():
                target.lose("channels", f"the channel {name}, in strokes that give it for only some points")
        elif name == "T":
            if np.isfinite(times := _times(strokes, column)).all():
                columns[name] = times
            else:
                target.lose("channels", "the channel T, in strokes whose times are too large to give in milliseconds")
        elif coordinate is None or coordinate in columns:
            target.lose("channels", f"the channel {name}")
        elif name.upper() in ANGLES and angles.in_degrees(channel, column) is None:
            target.lose("channels", f"the channel {name}, whose unit cannot be converted to degrees")
        else:
            columns[coordinate] = orientation.get(coordinate, column)
            if name != name.upper():
                target.lose("channel-names", f"the case of the channel name {name}")
            if coordinate not in orientation:
                declarations |= _resolution(channel, target)
    if from_tilts := [coordinate for coordinate in orientation if coordinate not in columns]:
        target.lose("channels", f"the tilts as such: they were converted to {' and '.join(from_tilts)}")
    columns |= orientation
    coordinates = " ".join(columns)
    if context.device and 0 < (rate := context.device.sample_rate or 0) < np.inf:
        declarations["POINTS_PER_SECOND"] = plain(rate)
    elif grammar.needs_sample_rate(coordinates):
        declarations["POINTS_PER_SECOND"] = grammar.UNKNOWN
    return {"COORD": coordinates} | declarations, np.column_stack(list(columns.values()))


def _resolution(channel: Channel, target: Target) -> Declarations:
    if channel.reversed:
        target.lose("channel-details", f"the orientation of the channel {channel.name}")
    if keyword := _RESOLUTIONS.get((channel.name, channel.unit or "")):
        return {keyword: plain(channel.resolution or 1)}
    if channel.resolution or channel.unit not in (None, "dev"):
        target.lose("channel-details", f"the unit of the channel {channel.name}")
    return {}


def _times(strokes: list[Stroke], stored: np.ndarray) -> np.ndarray:
    context = strokes[0].context
    if context.ms_per_step == 1 and context.time_origin == 0:
        return stored
    times = np.concatenate([np.empty(0) if (own := stroke.t) is None else own for stroke in strokes])
    # Seconds times 1000 leave noise in the last bit.
    return np.where(np.abs(times) < 1e15, np.round(times.clip(-1e15, 1e15), 3), times)


def _position(
    context: Context, values: np.ndarray, y_down: bool, declarations: Declarations, target: Target
) -> dict[str, np.ndarray]:
    """X and Y with y upward. Stored numbers are kept where swapping and negating them is enough."""
    a, b, c, d, e, f = context.to_page
    up = 1.0 if y_down else -1.0
    if c or f or not ((a and e and not b and not d) or (b and d and not a and not e)):
        target.lose("coordinates", "the stored X and Y: the canvas transform was applied to them")
        xy = context.position(values)
        declarations |= {"X_POINTS_PER_MM": "1", "Y_POINTS_PER_MM": "1"} if context.has_scale else {}
        return {"X": xy[:, 0], "Y": xy[:, 1] * up}
    position = {}
    for axis, name, step in (("X", "X" if a else "Y", a or b), ("Y", "Y" if a else "X", (e or d) * up)):
        channel = context.channels[context.columns[name]]
        as_declared = channel.mm_per_step == abs(step) and channel.unit in ("in", "mm")
        if as_declared:
            declarations[f"{axis}_POINTS_PER_{'INCH' if channel.unit == 'in' else 'MM'}"] = plain(
                channel.resolution or 1
            )
        elif context.has_scale:
            declarations[f"{axis}_POINTS_PER_MM"] = plain(1 / abs(step))
        position[axis] = values[:, context.columns[name]] * (np.sign(step) if context.has_scale else step)
    return position
