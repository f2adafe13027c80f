"""Where a table's strokes begin, which of its rows are hover, and the unit of its time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...io.source import Source
from .columns import Role

# Unix time from 2001 to 2286 has ten digits in seconds, and three more in each smaller unit.
_UNIX_TIMES = {"s": 1e9, "ms": 1e12, "us": 1e15, "ns": 1e18}
# Pens report every 1 to 50 ms. A usual step below the first is in seconds, and above the others in smaller units.
_LONGEST_STEPS = {"s": 0.25, "ms": 900, "us": 900_000}
_STATES = {
    **dict.fromkeys(("1", "1.0", "1,0", "true", "yes", "on", "wahr", "vrai"), "1"),
    **dict.fromkeys(("0", "0.0", "0,0", "false", "no", "off", "falsch", "faux", "hover", "air"), "0"),
    **dict.fromkeys(("down", "start", "begin", "began"), "down"),
    **dict.fromkeys(("move", "moved", "drag"), "move"),
    **dict.fromkeys(("up", "end", "ended", "cancel"), "up"),
}


class Pen(NamedTuple):
    """For each row, whether the pen touches, and whether a stroke begins there though the state may be the same."""

    touches: np.ndarray
    begins: np.ndarray

    @classmethod
    def of(cls, touches: np.ndarray) -> "Pen":
        return cls(touches, np.zeros(len(touches), bool))


def state_of(cell: str) -> str | None:
    """One of "1", "0", "down", "move" and "up", or None for a cell that is no pen state."""
    word = cell.lower()
    for prefix in ("pointer", "touch", "mouse", "pen", "action"):
        word = word.removeprefix(prefix).lstrip("_- ")
    whole, _, fraction = word.replace(",", ".").partition(".")
    return _STATES.get(word if fraction.strip("0") else whole)


def pen_of(source: Source, role: Role, states: Sequence[str], pressure: np.ndarray | None) -> Pen:
    words = np.array(states)
    everywhere = np.ones(len(words), bool)
    if "move" in states:
        return _from_events(states)
    if "down" in states or "up" in states:
        return Pen.of(np.isin(words, ("down", "1")))
    is_set = words == "1"
    if role is Role.BUTTON:
        return from_button(is_set, pressure)
    if role is Role.STROKE_START:
        return Pen(everywhere, is_set)
    if role is Role.LIFTED:
        if not _stand_alone(is_set) or (pressure is not None and not pressure[is_set].any()):
            return Pen.of(~is_set)
        message = "a single pen-up row was read as a stroke's last point; --columns eos=NAME confirms that"
        source.warn("assumed-strokes", message)
    return Pen.of(is_set) if role is Role.PEN else Pen(everywhere, np.roll(is_set, 1))


def _from_events(states: Sequence[str]) -> Pen:
    """A stroke runs from "down" to "up", both included. A move between strokes is hover."""
    touches, is_down = [], next((state == "up" for state in states if state in ("down", "up")), True)
    for state in states:
        is_down = state in ("down", "1") or (is_down and state != "0")
        touches.append(is_down)
        is_down = is_down and state != "up"
    return Pen(np.array(touches), np.array(states) == "down")


def _stand_alone(marked: np.ndarray) -> bool:
    """Whether most marked rows are followed by an unmarked one, as the ends of strokes are and hover is not."""
    return bool(2 * (marked[:-1] & marked[1:]).sum() < marked.sum())


def from_button(is_set: np.ndarray, pressure: np.ndarray | None) -> Pen:
    """In clinical files a 0 is hover. In SVC2004 it is the first point of a stroke, and so has pressure."""
    zeros = ~is_set
    if pressure is not None and pressure.any():
        marks_starts = _stand_alone(zeros) and 2 * (pressure[zeros] > 0).sum() > zeros.sum()
    else:
        marks_starts = _stand_alone(zeros) and zeros[0]
    return Pen(np.ones(len(zeros), bool), zeros) if marks_starts else Pen.of(is_set)


def time_unit(times: np.ndarray) -> tuple[str, bool]:
    """The likely unit of times that state none, and whether they are Unix times, which leaves no doubt."""
    known = times[~np.isnan(times)]
    for unit, least in _UNIX_TIMES.items():
        fits = len(known) and least <= known.min() and known.max() < 10 * least
        # A tablet's own clock, in whole milliseconds, may have ten digits too. Whole seconds would repeat.
        if fits and (unit != "s" or (known % 1).any() or 2 * len(np.unique(known)) < len(known)):
            return unit, True
    with np.errstate(over="ignore"):
        steps = np.diff(known)
    if not (steps > 0).any():
        return "ms", False
    step = np.quantile(steps[steps > 0], 0.5, method="lower")
    return next((unit for unit, longest in _LONGEST_STEPS.items() if step < longest), "ns"), False
