"""traceFormat and inkSource."""

import math

from ... import limits
from ...errors import brief
from ...io.decimals_out import plain
from ...io.xml_input import Element
from ...model import Channel, Device, Property
from ...model.context import MM_PER_UNIT, MS_PER_UNIT
from .dialects import UNITS, Dialect
from .elements import NAMES, child, children, number
from .leftovers import Leftovers

TYPES = ("decimal", "integer", "double", "boolean")
DEVICE_ATTRIBUTES = ("manufacturer", "model", "serialNo", "specificationRef", "description")
# The property that keeps a resolution which is the device's alone, and not that of the stored values.
DEVICE_RESOLUTION = "deviceResolution"
_CHANNEL_ATTRIBUTES = {"name", "type", "default", "min", "max", "orientation", "respectTo", "units"}
_DEVICE_PARTS = (
    "traceFormat",
    "sampleRate",
    "latency",
    "activeArea",
    "sourceProperty",
    "srcProperty",
    "channelProperties",
)


def channel_elements(trace_format: Element) -> list[tuple[Element, bool]]:
    """Each channel, and whether it is intermittent."""
    regular, wrapped, optional = [], [], []
    for element in trace_format:
        name = NAMES.get(element.tag)
        if name == "channel":
            regular.append((element, False))
        # The drafts before 2006 wrap the regular channels too.
        elif name == "regularChannels":
            wrapped += [(each, False) for each in children(element, "channel")]
        elif name == "intermittentChannels":
            optional += [(each, True) for each in children(element, "channel")]
    return regular + wrapped + optional


def read_channels(
    trace_format: Element, ink_source: Element | None, dialect: Dialect | None, leftovers: Leftovers
) -> tuple[Channel, ...]:
    """A canvas has no dialect: nothing is assumed of its units."""
    source = leftovers.source
    leftovers.rest(trace_format, (), ("channel", "regularChannels", "intermittentChannels"))
    elements = channel_elements(trace_format)
    if len(elements) > limits.CHANNELS:
        raise source.error("limit", f"more channels than the limit of {limits.CHANNELS}", trace_format.sourceline)
    properties = _channel_properties(ink_source, leftovers) if ink_source is not None else {}
    channels: dict[str, Channel] = {}
    for element, intermittent in elements:
        channel = _channel(element, intermittent, leftovers)
        if channel.name in channels:
            raise source.error("bad-format", f"the channel {brief(channel.name)} is declared twice", element.sourceline)
        own = properties.get(channel.name, [])
        if own and not _has_device_values(element, ink_source):
            own = _as_the_devices(own)
        channels[channel.name] = _with_scale(channel, own, dialect, leftovers, element)
    return tuple(channels.values())


def _has_device_values(channel: Element, ink_source: Element) -> bool:
    """Whether a channel holds the device's own values, which the device's resolution describes.

    A context's own format may have mapped them, or have given them another unit.
    """
    device_format = child(ink_source, "traceFormat")
    originals = [] if device_format is None else [each for each, _ in channel_elements(device_format)]
    if channel in originals:
        return True
    if any(each.get("type", "unknown") not in ("identity", "unknown") for each in children(channel, "mapping")):
        return False
    units = [each.get("units") for each in originals if each.get("name") == channel.get("name")]
    return not units or channel.get("units") in (None, "dev", *units)


def _channel(element: Element, intermittent: bool, leftovers: Leftovers) -> Channel:
    source, given = leftovers.source, dict(element.items())
    if not (name := given.get("name")):
        raise source.error("bad-format", "a channel has no name", element.sourceline)
    if name in ("x", "y", "t", "f") and not leftovers.ids.from_inkformats:
        source.warn("bad-attribute", f"the channel {name} was read as {name.upper()}", element.sourceline)
        name = name.upper()
    if len(element) or not given.keys() <= _CHANNEL_ATTRIBUTES:
        leftovers.rest(element, _CHANNEL_ATTRIBUTES, ("mapping",))
        for mapping in children(element, "mapping"):
            # It tells how the device's values became these, which changes nothing about them.
            leftovers.keep(mapping)
    if (kind := given.get("type", "decimal")) not in TYPES:
        source.warn("bad-attribute", f"the channel type {brief(kind)} was read as decimal", element.sourceline)
        kind = "decimal"
    if given.get("orientation", "+ve") not in ("+ve", "-ve"):
        source.warn("bad-attribute", f"orientation={brief(given['orientation'])} was read as +ve", element.sourceline)
    default = {"T": 1.0, "F": 0.0}.get(given.get("default", "F"))
    return Channel(
        name,
        kind,
        given.get("units"),
        reversed=given.get("orientation") == "-ve",
        intermittent=intermittent,
        default=(number(source, element, "default") or 0.0) if default is None else default,
        minimum=number(source, element, "min"),
        maximum=number(source, element, "max"),
    )


def _property(element: Element, leftovers: Leftovers) -> Property | None:
    value = number(leftovers.source, element, "value")
    if value is None or element.get("name") is None:
        leftovers.unknown(element)
        return None
    return Property(element.get("name"), plain(value), element.get("units"))


def _channel_properties(ink_source: Element, leftovers: Leftovers) -> dict[str, list[Property]]:
    found: dict[str, list[Property]] = {}
    for group in children(ink_source, "channelProperties"):
        leftovers.rest(group, (), ("channelProperty",))
        for element in children(group, "channelProperty"):
            if each := _property(element, leftovers):
                found.setdefault(element.get("channel", ""), []).append(each)
    return found


def _as_the_devices(properties: list[Property]) -> list[Property]:
    return [each._replace(name=DEVICE_RESOLUTION) if each.name == "resolution" else each for each in properties]


def _states(properties: list[Property], steps_per_mm: float) -> bool:
    """Whether the declared resolution is this one."""
    return any(
        each.name == "resolution"
        and float(each.value) == steps_per_mm * MM_PER_UNIT.get((each.unit or "")[2:], math.nan)
        for each in properties
    )


def _with_scale(
    channel: Channel, properties: list[Property], dialect: Dialect | None, leftovers: Leftovers, element: Element
) -> Channel:
    source, line = leftovers.source, element.sourceline
    if (
        dialect
        and dialect.steps_per_mm
        and channel.name in ("X", "Y")
        and not _states(properties, dialect.steps_per_mm)
    ):
        message = f"{channel.name} was read in steps of {1 / dialect.steps_per_mm:g} mm, as {dialect.name} writes it"
        source.warn("assumed-unit", f"{message}; the declared resolution is the digitiser's", line)
        return channel._replace(
            unit="mm", resolution=dialect.steps_per_mm, properties=tuple(_as_the_devices(properties))
        )
    unit, resolution, others = channel.unit, None, []
    for each in properties:
        value = float(each.value)
        if each.name == "resolution" and 1e-100 < value < 1e100 and resolution is None:
            inverse = each.unit is None or each.unit.startswith("1/")
            unit = each.unit.removeprefix("1/") if each.unit else unit
            resolution = value if inverse else 1 / value
        else:
            others.append(each)
    void = resolution is None and any(each.name == "resolution" for each in others)
    # Himetric names its step itself; centimetres with a void resolution do not.
    if void and channel.name in ("X", "Y") and unit in MM_PER_UNIT:
        source.warn("unknown-scale", f"channel {channel.name} has no usable resolution, so no scale", line)
        unit = "dev"
    if dialect and (channel.name, unit) in dialect.units and resolution is None:
        unit, resolution = dialect.units[channel.name, unit]
        step = f"{1 / (resolution or 1):.4g} {unit}"
        source.warn("assumed-unit", f"{channel.name} was read in steps of {step}, as {dialect.name} writes it", line)
    elif unit and unit.lower() in UNITS:
        unit, steps = UNITS[unit.lower()]
        resolution = (resolution or 1.0) * steps
    elif dialect and channel.name == "T" and unit not in MS_PER_UNIT and not leftovers.ids.from_inkformats:
        source.warn("assumed-unit", "channel T has no known unit; it was read as milliseconds", line)
    if (unit, resolution, others) == (channel.unit, None, []):
        return channel
    return channel._replace(unit=unit, resolution=resolution, properties=tuple(others))


def read_device(ink_source: Element, leftovers: Leftovers) -> Device | None:
    source = leftovers.source
    leftovers.rest(ink_source, DEVICE_ATTRIBUTES, _DEVICE_PARTS)
    rate, latency, area = (child(ink_source, name) for name in ("sampleRate", "latency", "activeArea"))
    extent: list[tuple[str, str | None]] = []
    if area is not None:
        leftovers.attributes(area, ("size", "height", "width", "units"))
        sides = ((name, number(source, area, name)) for name in ("height", "width"))
        extent = [("size", area.get("size")), *((name, plain(v)) for name, v in sides if v is not None)]
        extent.append(("units", area.get("units")))
    named = (each for each in ink_source if NAMES.get(each.tag) in ("sourceProperty", "srcProperty"))
    device = Device(
        tuple((name, ink_source.get(name)) for name in DEVICE_ATTRIBUTES if name in ink_source.attrib),
        None if rate is None else number(source, rate, "value"),
        rate is None or rate.get("uniform", "true").lower() in ("true", "1"),
        None if latency is None else number(source, latency, "value"),
        tuple((name, value) for name, value in extent if value is not None),
        tuple(filter(None, (_property(each, leftovers) for each in named))),
    )
    return None if device == Device() else device
