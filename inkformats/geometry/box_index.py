"""Finds boxes by region without looking at every one."""

import numpy as np

_CELLS_ACROSS = 2048


class BoxIndex:
    """Boxes (left, top, right, bottom) listed by the horizontal bands that they touch."""

    def __init__(self, boxes: np.ndarray, band_height: float):
        self.boxes = boxes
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
        last_band = len(self._starts) - 2
        first = min(max(int((top - self._top) // self._height), 0), last_band)
        last = min(max(int((bottom - self._top) // self._height), 0), last_band)
        rows = slice(self._starts[first], self._starts[last + 1])
        lefts, tops, rights, bottoms = self._edges[:, rows]
        # A box lies in several bands; it counts in the first of them that the region touches.
        once = self._opens[rows] | (self._bands[rows] == first)
        found = self._members[rows][once & (lefts <= right) & (rights >= left) & (tops <= bottom) & (bottoms >= top)]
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
    cell = max(radius, float((np.maximum(first.max(axis=0), second.max(axis=0)) - origin).max()) / 2**20, 1e-12)
    keys, wanted = (((points - origin) // cell).astype(np.int64) @ (2**21, 1) for points in (second, first))
    order = np.argsort(keys, kind="stable")
    wanted = (wanted[:, None] + np.array([-(2**21), 0, 2**21])).ravel()
    starts, stops = keys[order].searchsorted(wanted - 1), keys[order].searchsorted(wanted + 1, "right")
    columns, places = _ranges(starts, stops)
    ones, others = columns // 3, order[places]
    return np.column_stack([ones, others])[np.hypot(*(first[ones] - second[others]).T) <= radius]


def points_within(points: np.ndarray, boxes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each pair of a box and a point in it, as two arrays of indices."""
    order = np.argsort(points[:, 1], kind="stable")
    heights = points[order, 1]
    owners, places = _ranges(heights.searchsorted(boxes[:, 1]), heights.searchsorted(boxes[:, 3], "right"))
    members = order[places]
    within = (points[members, 0] >= boxes[owners, 0]) & (points[members, 0] <= boxes[owners, 2])
    return owners[within], members[within]


def _ranges(starts: np.ndarray, stops: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of many ranges end to end, and before them the range that each came from."""
    counts = np.maximum(stops - starts, 0)
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) - np.repeat(np.cumsum(counts) - counts - starts, counts)
