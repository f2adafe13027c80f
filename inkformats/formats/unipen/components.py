"""Components as strokes, under the declarations in force."""

from dataclasses import replace

import numpy as np

from ... import limits
from ...errors import brief
from ...io.source import Source
from ...model import Channel, Context, Device, Stroke
from ...model.stroke import PEN_DOWN, PEN_UP
from .angles import from_unipen
from .grammar import UNKNOWN
from .keywords import ANGLES, CHANNELS, RESOLUTIONS
from .statements import Component, File, Statement

KEYWORDS = frozenset({"COORD", "POINTS_PER_SECOND", *RESOLUTIONS})


class Components:
    def __init__(self, source: Source, y_down: bool):
        self._source, self._y_down = source, y_down
        self._names: list[str] | None = None
        self._scales: dict[str, tuple[str, float]] = {}
        self._angles_to_convert: set[str] = set()
        self._rate: float | None = None
        self._contexts: dict[int, Context] = {}

    def declare(self, file: File, statement: Statement) -> bool:
        """False if the statement could not be understood."""
        keyword, words = statement.keyword, statement.text.split()
        self._contexts = {}
        if keyword == "COORD":
            coordinates = statement.text.upper().replace(",", " ").split()
            names = [CHANNELS.get(word, word) for word in coordinates]
            if not {"X", "Y"} <= set(names) or not len(set(names)) == len(names) <= limits.CHANNELS:
                message = f".COORD {brief(statement.text)} must name X, Y and no channel twice"
                raise self._source.error("bad-format", message, file.line(statement.place), file.name)
            self._names = names
            self._angles_to_convert = {"THETA", "RHO"}.intersection(coordinates)
            return True
        try:
            value = 0.0 if words == [UNKNOWN] else float(words[0])
        except (ValueError, IndexError):
            value = -1.0
        if value and not 1e-100 < value < 1e100:
            message = f".{keyword} {brief(statement.text)} is no usable number; it was kept as a comment"
            self._source.warn("bad-attribute", message, file.line(statement.place), file.name)
            return False
        if keyword == "POINTS_PER_SECOND":
            self._rate = value or None
        elif value:
            self._scales[RESOLUTIONS[keyword][0]] = (RESOLUTIONS[keyword][1], value)
        else:
            self._scales.pop(RESOLUTIONS[keyword][0], None)
        return len(words) == 1

    def strokes(self, file: File, run: list[Component]) -> list[Stroke]:
        strokes = []
        width, context = 0, Context()
        for component in run:
            if isinstance(component.per_line, list):
                component = self._without_stray_values(file, component, component.per_line)
            down, numbers, per_line, _ = component
            if per_line != width:
                width = self._width(file, component)
                context = self._context(width)
            values = numbers.reshape(-1, width)
            if self._angles_to_convert:
                values = from_unipen(values, context, self._angles_to_convert)
            strokes.append(Stroke(values, context, None, PEN_DOWN if down else PEN_UP))
        return strokes

    def _without_stray_values(self, file: File, component: Component, counts: list[int]) -> Component:
        """One line that is too long by less than a point begins with the remains of a line that was broken off."""
        declared = len(self._names or ())
        odd = [line for line, count in enumerate(counts) if count != declared]
        if len(odd) != 1 or not declared < counts[odd[0]] < 2 * declared:
            return component
        stray = slice(odd[0] * declared, (odd[0] - 1) * declared + counts[odd[0]])
        values = " ".join(f"{value:g}" for value in component.numbers[stray])
        message = (
            f"point {odd[0]} of a component has {counts[odd[0]]} values, not {declared}; the leading {values} "
            "was left out"
        )
        self._source.warn("stray-value", message, file.line(component.place), file.name)
        return component._replace(numbers=np.delete(component.numbers, stray), per_line=declared)

    def _width(self, file: File, component: Component) -> int:
        """Points may flow freely over lines, but real files give each a line. That shows a bad .COORD."""
        source, per_line, total = self._source, component.per_line, len(component.numbers)
        declared = len(self._names or "XY")
        if per_line == declared and self._names:
            return declared
        place = file.line(component.place), file.name
        if self._names is None:
            source.warn("no-coord", "there is no .COORD; the first two values were read as X and Y", *place)
        if isinstance(per_line, int) and 2 <= per_line <= limits.CHANNELS and (per_line < total or total % declared):
            if per_line != declared and (self._names or per_line > 2):
                repair = (
                    "the last channels were taken as absent" if per_line < declared else "the rest were kept as EXTRA"
                )
                source.warn(
                    "channel-count", f"points have {per_line} values where {declared} are declared; {repair}", *place
                )
            if self._context(per_line).has_position:
                return per_line
        if total % declared or (
            per_line != 1 and any(n % declared for n in (per_line if isinstance(per_line, list) else [per_line]))
        ):
            raise source.error("value-count", f"a component's lines do not hold points of {declared} values", *place)
        return declared

    def _context(self, width: int) -> Context:
        if width not in self._contexts:
            names = self._names or ["X", "Y"]
            names = (names + [f"EXTRA{number}" for number in range(1, width - len(names) + 1)])[:width]
            context = Context(tuple(map(self._channel, names)), time_origin=0.0 if "T" in names else None)
            self._contexts[width] = replace(context, device=Device(sample_rate=self._rate)) if self._rate else context
        return self._contexts[width]

    def _channel(self, name: str) -> Channel:
        unit, resolution = self._scales.get(name, ("ms" if name == "T" else "deg" if name in ANGLES else None, None))
        return Channel(name, unit=unit, resolution=resolution, reversed=name == "Y" and not self._y_down)
