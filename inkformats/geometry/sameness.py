"""Whether two files hold the same ink, whatever their formats, units and origins."""

import numpy as np

from .sheet import Sheet

# As a share of the ink's extent. Formats that round coordinates stay well within it.
TOLERANCE = 2e-4


def normalised(sheet: Sheet) -> np.ndarray:
    corner = sheet.bounds[:2]
    return (sheet.xy - corner) / (float((sheet.bounds[2:] - corner).max()) or 1.0)


def difference(first: Sheet, second: Sheet) -> str | None:
    if len(first) != len(second):
        return f"{len(second)} strokes against {len(first)}"
    if len(unlike := np.flatnonzero(first.counts != second.counts)):
        return (
            f"stroke {second.indices[unlike[0]]} has {second.counts[unlike[0]]} points against"
            f" {first.counts[unlike[0]]}"
        )
    if len(moved := np.flatnonzero((np.abs(normalised(first) - normalised(second)) > TOLERANCE).any(axis=1))):
        return f"stroke {second.indices[second.offsets.searchsorted(moved[0], 'right') - 1]} lies elsewhere"
    return None
