"""Cells to numbers, whichever way the table writes them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime

import numpy as np

from ...errors import brief
from ...io.source import Source

MISSING = frozenset({"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "?"})
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_LOOSE = re.compile(r"[+\-\N{MINUS SIGN}]?[.,]?\d[\d.,'\N{RIGHT SINGLE QUOTATION MARK}\s]*(?:[eE][+-]?\d+)?")
_SPACING = re.compile(r"['\N{RIGHT SINGLE QUOTATION MARK}\s](?=\d{3}(?!\d))")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_OTHER = {",": ".", ".": ","}
_CLOCK = re.compile(r"(?:(\d+):)?(\d\d?):(\d\d(?:[.,]\d+)?)")


def is_number(cell: str) -> bool:
    return _LOOSE.fullmatch(cell if cell.isascii() else _tidy(cell)) is not None


def is_numeric(cells: Iterable[str]) -> bool:
    return all(is_number(cell) or cell.lower() in MISSING for cell in cells)


class Numbers:
    """Reads the numeric columns of one table. A cell such as 1,234 is settled by the table's other cells."""

    def __init__(self, source: Source, lines: Sequence[int], columns: Iterable[Sequence[str]]):
        self._source, self._lines = source, lines
        columns = list(columns)
        self._has_commas = any("," in "".join(cells) for cells in columns)
        cells = {_tidy(cell) for each in columns for cell in each if is_number(cell)} if self._has_commas else set()
        self._decimal_marks = {mark for mark in ",." if any(_shows_decimal_mark(cell, mark) for cell in cells)}

    def of(self, cells: Sequence[str], name: str) -> np.ndarray:
        """NaN stands for an empty cell."""
        if not self._has_commas and "_" not in "".join(cells):
            try:
                values = np.array([cell or "nan" for cell in cells], dtype=np.float64)
                if not np.isinf(values).any():
                    return values
            except ValueError:
                pass
        return np.array([self._number(cell, name, line) for cell, line in zip(cells, self._lines, strict=True)])

    def _number(self, cell: str, name: str, line: int) -> float:
        if cell.lower() in MISSING:
            return math.nan
        text = _tidy(cell)
        for mark in ",." if self._has_commas else "":
            if _GROUPED[mark].fullmatch(text) and self._groups_thousands(text, mark, line):
                text = text.replace(mark, "")
        text = text.replace(",", ".")
        if _PLAIN.fullmatch(text) and math.isfinite(value := float(text)):
            return value
        raise self._source.error("bad-value", f"the column {brief(name)} holds {brief(cell)}, not a number", line)

    def _groups_thousands(self, text: str, mark: str, line: int) -> bool:
        if text.count(mark) > 1 or _OTHER[mark] in text:
            return True
        if self._decimal_marks == {mark}:
            return False
        groups = self._decimal_marks == {_OTHER[mark]}
        if not groups or mark == ".":
            meaning = "a thousands separator" if groups else "a decimal mark"
            message = f"the {brief(mark)} in {brief(text)} was read as {meaning}"
            advice = "if that is wrong, save the table with decimal points and no thousands separators"
            self._source.warn("ambiguous-number", f"{message}; {advice}", line)
        return groups


def _tidy(cell: str) -> str:
    if unicodedata.east_asian_width(cell[-1]) == "F":
        cell = unicodedata.normalize("NFKC", cell)
    return _SPACING.sub("", cell).replace("\N{MINUS SIGN}", "-")


def _shows_decimal_mark(cell: str, mark: str) -> bool:
    if cell.count(_OTHER[mark]) > 1:
        return True
    return cell.count(mark) == 1 and not _GROUPED[mark].fullmatch(cell)


def milliseconds(cell: str) -> float | None:
    """Of an ISO 8601 date and time, taken as UTC if it has no zone, or of a clock time. None for other text."""
    if cell.lower() in MISSING:
        return math.nan
    if clock := _CLOCK.fullmatch(cell):
        return (float(clock[1] or 0) * 60 + float(clock[2])) * 60_000 + float(clock[3].replace(",", ".")) * 1000
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() * 1000
