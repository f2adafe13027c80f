import numpy as np

from inkformats.model import Brush, Channel, Context, Device, Property, Stroke
from inkformats.model.records import look_from_json, look_to_json


def test_every_field_of_a_context_and_brush_comes_back():
    channel = Channel("X", "integer", "cm", 2.0, True, False, 3.0, 4.0, 5.0, (Property("noise", "1", "mm"),))
    device = Device((("model", "m"),), 100.0, False, 7.0, (("size", "A4"),), (Property("weight", "9", "g"),))
    context = Context((channel,), (1.0, 2.0, 3.0, 4.0, 5.0, 6.0), (Channel("Y"),), device, 8.0, 9.0)
    brush = Brush((Property("color", "red"),), "b", ("<a/>",))
    stroke = Stroke(np.zeros((1, 1)), context, kind="penUp", brush=brush)
    assert look_from_json(look_to_json(stroke)) == (context, "penUp", brush)
