"""Contexts and brushes as <definitions>.

Each context holds an inkSource that holds the traceFormat. Office writes this shape, and some readers know no other.
"""

from collections.abc import Iterable

from ...io import extension
from ...io.decimals_out import plain
from ...io.xml_input import local_name, parse_markup
from ...io.xml_output import Xml, is_plain_uri
from ...model import Brush, Channel, Context, Device, Property


def is_whole(number: float) -> bool:
    return abs(number) < 2**63 and number == int(number)


class Definitions:
    def __init__(self, xml: Xml):
        self._xml = xml
        self.lines: list[str] = []
        # The schema allows only whole, unsigned times. Others go in the header, under the timestamp's id.
        self.exact_times: dict[str, float] = {}
        self._contexts: dict[Context, str] = {}
        self._brushes: dict[Brush, str] = {}
        self._times: dict[float, str] = {}

    def context(self, context: Context) -> str:
        if context not in self._contexts:
            self._contexts[context] = self._add_context(context)
        return self._contexts[context]

    def _add_context(self, context: Context) -> str:
        xml = self._xml
        origin = None if context.time_origin is None else self._timestamp(context.time_origin)
        stamp = None if context.timestamp is None else self._timestamp(context.timestamp)
        name = xml.id(None, "c")
        lines = [f'<context xml:id="{name}"{xml.attributes([("timestampRef", stamp)])}>']
        if context.canvas:
            lines += ["<canvas>", *self._format(context.canvas, None), "</canvas>"]
        if context.transform:
            matrix = ", ".join(" ".join(map(plain, row)) for row in (context.transform[:3], context.transform[3:]))
            binds = "".join(f'<bind {end}="{axis}"/>' for end in ("source", "target") for axis in "XY")
            lines.append(
                f'<canvasTransform><mapping type="affine">{binds}<affine>{matrix}</affine></mapping></canvasTransform>'
            )
        self.lines += [*lines, *self._ink_source(context, origin), "</context>"]
        return name

    def _timestamp(self, time: float) -> str:
        if time not in self._times:
            name = self._times[time] = self._xml.id(None, "m")
            if time < 0 or not is_whole(time):
                self.exact_times[name] = time
            self.lines.append(f'<timestamp xml:id="{name}" time="{min(max(round(time), 0), 2**63)}"/>')
        return f"#{self._times[time]}"

    def _ink_source(self, context: Context, origin: str | None) -> list[str]:
        xml, device = self._xml, context.device or Device()
        description = dict(device.description)
        if not is_plain_uri(description.get("specificationRef", "")):
            xml.target.lose(
                "device", f"the device's specificationRef, which is no URI: {description.pop('specificationRef')}"
            )
        lines = [f'<inkSource xml:id="{xml.id(None, "d")}"{xml.attributes(description.items())}>']
        lines += self._format(context.channels, origin)
        if device.sample_rate is not None:
            lines.append(f'<sampleRate uniform="{str(device.uniform).lower()}" value="{plain(device.sample_rate)}"/>')
        if device.latency_ms is not None:
            lines.append(f'<latency value="{plain(device.latency_ms)}"/>')
        if device.active_area:
            lines.append(f"<activeArea{xml.attributes(device.active_area)}/>")
        lines += (f"<sourceProperty{self._property(each)}/>" for each in device.properties)
        properties = [
            f"<channelProperty channel={xml.quoted(channel.name)}{self._property(each)}/>"
            for channel in context.channels
            for each in _with_resolution(channel)
        ]
        if properties:
            lines += ["<channelProperties>", *properties, "</channelProperties>"]
        return [*lines, "</inkSource>"]

    def _property(self, each: Property) -> str:
        return self._xml.attributes(zip(("name", "value", "units"), each, strict=True))

    def _format(self, channels: Iterable[Channel], origin: str | None) -> list[str]:
        regular = [self._channel(channel, origin) for channel in channels if not channel.intermittent]
        optional = [self._channel(channel, origin) for channel in channels if channel.intermittent]
        if optional:
            regular += ["<intermittentChannels>", *optional, "</intermittentChannels>"]
        return ["<traceFormat>", *regular, "</traceFormat>"]

    def _channel(self, channel: Channel, origin: str | None) -> str:
        default = "T" if channel.type == "boolean" else plain(channel.default)
        attributes = (
            ("name", channel.name),
            ("type", channel.type),
            ("default", default if channel.default else None),
            ("min", None if channel.minimum is None else plain(channel.minimum)),
            ("max", None if channel.maximum is None else plain(channel.maximum)),
            ("orientation", "-ve" if channel.reversed else None),
            ("respectTo", origin if channel.name == "T" else None),
            ("units", channel.unit),
        )
        return f"<channel{self._xml.attributes(attributes)}/>"

    def brush(self, brush: Brush) -> str:
        if brush not in self._brushes:
            name = self._brushes[brush] = self._xml.id(brush.id, "b")
            self.lines.append(f'<brush xml:id="{name}">')
            self.lines += (f"<brushProperty{self._property(each)}/>" for each in brush.properties)
            plain_first = sorted(brush.markup, key=lambda markup: local_name(parse_markup(markup)) != "annotation")
            self.lines += [*(self._brush_markup(markup) for markup in plain_first), "</brush>"]
        return self._brushes[brush]

    def _brush_markup(self, markup: str) -> str:
        element = parse_markup(markup)
        if not (len(element) if local_name(element) == "annotation" else (element.text or "").strip()):
            return self._xml.fragment(markup)
        return f"<annotationXML>{extension.kept_element([markup], self._xml)}</annotationXML>"


def _with_resolution(channel: Channel) -> tuple[Property, ...]:
    if channel.resolution is None:
        return channel.properties
    unit = f"1/{channel.unit}" if channel.unit else None
    return (Property("resolution", plain(channel.resolution), unit), *channel.properties)
