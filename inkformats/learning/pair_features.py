"""Describes pairs of strokes of writing that are near in order or place, for a model to say if they belong together."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial import KDTree

from ..analysis.decorations.shapes import COARSE
from ..analysis.layout.words import slant_of
from .columns import room_to_drawing, row_features
from .forest import Features
from .neighbours import as_xy, shifted
from .page import DescribedPage
from .stroke_features import pauses_after

_NEXT_STROKES, _NEAREST_STROKES = 3, 4
# The direction of writing is that of so many steps from stroke to stroke, leaving out the jumps.
_DIRECTION_STEPS, _JUMP_LETTERS = 17, 5.0
# Writing is taken to be level unless its steps lead elsewhere by more than this.
_LEVEL_PULL = 0.12
# A stroke written this recently may still reach furthest into a gap, as the bar of a t does.
_RECENT_STROKES = 4
_GAP_WINDOW_STROKES = 21
_OWN = ("ink", "thickness", "winding", "straightness", "axis", "swings down")


def near_pairs_of(points: np.ndarray) -> np.ndarray:
    """(2, k): each pair once, the earlier stroke first."""
    count, middles = len(points), as_xy(points.mean(axis=1))
    nearest = KDTree(middles).query(middles, list(range(2, _NEAREST_STROKES + 2)))[1]
    others = np.hstack([np.arange(count)[:, None] + np.arange(1, _NEXT_STROKES + 1), nearest])
    ones, others = np.nonzero(others < count)[0], others[others < count]
    keys = np.unique((np.minimum(ones, others) * count + np.maximum(ones, others))[ones != others])
    return np.array(np.divmod(keys, count))


def _directions(middles: np.ndarray) -> np.ndarray:
    steps = np.append(np.diff(middles), 0)
    steps = np.where(np.abs(steps) < _JUMP_LETTERS, steps, 0)
    onward = uniform_filter1d(steps, _DIRECTION_STEPS, mode="constant") + _LEVEL_PULL
    return np.exp(1j * np.angle(onward))


class _Writing:
    """Each stroke's edges along the direction of writing, upright and measured from its own middle."""

    def __init__(self, points: np.ndarray):
        self.middles = points.mean(axis=1)
        self.directions = _directions(self.middles)
        level = (points - self.middles[:, None]) * self.directions.conj()[:, None]
        self.slant = slant_of(level)
        upright = level.real - self.slant * level.imag
        self.left, self.right = upright.min(axis=1), upright.max(axis=1)
        self.top, self.bottom = level.imag.min(axis=1), level.imag.max(axis=1)

    def offsets(self, ones: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """How far on and down the others' middles lie."""
        apart = (self.middles[others] - self.middles[ones]) * self.directions[ones].conj()
        return apart.real - self.slant * apart.imag, apart.imag

    def reach(self, direction: int) -> np.ndarray:
        """With -1, how far right a stroke and those just before it reach. With 1, how far left those after it do."""
        numbers, edges = np.arange(len(self.middles)), self.right if direction < 0 else self.left
        reach = edges
        for step in range(1, _RECENT_STROKES):
            others = (numbers + direction * step).clip(0, len(numbers) - 1)
            on, down = self.offsets(numbers, others)
            theirs = np.where(np.hypot(on, down) < _JUMP_LETTERS, on + edges[others], edges)
            reach = np.maximum(reach, theirs) if direction < 0 else np.minimum(reach, theirs)
        return reach


def pair_features(page: DescribedPage, written: np.ndarray) -> tuple[np.ndarray, Features]:
    """The pairs, as places in `written`, which lists the positions of at least one stroke; and their features."""
    points, times = page.points[written].astype(complex), page.times[written]
    pairs, writing, numbers = near_pairs_of(points), _Writing(points), np.arange(len(written))
    one, other = pairs
    on, down = writing.offsets(one, other)
    reach_right, reach_left = writing.reach(-1), writing.reach(1)
    following = np.minimum(numbers + 1, len(written) - 1)
    gaps_after = writing.offsets(numbers, following)[0] + reach_left[following] - reach_right
    spaces = gaps_after.clip(0, _JUMP_LETTERS) * (gaps_after < _JUMP_LETTERS)
    # Weighted by itself, the mean gap is close to the space between words.
    page_space = (spaces**2).sum() / (spaces.sum() + 1e-6)
    local_space = uniform_filter1d(spaces**2, _GAP_WINDOW_STROKES) / (
        uniform_filter1d(spaces, _GAP_WINDOW_STROKES) + 1e-3
    )
    clear_gap = on + reach_left[other] - reach_right[one]
    coarse = page.points[written][:, COARSE]
    distances = np.abs(coarse[one][:, :, None] - coarse[other][:, None]).min(axis=(1, 2))
    pauses = pauses_after(times)
    jump, apart = points[other, 0] - points[one, -1], writing.middles[other] - writing.middles[one]
    is_next = other - one == 1
    usual_distance = float(np.median(distances[is_next])) if is_next.any() else np.nan
    heights = writing.bottom - writing.top
    features = {
        "later": other - one,
        "skipped": written[other] - written[one] - (other - one),
        "on": on,
        "down": down,
        "page across": apart.real,
        "page down": apart.imag,
        "direction": np.angle(writing.directions[one]),
        "turn": np.abs(np.angle(writing.directions[one] * writing.directions[other].conj())),
        "gap": on + writing.left[other] - writing.right[one],
        "gap back": writing.left[one] - on - writing.right[other],
        "clear gap": clear_gap,
        "clear gap for page": clear_gap / (page_space + 1e-3),
        "clear gap for line": clear_gap / (local_space[one] + 1e-3),
        "page space": np.full(len(one), page_space),
        "tops": down + writing.top[other] - writing.top[one],
        "bottoms": down + writing.bottom[other] - writing.bottom[one],
        "gap down": np.maximum(
            down + writing.top[other] - writing.bottom[one], writing.top[one] - down - writing.bottom[other]
        ),
        "distance": distances,
        "distance for page": distances / (usual_distance + 1e-3),
        "jump across": jump.real,
        "jump down": jump.imag,
        "line height": uniform_filter1d(heights, _DIRECTION_STEPS)[one],
    }
    for name, values in (("gap", gaps_after), ("pause", pauses)):
        before = shifted(values, -1)
        features |= {f"{name} before first": before[one], f"{name} after first": values[one]}
        features |= {f"{name} before second": before[other], f"{name} after second": values[other]}
        features[f"widest {name} between"] = _largest_between(values, one, other)
    own = {"width": writing.right - writing.left, "height": heights} | {
        name: page.features[name][written] for name in _OWN
    }
    for name, values in own.items():
        features |= {f"first {name}": values[one], f"second {name}": values[other]}
    room = room_to_drawing(points, np.delete(page.points, written, axis=0))
    features |= {
        "room past second": room["room right"][one] - apart.real,
        "second room right": room["room right"][other],
    }
    features |= {"room past first": room["room left"][other] - apart.real, "first room left": room["room left"][one]}
    features |= {name: values[other] for name, values in row_features(points, shifted(gaps_after, -1)).items()}
    return pairs, features


def _largest_between(values: np.ndarray, one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """Of the values that follow each stroke from `one` up to `other`; NaN if those are far apart in order."""
    steps = [values[np.minimum(one + step, other - 1)] for step in range(_RECENT_STROKES)]
    return np.where(other - one <= _RECENT_STROKES, np.max(steps, axis=0), np.nan)
