"""The fast path: many traces of plain decimals, all in one coding, decoded at once.

It gives None for anything else, and trace_grammar takes over. A property test holds the two to the same answers.
"""

import numpy as np

from ...io.decimals_in import EXACT_INTEGERS, FLOAT_POWERS, POWERS, Scan, scan
from .trace_grammar import LONGEST_NUMBER

_PLAIN = b"0123456789.-,;'\" \t\r\n"
_SPACE = " \t\r\n"
_FIRST, _SECOND = ord("'"), ord('"')


def decode(texts: list[str], width: int) -> tuple[np.ndarray, list[int]] | None:
    """All rows of `width` values, and the row at which each trace ends."""
    text = ";".join([each.rstrip(_SPACE) for each in texts] + [""]).encode()
    if text.translate(None, _PLAIN):
        return None
    numbers = scan(text)
    if numbers is None:
        # The traces of a batch that fails come again one by one, and some may then do without the slower way.
        return _decode_long(texts[0], width) if len(texts) == 1 else None
    breaks = _breaks(numbers, width)
    if breaks is None:
        return None
    stops = (numbers.characters.take(breaks) == ord(";")).nonzero()[0] + 1
    if len(stops) != len(texts):
        return None
    if b"'" not in text and b'"' not in text:
        return numbers.floats().reshape(-1, width), stops.tolist()
    values = _add_up(numbers, stops, width)
    return None if values is None else (values, stops.tolist())


def _decode_long(text: str, width: int) -> tuple[np.ndarray, list[int]] | None:
    """Explicit values with more digits than `scan` takes, as programs print their floats."""
    points = text.split(",")
    if max(map(len, points)) > LONGEST_NUMBER:
        return None
    try:
        values = np.array([[float(word) for word in point.split()] for point in points])
    except ValueError:
        return None
    # The grammar warns of larger values, which may have been rounded.
    return (values, [len(values)]) if values.shape[1] == width and np.abs(values).max() < EXACT_INTEGERS else None


def _breaks(numbers: Scan, width: int) -> np.ndarray | None:
    """Where the comma or semicolon after each point is. None unless every point has `width` values."""
    is_break = (numbers.characters == ord(",")) | (numbers.characters == ord(";"))
    if np.count_nonzero(is_break) * width != len(numbers.starts):
        return None
    point_ends = numbers.ends[width - 1 :: width]
    # Most producers put no space before a comma, which spares the search.
    if np.count_nonzero(is_break.take(point_ends)) == len(point_ends):
        return point_ends
    breaks = is_break.nonzero()[0]
    return None if (point_ends > breaks).any() or (numbers.starts[width::width] < breaks[:-1]).any() else breaks


def _add_up(numbers: Scan, stops: np.ndarray, width: int) -> np.ndarray | None:
    firsts = np.concatenate(([0], stops[:-1]))
    order = _coding(numbers, firsts, stops - firsts, width)
    if order is None:
        return None
    columns = numbers.integers.reshape(-1, width).T.copy()
    scale = np.zeros((width, 1), dtype=np.intp)
    if numbers.places is not None:
        places = numbers.places.reshape(-1, width).T.copy()
        scale = places.max(axis=1, keepdims=True)
        factors = POWERS.take(scale - places)
        surely_fits = (_largest(columns) * FLOAT_POWERS.take(scale.ravel())).max() < EXACT_INTEGERS
        if not surely_fits and (np.abs(columns) * factors.astype(np.float64)).max() >= EXACT_INTEGERS:
            return None
        columns *= factors
    origins = columns.take(firsts, axis=1)
    if order == 2:
        columns[:, firsts] = 0
        _running_sums(columns, firsts)
        if np.abs(columns).max() >= EXACT_INTEGERS:
            return None
        columns[:, firsts] = origins
    _running_sums(columns, firsts)
    if np.abs(columns).max() >= EXACT_INTEGERS:
        return None
    return (columns / FLOAT_POWERS.take(scale)).T


def _largest(columns: np.ndarray) -> np.ndarray:
    return np.maximum(columns.max(axis=1), -columns.min(axis=1))


def _coding(numbers: Scan, firsts: np.ndarray, lengths: np.ndarray, width: int) -> int | None:
    """1 or 2, if each trace has ' on all of its second point, " on all or no third points, and no other prefix."""
    characters, starts = numbers.characters, numbers.starts.reshape(-1, width)
    order = 0
    for row, mark in ((1, _FIRST), (2, _SECOND)):
        present = np.count_nonzero(characters == mark)
        if row == 2 and not present:
            break
        prefixes = characters.take(starts.take(firsts[lengths > row] + row, axis=0) - 1)
        if prefixes.size != present or (prefixes != mark).any():
            return None
        order = row
    return order


def _running_sums(columns: np.ndarray, firsts: np.ndarray) -> None:
    """In place, starting afresh at each trace."""
    # As one long row, which is much quicker than row by row.
    flat, starts = columns.reshape(-1), (firsts + np.arange(0, columns.size, columns.shape[1])[:, None]).ravel()
    flat[starts[1:]] -= np.add.reduceat(flat, starts)[:-1]
    np.cumsum(flat, out=flat)
