"""New strokes that fit among recorded ones."""

import numpy as np

from ..errors import InkError
from .stroke import Stroke

_MS_PER_POINT = 10.0


def stored_position(model: Stroke, xy: np.ndarray) -> np.ndarray:
    """The stored X and Y that `model`'s context shows at `xy`."""
    a, b, c, d, e, f = model.context.to_page
    if not a * e - b * d:
        raise InkError("the canvas transform flattens the ink, so nothing can be drawn on it")
    return (xy - (c, f)) @ np.linalg.inv([[a, b], [d, e]]).T


def stroke_like(model: Stroke, xy: np.ndarray, start_time: float | None = None) -> Stroke:
    """A stroke along `xy` with `model`'s channels and brush. Other channels hold the value of its middle point."""
    context = model.context
    values = np.tile(model.values[len(model) // 2], (len(xy), 1))
    values[:, [context.columns["X"], context.columns["Y"]]] = stored_position(model, xy)
    offset = None
    if start_time is not None and model.time_offset is not None:
        offset = start_time - (context.timestamp or 0.0)
    if start_time is not None and context.ms_per_step:
        origin = (
            context.time_origin if context.time_origin is not None else (context.timestamp or 0.0) + (offset or 0.0)
        )
        times = start_time - origin + _MS_PER_POINT * np.arange(len(xy))
        values[:, context.columns["T"]] = times / context.ms_per_step
    for column, channel in enumerate(context.channels):
        # Enough digits for the unit, whatever it is.
        spread = float(np.ptp(values[:, column]))
        digits = max(3, 4 - int(np.log10(spread))) if 0 < spread < np.inf else 12
        values[:, column] = values[:, column].round(0 if channel.type == "integer" else digits)
    duration = None if model.duration is None else _MS_PER_POINT * (len(xy) - 1)
    return Stroke(values, context, brush=model.brush, time_offset=offset, duration=duration)
