"""What each column of a table holds, by its header or by the option `columns`."""

import re
import unicodedata
from enum import Enum
from typing import NamedTuple

from ...errors import InkError, brief
from ...io.decimals_out import plain
from ...model import Channel
from .cells import unmarked


class Role(Enum):
    CHANNEL = "a value of each point"
    OTHER = "unknown: a channel if it holds numbers, else kept"
    IGNORED = "left out on the user's word"
    STROKE = "a stroke's id"
    PEN = "1 where the pen touches"
    BUTTON = "a pen state in either convention of SVC"
    LIFTED = "1 where the pen is in the air, or is about to be"
    STROKE_END = "1 at a stroke's last point"
    STROKE_START = "1 at a stroke's first point"
    NODE = "the number of a node, such as a page"
    LABEL = "a node's text"
    PAGE_WIDTH = "the paper's width"
    PAGE_HEIGHT = "the paper's height"
    COLOUR = "a brush's colour"
    TOOL = "a brush's tool"


PEN_ROLES = (Role.PEN, Role.BUTTON, Role.LIFTED, Role.STROKE_END, Role.STROKE_START)


class Column(NamedTuple):
    """`level` and `lane` pair a label with its node. A name that `is_vague`, such as "id", may mean something else."""

    title: str
    role: Role
    channel: Channel = Channel("")
    level: str = ""
    lane: str = ""
    is_vague: bool = False


def _axis(name: str) -> str:
    before = " ".join(word + name for word in ("pos", "position", "coord", "coordinate", "pen", "point", "spline"))
    after = " ".join(name + word for word in ("pos", "position", "coord", "coordinate", "cor", "axis", "value"))
    return f"{name} {before} {after}"


# Spellings are in lower case, without punctuation. We write the first of each.
_CHANNELS = {
    "X": _axis("x"),
    "Y": _axis("y"),
    "Z": _axis("z"),
    "T": "t time timestamp ts elapsed elapsedtime datetime sensortimestamp zeit temps tiempo",
    "F": "pressure f p force press penpressure normalpressure sensorpressure druck pression presion",
    "W": "width w strokewidth linewidth",
    "OA": "azimuth oa az sensorazimuth",
    "OE": "altitude oe elevation sensoraltitude",
    "OR": "rotation twist sensorrotation",
    "OTx": "tilt_x tiltx xtilt otx",
    "OTy": "tilt_y tilty ytilt oty",
}
_ROLES = {
    Role.STROKE: "stroke strokeid strokeindex strokeidx strokeno strokenr strokenum strokenumber trace traceid strich",
    Role.PEN: "pendown pen penstate penstatus down isdown ispendown touch touching contact onsurface onpaper",
    Role.BUTTON: "button buttonstatus buttonstate",
    Role.LIFTED: "penup ispenup up lift penlift hover inair",
    Role.STROKE_END: "eos endofstroke strokeend endstroke",
    Role.STROKE_START: "sos startofstroke strokestart newstroke",
    Role.NODE: "page pageid pageno pagenumber pageindex",
    Role.LABEL: "label text transcription truth",
    Role.PAGE_WIDTH: "pagewidth",
    Role.PAGE_HEIGHT: "pageheight",
    Role.COLOUR: "color colour pencolor strokecolor",
    Role.TOOL: "tool",
}
_VAGUE_ROLES = {
    Role.STROKE: "idx id",
    Role.PEN: "state status event eventtype action type phase",
    Role.NODE: "sample sampleid drawing drawingid",
}
_CHANNEL_OF = {spelling: name for name, spellings in _CHANNELS.items() for spelling in spellings.split()}
_ROLE_OF = {word: role for table in (_ROLES, _VAGUE_ROLES) for role, words in table.items() for word in words.split()}
_UNITS = {
    "mm": "mm millimeters millimetres",
    "cm": "cm",
    "in": "in inch inches",
    "pt": "pt",
    "px": "px pixel pixels",
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us \N{GREEK SMALL LETTER MU}s micros microseconds",
    "ns": "ns nanos nanoseconds",
    "deg": "deg degree degrees °",
    "rad": "rad radians",
}
_UNIT_OF = {spelling: unit for unit, spellings in _UNITS.items() for spelling in spellings.split()}
# Wacom's export counts in 96ths of an inch, and in radians.
_WACOM = {"splinex": ("in", 96.0), "spliney": ("in", 96.0)} | dict.fromkeys(
    ("sensorazimuth", "sensoraltitude", "sensorrotation"), ("rad", None)
)
_BRACKETS = re.compile(r"(.*?)(?:\[([^\[\]]*)\]|\(([^()]*)\))", re.S)
_UNIT_SUFFIX = re.compile(r"(.+?)(?:[\s_/.-]+(?:in )?|(?<=[a-z])(?=[A-Z]))([^\s_/.-]+)")
_DETAIL = re.compile(r"(resolution|min|max) (-?\d{1,30}(?:\.\d+)?)")
_FIELD_OF = {"resolution": "resolution", "min": "minimum", "max": "maximum"}
_NODE = re.compile(r"(.+) (#|label)(\d*)", re.S | re.IGNORECASE)
# In other programs' tables these number strokes and points.
_NOT_NODES = ("stroke #", "trace #", "point #", "sample #", "row #")
_VERBATIM = "channel "
_LONGEST_TITLE = 500


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def column_of(title: str) -> Column:
    """What a cell of the header says.

    >>> column_of("Pos X (mm)").channel[:3]
    ('X', 'decimal', 'mm')
    """
    title = unmarked(title)
    if len(title) > _LONGEST_TITLE:
        return Column(title, Role.OTHER, Channel(title))
    node = _NODE.fullmatch(title)
    if node and not title.startswith(_VERBATIM) and title.lower() not in _NOT_NODES:
        level = "page" if title.lower() == "page #" else node[1]
        return Column(title, Role.NODE if node[2] == "#" else Role.LABEL, level=level, lane=node[3])
    name, details = title, ""
    if found := _BRACKETS.fullmatch(title):
        name, details = found[1].strip(), found[2] or found[3] or ""
    elif (found := _UNIT_SUFFIX.fullmatch(title)) and _key(found[1]) in _CHANNEL_OF and _unit(found[2]) in _UNITS:
        name, details = found[1], found[2]
    key = _key(name)
    if name.startswith(_VERBATIM):
        return Column(title, Role.CHANNEL, _channel(name.removeprefix(_VERBATIM), details))
    if key in _CHANNEL_OF:
        channel = _channel(_CHANNEL_OF[key], details)
        if key in _WACOM and not details:
            channel = channel._replace(unit=_WACOM[key][0], resolution=_WACOM[key][1])
        return Column(title, Role.CHANNEL, channel)
    role = _ROLE_OF.get(key, Role.OTHER)
    is_vague = key in _VAGUE_ROLES.get(role, "").split()
    return Column(title, role, _channel(name, details), "page" if role is Role.NODE else "", is_vague=is_vague)


def _unit(text: str) -> str:
    return _UNIT_OF.get(text.casefold(), text)


def _channel(name: str, details: str) -> Channel:
    channel = Channel(name)
    for part in filter(None, map(str.strip, details.split(";"))):
        if part == "reversed":
            channel = channel._replace(reversed=True)
        elif not (found := _DETAIL.fullmatch(part)):
            channel = channel._replace(unit=_unit(part))
        elif found[1] != "resolution" or float(found[2]) > 0:
            channel = channel._replace(**{_FIELD_OF[found[1]]: float(found[2])})  # type: ignore[arg-type]
    return channel


def title_of(channel: Channel) -> str:
    """The header cell that `column_of` reads as this channel."""
    numbers = [(word, getattr(channel, field)) for word, field in _FIELD_OF.items()]
    details = [channel.unit, *(f"{word} {plain(value)}" for word, value in numbers if value is not None)]
    listed = "; ".join(filter(None, [*details, "reversed" if channel.reversed else None]))
    name = _CHANNELS[channel.name].split()[0] if channel.name in _CHANNELS else _VERBATIM + channel.name
    return f"{name} [{listed}]" if listed or name.endswith((")", "]")) else name


def node_titles(level: str, lane: int) -> tuple[str, str]:
    """The header cells of a node's number and text. Nodes that overlap others of their level go in further lanes."""
    is_taken = f"{level} #".lower() in (*_NOT_NODES, "page #") and level != "page"
    suffix = str(lane) if lane > 1 or is_taken else ""
    return "page" if (level, lane) == ("page", 1) else f"{level} #{suffix}", f"{level} label{suffix}"


def has_position(columns: list[Column]) -> bool:
    return {"X", "Y"} <= {each.channel.name for each in columns if each.role is Role.CHANNEL}


class Choice:
    """The option `columns`: either a meaning for each position, or pairs such as x=PosX."""

    def __init__(self, option: str):
        items = [item.strip() for item in option.split(",")]
        self.by_position = [self._meaning(item) for item in items if "=" not in item]
        pairs = [item.partition("=") for item in items if "=" in item]
        self.by_title = {title.strip(): self._meaning(meaning.strip()) for meaning, _, title in pairs}
        if self.by_position and self.by_title:
            raise InkError("--columns takes positions (x,y,t) or names (x=PosX,y=PosY), not both", "bad-format")
        if self.by_position and not has_position(self.by_position):
            raise InkError(f"--columns {brief(option)} needs an x and a y", "bad-format")

    @staticmethod
    def _meaning(item: str) -> Column:
        column = Column(item, Role.IGNORED) if item in ("-", "") else column_of(item)
        if column.role is Role.OTHER:
            known = "x, y, t, pressure, stroke, pen, pen_up, eos, page, label, 'channel NAME', or - to leave one out"
            raise InkError(f"--columns does not know {brief(item)}; use {known}", "bad-format")
        return column._replace(is_vague=False)

    def of_header(self, titles: list[str]) -> list[Column] | None:
        """None unless the header has every title that was named."""
        columns = [column_of(title) for title in titles]
        chosen = {_place(title, columns): meaning for title, meaning in self.by_title.items()}
        if None in chosen:
            return None
        taken = {_meaning_of(each) for each in chosen.values()}
        for place, own in enumerate(columns):
            if place in chosen:
                columns[place] = with_unit_of(own, chosen[place])
            elif _meaning_of(own) in taken:
                columns[place] = Column(own.title, Role.OTHER, Channel(f"{own.title} (unused)"))
        return columns


def _place(title: str, columns: list[Column]) -> int | None:
    titles = [each.title for each in columns]
    if title in titles:
        return titles.index(title)
    bare = [_key(found[1] if (found := _BRACKETS.fullmatch(each)) else each) for each in titles]
    return bare.index(_key(title)) if _key(title) in bare else None


def _meaning_of(column: Column) -> object:
    if column.role in PEN_ROLES:
        return Role.PEN
    return column.channel.name if column.role is Role.CHANNEL else (column.role, column.level)


def with_unit_of(own: Column, chosen: Column) -> Column:
    """The user's meaning for a column, with the header's unit unless they gave one."""
    channel = chosen.channel if chosen.channel.unit else own.channel._replace(name=chosen.channel.name)
    return chosen._replace(title=own.title, channel=channel)
