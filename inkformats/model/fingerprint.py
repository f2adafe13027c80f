"""A checksum of stored points, to notice that ink changed under its labels."""

import zlib
from collections.abc import Sequence

import numpy as np

from .stroke import Stroke


def checksum(strokes: Sequence[Stroke]) -> str:
    total = zlib.crc32(np.array([len(stroke.values) for stroke in strokes], dtype="<i8").tobytes())
    for first in range(0, len(strokes), 4096):
        # Adding zero makes -0.0 into 0.0, and NaN has many bit patterns: text formats keep neither apart.
        values = np.concatenate([stroke.values for stroke in strokes[first : first + 4096]], axis=None) + 0.0
        values[np.isnan(values)] = np.inf
        total = zlib.crc32(values.astype("<f8", copy=False).data, total)
    return f"{total:08x}"
