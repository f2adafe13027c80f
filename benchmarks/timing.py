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


def compared(title: str, first: Callable[[], object], second: Callable[[], object], rounds: int = 5) -> None:
    """Print the ratio of two times, taken in turns so that both meet the same machine."""
    times = [(seconds(first, repeats=1), seconds(second, repeats=1)) for _ in range(rounds)]
    one, other = map(min, zip(*times, strict=True))
    print(f"{title:60}{one / other:7.2f}   ({one:.3f} s, {other:.3f} s)", flush=True)
