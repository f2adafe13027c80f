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
        counts = last - first + 1
        members = np.repeat(np.arange(len(boxes)), counts)
        bands = np.arange(len(members)) - np.repeat(np.cumsum(counts) - counts - first, counts)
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
