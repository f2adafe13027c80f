"""SVC: a count of rows, and then x, y, time, pen state, azimuth, altitude and pressure in each."""

import re
from itertools import pairwise

import numpy as np

from ...errors import count_of
from ...io.source import Source
from ...model import Annotation, Channel, Context, Ink, Stroke
from ...model.stroke import PEN_DOWN, PEN_UP
from .cells import SPACES, Row, rows_of
from .numbers import Numbers, is_numeric
from .pen import from_button, time_unit

_COLUMNS = ("X", "Y", "T", "pen state", "OA", "OE", "F")
# The first task of SVC2004 has no angles or pressure.
_WIDTHS = (4, 7)


def read(source: Source) -> Ink:
    text = source.utf8.decode().rstrip("\x1a").replace(";", " ")
    rows = [row for row in rows_of(text, SPACES) if row.cells]
    first = next((index for index, row in enumerate(rows) if is_numeric(row.cells[:1])), len(rows))
    remarks = tuple(Annotation("description", " ".join(row.cells)) for row in rows[:first])
    rows = rows[first:]
    count = rows.pop(0) if rows and len(rows[0].cells) == 1 and re.fullmatch(r"\d{1,18}", rows[0].cells[0]) else None
    if not rows and (count is None or int(count.cells[0])):
        raise source.error("syntax", "it has no rows of points")
    width = len(rows[0].cells) if rows and len(rows[0].cells) in _WIDTHS else _WIDTHS[-1]
    for line, cells in rows:
        if len(cells) != width:
            advice = "for other columns than SVC's, use --from csv --columns x,y,..."
            raise source.error(
                "value-count", f"the row has {count_of(len(cells), 'value')}, not {width}; {advice}", line
            )
    if count and int(count.cells[0]) != len(rows):
        message = f"it announces {count.cells[0]} rows but has {len(rows)}; it may have been cut short or edited"
        source.warn("stale-metadata", message, count.line)
    return Ink(_strokes(source, rows) if rows else (), annotations=remarks)


def _strokes(source: Source, rows: list[Row]) -> tuple[Stroke, ...]:
    lines, cells = [row.line for row in rows], list(zip(*(row.cells for row in rows), strict=True))
    numbers = Numbers(source, lines, cells)
    columns = {name: numbers.of(own, name) for name, own in zip(_COLUMNS, cells, strict=False)}
    state = columns.pop("pen state")
    values = np.column_stack(list(columns.values()))
    values.flags.writeable = False
    if (wrong := ~np.isin(state, (0, 1)) | np.isnan(values).any(axis=1)).any():
        message = "a row needs numbers throughout, and a pen state of 0 or 1 as its fourth"
        raise source.error("bad-value", message, lines[wrong.argmax()])
    # Tablets count whole milliseconds, so only fractions leave a doubt.
    unit, is_sure = time_unit(columns["T"]) if (columns["T"] % 1).any() else ("ms", True)
    if not is_sure:
        source.warn("assumed-unit", f"time was read in {unit}, to judge by its steps")
    special = {"Y": Channel("Y", reversed=not source.options.y_down), "T": Channel("T", unit=unit)}
    context = Context(tuple(special.get(name, Channel(name)) for name in columns), time_origin=0.0)
    pen = from_button(state == 1, columns.get("F"))
    bounds = [*np.flatnonzero(pen.begins | np.r_[True, np.diff(pen.touches)]).tolist(), len(values)]
    strokes = [
        Stroke(values[start:stop], context, kind=PEN_DOWN if pen.touches[start] else PEN_UP)
        for start, stop in pairwise(bounds)
    ]
    source.note_places(strokes, lambda number: lines[bounds[number]])
    return tuple(strokes)
