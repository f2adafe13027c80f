"""A line as runs of overlapping strokes, with the gaps between them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .lines import Line
from .strokes import Strokes

_NEIGHBOURS = 24


@dataclass(eq=False)
class Part:
    """Strokes that overlap along a line, or a whole word. `gap` is the space before it."""

    members: list[int]
    left: float
    right: float
    is_stop: bool = False
    gap: float = math.inf
    pause: float = math.nan


def levelled(strokes: Strokes, line: Line) -> tuple[np.ndarray, np.ndarray, float]:
    """Points along the line and below its middle, and the size of its letters."""
    points = strokes.turned(line.members, line.degrees)
    x, y = points.real, points.imag
    weights = strokes.lengths[line.members] * np.minimum(np.ptp(y, axis=1) + 0.05, 0.6)
    centres, middles = x.mean(axis=1), (y.mean(axis=1) + np.median(y, axis=1)) / 2
    order = np.argsort(centres, kind="stable")
    near = np.clip(np.arange(len(x))[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), -1, len(x))
    others = np.append(order, 0)[near]
    pull = weights[others] / (12 + (centres[others] - centres[order, None]) ** 2) ** 2 * ((near >= 0) & (near < len(x)))
    y = y - np.interp(x, centres[order], (pull * middles[others]).sum(axis=1) / np.maximum(pull.sum(axis=1), 1e-300))
    return x, y, float(weights @ np.abs(y).mean(axis=1) / weights.sum())


def parts_of(strokes: Strokes, line: Line, x: np.ndarray, y: np.ndarray, size: float) -> list[Part]:
    limits = strokes.limits
    x, y = x / size, y / size
    core = np.abs(y) < limits.core
    tops, bottoms, starts, ends = y.min(axis=1), y.max(axis=1), x.min(axis=1), x.max(axis=1)
    is_stop = (bottoms - tops < limits.stop_size * 1.5) & (tops > limits.stop_drop) & (ends - starts < 0.8)
    is_stop |= (bottoms - tops < 0.3) & (ends - starts < 0.3) & (tops > limits.stop_drop - 0.25)
    is_body = core.any(axis=1) & ~is_stop & ((bottoms - tops > limits.mark_height) | (tops > -0.3))
    if not is_body.any():
        return [Part(line.members, starts.min(), ends.max())]
    lefts = np.where(is_body, np.where(core, x, np.inf).min(axis=1), starts).tolist()
    rights = np.where(is_body, np.where(core, x, -np.inf).max(axis=1), ends).tolist()
    parts: list[Part] = []
    for row in sorted(np.flatnonzero(is_body).tolist(), key=lefts.__getitem__):
        if parts and lefts[row] < parts[-1].right + 0.05:
            parts[-1].members.append(row)
            parts[-1].right = max(parts[-1].right, rights[row])
        else:
            parts.append(Part([row], lefts[row], rights[row]))
    edges = np.array([(part.left, part.right) for part in parts])
    homes = {row: part for part in parts for row in part.members}
    loose = []
    for row in np.flatnonzero(~is_body).tolist():
        centre = (lefts[row] + rights[row]) / 2
        away = np.maximum(edges[:, 0] - centre, centre - edges[:, 1])
        nearest = parts[int(away.argmin())]
        before = homes.get(row - 1)
        if before and not is_stop[row] and max(before.left - centre, centre - before.right) < away.min() + 0.5:
            nearest = before
        if (is_stop[row] and away.min() > -limits.stop_overlap) or away.min() > 1.2 + (rights[row] - lefts[row]) / 2:
            loose.append(Part([row], lefts[row], rights[row], bool(is_stop[row])))
        else:
            nearest.members.append(row)
            homes[row] = nearest
    parts = sorted(parts + loose, key=lambda part: part.left + part.right)
    points, upper_ends = x + 1j * y, np.where(y < limits.core, x, -np.inf).max(axis=1)
    last = None
    for part in parts:
        if last:
            near = [row for row in last.members if rights[row] > last.right - 1.5][:6] or last.members[:1]
            far = [row for row in part.members if lefts[row] < part.left + 1.5][:6] or part.members[:1]
            clearance = np.abs(points[near].reshape(-1, 1) - points[far].ravel()).min()
            # The bar of a T or an r reaches over the gap, and ties the next letter to it.
            gap, overhang = part.left - last.right, max(upper_ends[last.members].max() - last.right, 0)
            gap -= limits.word_overhang_weight * min(overhang, max(gap, 0))
            part.gap = gap * (1 - limits.word_clearance_weight) + clearance * limits.word_clearance_weight
            first = min(part.members)
            if any(first - back in last.members for back in (1, 2, 3)):
                part.pause = strokes.pause(line.members[first - 1], line.members[first])
            else:
                part.pause = math.inf
        last = part
    for part in parts:
        part.members = [line.members[row] for row in part.members]
    return parts


def lateness(pause: float, usual: float) -> float:
    """The logarithm of a pause against the usual one; 0 where that is not known."""
    return min(max(math.log(pause / usual), -1.5), 3.0) if 0 < pause < math.inf and usual > 0 else 0.0


def usual_pause(parts: Iterable[Part]) -> float:
    pauses = [part.pause for part in parts if 0 < part.pause < math.inf]
    return float(np.median(pauses)) if pauses else 0.0
