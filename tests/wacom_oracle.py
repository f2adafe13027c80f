"""Prints as JSON what Wacom's library makes of files. It runs in .venv-wacom. Usage: wacom_oracle.py TASK FILE..."""

import contextlib
import gc
import json
import logging
import sys
import time

logging.disable(logging.CRITICAL)

from uim.codec.parser.inkml import InkMLParser  # noqa: E402
from uim.codec.parser.uim import UIMParser  # noqa: E402
from uim.codec.parser.will import WILL2Parser  # noqa: E402


def counts(path):
    """The number of samples in each trace of an InkML file."""
    model = InkMLParser().parse(path)
    return [len(model.sensor_data.sensor_data_by_id(s.sensor_data_id).data_channels[0].values) for s in model.strokes]


def strokes(path):
    """Each spline of a UIM or WILL file, with its colour, and for UIM its sensor values at each point."""
    is_uim = path.endswith(".uim")
    model = (UIMParser() if is_uim else WILL2Parser()).parse(path)
    return [_spline(stroke) | (_sensors(model, stroke) if is_uim else {}) for stroke in model.strokes]


def _spline(stroke):
    tip = stroke.style.path_point_properties
    columns = {"x": stroke.splines_x, "y": stroke.splines_y, "size": stroke.sizes}
    return {name: list(column) for name, column in columns.items()} | {"rgb": [tip.red, tip.green, tip.blue]}


def _sensors(model, stroke):
    sequence = model.sensor_data.sensor_data_by_id(stroke.sensor_data_id)
    setup = model.input_configuration
    context = setup.get_sensor_context(setup.get_input_context(sequence.input_context_id).sensor_context_id)
    return {
        context.get_channel_by_id(channel.id).type.name: [
            stroke.get_sensor_point(index, channel.values) for index in range(len(stroke.splines_x))
        ]
        for channel in sequence.data_channels
        if channel.values
    }


def seconds(*paths):
    """The InkML files that it can read, and the processor time that it takes for them."""

    def parse(path):
        parser = InkMLParser()
        parser.default_namespace = "{http://www.w3.org/2003/InkML}"
        parser.parse(path)

    readable = []
    for path in paths:
        with contextlib.suppress(Exception):
            parse(path)
            readable.append(path)
    gc.collect()
    start = time.process_time()
    for path in readable:
        parse(path)
    return {"read": readable, "seconds": time.process_time() - start}


if __name__ == "__main__":
    task = {"counts": counts, "strokes": strokes, "seconds": seconds}[sys.argv[1]]
    with contextlib.redirect_stdout(sys.stderr):
        answer = task(*sys.argv[2:])
    print(json.dumps(answer))
