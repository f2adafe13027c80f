"""Finds boxes by region without looking at every one."""

from collections.abc import Iterator

import numpy as np

_CELLS_ACROSS = 2048
_LEAST_IN_A_STRIP, _STRIP_ASPECT = 500, 4
_TURNED = [1, 0, 3, 2]
# Bounds the memory of a search, however many pairs it looks at.
_PAIRS_AT_ONCE = 2**18
# A cell's key is its column times this, plus its row. Half as many cells span the points, so that keys never clash.
_KEYS_PER_COLUMN = 2**21


class BoxIndex:
    """Boxes (left, top, right, bottom) listed by the bands that they touch: horizontal, or upright on a long strip."""

    def __init__(self, boxes: np.ndarray, band_height: float):
        self.boxes = boxes
        self._is_turned = _is_a_long_strip(boxes[:, :2], boxes[:, 2:])
        if self._is_turned:
            boxes = boxes[:, _TURNED]
        self._top = float(boxes[:, 1].min()) if len(boxes) else 0.0
        span = float(boxes[:, 3].max()) - self._top if len(boxes) else 0.0
        self._height = max(band_height, span / _CELLS_ACROSS, 1e-12)
        first, last = ((boxes[:, [1, 3]] - self._top) // self._height).astype(np.intp).T
        members, bands = _ranges(first, last + 1)
        order = np.argsort(bands, kind="stable")
        self._members = members[order]
        self._starts = np.searchsorted(bands[order], np.arange(int(span // self._height) + 3)).tolist()
        self._edges = np.ascontiguousarray(boxes[self._members].T)
        self._bands = bands[order]
        self._opens = self._bands == first[self._members]

    def touching(self, left: float, top: float, right: float, bottom: float) -> np.ndarray:
        """The boxes that meet a region, ascending."""
        if self._is_turned:
            left, top, right, bottom = top, left, bottom, right
        last_band = len(self._starts) - 2
        first = min(max(int((top - self._top) // self._height), 0), last_band)
        last = min(max(int((bottom - self._top) // self._height), 0), last_band)
        rows = slice(self._starts[first], self._starts[last + 1])
        edges = self._edges[:, rows]
        meets = (edges[0] <= right) & (edges[2] >= left) & (edges[1] <= bottom) & (edges[3] >= top)
        # A box lies in several bands; it counts in the first of them that the region touches.
        if first < last:
            meets &= self._opens[rows] | (self._bands[rows] == first)
        found = self._members[rows][meets]
        found.sort()
        return found

    def inside(self, left: float, top: float, right: float, bottom: float) -> np.ndarray:
        """The boxes that lie wholly within a region, ascending."""
        found = self.touching(left, top, right, bottom)
        boxes = self.boxes[found]
        return found[(boxes[:, 0] >= left) & (boxes[:, 1] >= top) & (boxes[:, 2] <= right) & (boxes[:, 3] <= bottom)]


def near_pairs(first: np.ndarray, second: np.ndarray, radius: float) -> np.ndarray:
    """(k, 2): each pair of a first and a second point that lie within `radius`, found through a grid."""
    if not len(first) or not len(second):
        return np.empty((0, 2), dtype=np.intp)
    origin = np.minimum(first.min(axis=0), second.min(axis=0))
    extent = float((np.maximum(first.max(axis=0), second.max(axis=0)) - origin).max())
    cell = max(radius, extent / (_KEYS_PER_COLUMN // 2), 1e-12)
    keys, wanted = (((points - origin) // cell).astype(np.int64) @ (_KEYS_PER_COLUMN, 1) for points in (second, first))
    order = np.argsort(keys, kind="stable")
    wanted = (wanted[:, None] + np.array([-_KEYS_PER_COLUMN, 0, _KEYS_PER_COLUMN])).ravel()
    starts, stops = keys[order].searchsorted(wanted - 1), keys[order].searchsorted(wanted + 1, "right")
    columns, places = _ranges(starts, stops)
    ones, others = columns // 3, order[places]
    near = np.hypot(*(first.take(ones, axis=0) - second.take(others, axis=0)).T) <= radius
    return np.array([ones[near], others[near]]).T


def weight_within(points: np.ndarray, weights: np.ndarray, boxes: np.ndarray) -> np.ndarray:
    """For each box, the summed weight of the points in it."""
    sums = np.zeros(len(boxes))
    for batch, owners, members in _batches_within(points, boxes):
        sums[batch] = np.bincount(owners, weights[members], len(sums[batch]))
    return sums


def pairs_within(points: np.ndarray, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The boxes and the points in them, pair by pair. There must be a box."""
    found = [(owners + batch.start, members) for batch, owners, members in _batches_within(points, boxes)]
    return np.concatenate([owners for owners, _ in found]), np.concatenate([members for _, members in found])


def _batches_within(points: np.ndarray, boxes: np.ndarray) -> Iterator[tuple[slice, np.ndarray, np.ndarray]]:
    """Some of the boxes, and the pairs of one of those, counted from the first, and a point in it."""
    if _is_a_long_strip(points, points):
        points, boxes = points[:, ::-1], boxes[:, _TURNED]
    order = np.argsort(points[:, 1], kind="stable")
    heights = points[order, 1]
    starts, stops = heights.searchsorted(boxes[:, 1]), heights.searchsorted(boxes[:, 3], "right")
    at_once = max(_PAIRS_AT_ONCE // int((stops - starts).max(initial=1)), 1)
    for first in range(0, len(boxes), at_once):
        batch = slice(first, first + at_once)
        owners, places = _ranges(starts[batch], stops[batch])
        members, own = order[places], boxes[batch]
        within = (points[members, 0] >= own[owners, 0]) & (points[members, 0] <= own[owners, 2])
        yield batch, owners[within], members[within]


def _is_a_long_strip(lows: np.ndarray, highs: np.ndarray) -> bool:
    """Whether many things lie side by side, so that upright bands part them better than horizontal ones."""
    if len(lows) < _LEAST_IN_A_STRIP:
        return False
    width, height = highs.max(axis=0) - lows.min(axis=0)
    return bool(width > _STRIP_ASPECT * height)


def _ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of many ranges end to end, and before them the range that each came from."""
    counts = np.maximum(stops - starts, 0)
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts - starts).repeat(counts)
