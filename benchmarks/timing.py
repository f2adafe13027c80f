"""Timing that the benchmarks share."""

import gc
import time
from collections.abc import Callable

import numpy as np

from inkformats import Ink
from inkformats.geometry.sheet import Sheet


def seconds(work: Callable[..., object], *arguments: object, repeats: int = 3) -> float:
    """The least processor time of several runs."""
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.process_time()
        work(*arguments)
        times.append(time.process_time() - start)
    return min(times)


def tiled(ink: Ink, copies: int) -> Ink:
    """One page with the ink repeated, three across."""
    sheet = Sheet.of(ink)
    step = (sheet.bounds[2:] - sheet.bounds[:2]) * 1.1
    shifts = (step * np.array([number % 3, number // 3]) for number in range(copies))
    return Ink.from_arrays(points + shift for shift in shifts for points in sheet.polylines())
