import numpy as np

from inkformats.model import Alternate, Brush, Channel, Context, Device, Label, LabelSource, Node, Property, Stroke
from inkformats.model.records import dump, load, look_from_json, look_to_json, marked, node_from_json, node_to_json


def test_every_field_of_a_context_and_brush_comes_back():
    channel = Channel("X", "integer", "cm", 2.0, True, False, 3.0, 4.0, 5.0, (Property("noise", "1", "mm"),))
    device = Device((("model", "m"),), 100.0, False, 7.0, (("size", "A4"),), (Property("weight", "9", "g"),))
    context = Context((channel,), (1.0, 2.0, 3.0, 4.0, 5.0, 6.0), (Channel("Y"),), device, 8.0, 9.0)
    brush = Brush((Property("color", "red"),), "b", ("<a/>",))
    stroke = Stroke(np.zeros((1, 1)), context, kind="penUp", brush=brush)
    assert look_from_json(look_to_json(stroke)) == (context, "penUp", brush)


def test_every_field_of_a_label_comes_back():
    label = Label((Alternate("a", 0.5),), "kind", LabelSource("me", "human"), "noon", "l1", (("key", "value"),))
    assert node_from_json(node_to_json(Node("word", (label,))))[1] == (label,)


def test_an_integer_beyond_64_bits_comes_back_exactly():
    assert load(marked(dump([2**70 + 1]))) == [2**70 + 1]
