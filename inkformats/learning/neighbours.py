"""Which strokes lie before, after, inside and around each stroke, and averages over them."""

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from ..analysis.layout.strokes import Strokes
from ..geometry.box_index import pairs_within
from .forest import Features

# How far around a stroke's box its surroundings reach, and how far a row of writing above or below it.
_AROUND_LETTERS, _ROW_LETTERS = 3.5, 2.0
# So that a dot or an upright stroke has something over it.
_SIDE_SLACK_LETTERS = 0.3
_NEAREST_STROKES, _POINTS_SEARCHED = 5, 18
# Strokes this near each other, and consecutive, are about a word; or about a line or a figure.
RUN_GAPS_LETTERS = {"word": 0.6, "run": 2.5}
# Strokes before and after, in writing order.
_WINDOWS = (2, 6, 16)
# One long stroke does not outweigh the text around it.
_MOST_COUNTED_LETTERS = 8.0
_STEEPEST_SLOPE = 1.0


def as_xy(points: np.ndarray) -> np.ndarray:
    return np.stack([points.real, points.imag], axis=-1)


def shifted(values: np.ndarray, step: int) -> np.ndarray:
    """Each stroke's neighbour's value, `step` strokes later; NaN past the ends."""
    places = np.arange(len(values)) + step
    return np.where((places >= 0) & (places < len(values)), values[places.clip(0, len(values) - 1)], np.nan)


class Neighbours:
    """Each relation is a sparse table with a row for each stroke, and weights that add up to 1 in a row."""

    def __init__(self, strokes: Strokes, runs: dict[str, list[list[int]]]):
        self._count = count = len(strokes.points)
        self._weights = np.minimum(strokes.lengths, _MOST_COUNTED_LETTERS)
        self._relations: dict[str, sparse.csr_array] = {}
        self._runs = {name: np.repeat(np.arange(len(each)), list(map(len, each))) for name, each in runs.items()}
        self.features: Features = {}
        self._add_regions(strokes)
        self._add_touching(strokes)
        middles = as_xy(strokes.points.mean(axis=1))
        distances, others = KDTree(middles).query(middles, list(range(2, _NEAREST_STROKES + 2)))
        self.features |= {"nearest middle": distances[:, 0], "farthest near middle": distances[:, -1]}
        self._relate("nearest", np.nonzero(others < count)[0], others[others < count])
        for reach in _WINDOWS:
            others = np.arange(count)[:, None] + np.delete(np.arange(-reach, reach + 1), reach)
            exists = (others >= 0) & (others < count)
            self._relate(f"within {reach} strokes", np.nonzero(exists)[0], others[exists])

    def _relate(self, name: str, owners: np.ndarray, others: np.ndarray) -> np.ndarray:
        """Returns how much ink each stroke is related to."""
        weights = self._weights[others]
        totals = np.bincount(owners, weights, self._count)
        shares = (weights / totals[owners]).astype(np.float32)
        places = owners.astype(np.int32), others.astype(np.int32)
        self._relations[name] = sparse.csr_array((shares, places), shape=(self._count, self._count))
        return totals

    def _add_regions(self, strokes: Strokes) -> None:
        boxes, middles = strokes.sheet.boxes, strokes.points.mean(axis=1)
        owners, others = pairs_within(as_xy(middles), boxes + _AROUND_LETTERS * np.array([-1, -1, 1, 1]))
        owners, others = owners[owners != others], others[owners != others]
        left, top, right, bottom = boxes[owners].T
        x, y = middles.real[others], middles.imag[others]
        centred = strokes.points - middles[:, None]
        slopes = (centred.real * centred.imag).sum(axis=1) / ((centred.real**2).sum(axis=1) + 1)
        slopes = slopes.clip(-_STEEPEST_SLOPE, _STEEPEST_SLOPE)
        drop = y - middles.imag[owners] - slopes[owners] * (x - middles.real[owners])
        over = (x > left - _SIDE_SLACK_LETTERS) & (x < right + _SIDE_SLACK_LETTERS)
        level = (y > top - _SIDE_SLACK_LETTERS) & (y < bottom + _SIDE_SLACK_LETTERS)
        regions = {
            "inside": (x > left) & (x < right) & (y > top) & (y < bottom),
            "above": over & (drop < 0) & (drop > -_ROW_LETTERS),
            "below": over & (drop > 0) & (drop < _ROW_LETTERS),
            "left": level & (x < left),
            "right": level & (x > right),
            "around": np.ones(len(owners), dtype=bool),
        }
        for name, chosen in regions.items():
            own, other = owners[chosen], others[chosen]
            ink, number = self._relate(name, own, other), np.bincount(own, minlength=self._count)
            self.features[f"ink {name}"] = ink / (strokes.sheet.widths + 1)
            # How many strokes later the nearest in writing order came, and those of the region on average.
            soonest = np.full(self._count, np.inf)
            np.minimum.at(soonest, own, np.abs(other - own))
            self.features[f"soonest {name}"] = soonest
            if name in ("inside", "above", "below"):
                for measure, values in (("later", other - own), ("drop", drop[chosen])):
                    self.features[f"{measure} {name}"] = np.bincount(own, values, self._count) / np.maximum(number, 1)
                lowest, highest = np.full(self._count, np.inf), np.full(self._count, -np.inf)
                np.minimum.at(lowest, own, boxes[other, 0])
                np.maximum.at(highest, own, boxes[other, 2])
                self.features[f"left margin {name}"] = lowest - boxes[:, 0]
                self.features[f"right margin {name}"] = boxes[:, 2] - highest

    def _add_touching(self, strokes: Strokes) -> None:
        """The other stroke that comes nearest to each end."""
        points, numbers = as_xy(strokes.points[:, ::2]), np.arange(self._count)
        tree = KDTree(points.reshape(-1, 2), balanced_tree=False)
        for name, end in (("start", 0), ("end", -1)):
            distances, found = tree.query(as_xy(strokes.points[:, end]), _POINTS_SEARCHED)
            found = found // points.shape[1]
            distances[found == numbers[:, None]] = np.inf
            best = distances.argmin(axis=1)
            gaps, others = distances[numbers, best], found[numbers, best]
            self.features |= {f"gap at {name}": gaps, f"later at {name}": others - numbers}
            self._relate(f"at {name}", numbers[np.isfinite(gaps)], others[np.isfinite(gaps)])

    def averages(self, values: Features) -> Features:
        """Each value's mean over each kind of neighbour, by length of ink. It is NaN where there are none."""
        table = np.column_stack(list(values.values()))
        means = {
            relation: np.where(np.diff(shares.indptr)[:, None] > 0, shares @ table, np.nan)
            for relation, shares in self._relations.items()
        }
        for relation, run_of in self._runs.items():
            starts = np.flatnonzero(np.diff(run_of, prepend=-1))
            totals = np.add.reduceat(table * self._weights[:, None], starts)
            means[f"in {relation}"] = (totals / np.add.reduceat(self._weights, starts)[:, None])[run_of]
        return {
            f"{name} {relation}": column
            for relation, each in means.items()
            for name, column in zip(values, each.T, strict=True)
        }
