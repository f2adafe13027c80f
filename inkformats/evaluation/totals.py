"""Sums the counts of pages, and gives ratios of them with intervals."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

NONE = "none"
# The ends of a 95% interval.
INTERVAL_QUANTILES = (0.025, 0.975)
RESAMPLINGS = 1000
RESAMPLING_SEED = 0
Counts = Counter[tuple[str, ...]]


class Totals:
    """Each count summed over the pages, first as they are and then over seeded resamplings of them."""

    def __init__(self, pages: Sequence[Counts], resamplings: int = RESAMPLINGS):
        self.keys = {key: column for column, key in enumerate(sorted({key for page in pages for key in page}))}
        table = np.zeros((len(pages), len(self.keys)))
        for row, page in zip(table, pages, strict=True):
            row[[self.keys[key] for key in page]] = list(page.values())
        rng = np.random.default_rng(RESAMPLING_SEED)
        draws = (rng.integers(0, len(pages), len(pages)) for _ in range(resamplings if len(pages) > 1 else 0))
        self._sums = np.array([table.sum(axis=0), *(np.bincount(draw, minlength=len(pages)) @ table for draw in draws)])

    def __getitem__(self, key: tuple[str, ...]) -> np.ndarray:
        return self._sums[:, self.keys[key]] if key in self.keys else np.zeros(len(self._sums))

    def agreement(self, unit: str, name: str) -> dict[str, Any]:
        hit, false, missed = (self[unit, name, outcome] for outcome in ("hit", "false", "missed"))
        return {
            "precision": ratio(hit, hit + false),
            "recall": ratio(hit, hit + missed),
            "f1": ratio(2 * hit, 2 * hit + false + missed),
            "true_positives": int(hit[0]),
            "false_positives": int(false[0]),
            "false_negatives": int(missed[0]),
        }

    def share(self, part: tuple[str, ...], whole: tuple[str, ...]) -> dict[str, Any]:
        return ratio(self[part], self[whole])

    def flagged(self, true: str) -> dict[str, Any]:
        total = sum((self[key] for key in self.keys if key[:2] == ("confusion", true)), self[()])
        labelled = total - self["confusion", true, NONE]
        return ratio(labelled, total) | {"strokes": int(labelled[0]), "of": int(total[0])}


def ratio(part: np.ndarray, whole: np.ndarray) -> dict[str, Any]:
    """None where there is nothing to divide by, or no second page to resample."""
    resampled = part[1:][whole[1:] > 0] / whole[1:][whole[1:] > 0]
    return {
        "value": float(part[0] / whole[0]) if whole[0] else None,
        "interval": np.quantile(resampled, INTERVAL_QUANTILES).tolist() if len(resampled) else None,
    }
