"""Generated documents."""

import numpy as np
from hypothesis import strategies as st

from inkformats.model import (
    Alternate,
    Annotation,
    Brush,
    Channel,
    Context,
    Ink,
    Label,
    LabelSource,
    Link,
    Node,
    Property,
    Span,
    Stroke,
    Writer,
)

AWKWARD = ["<", "&", '"', "'", "東", "]]>", "&amp;", " ", "", " a ", "a\r\nb", "\\", "\x00", "[red]", "t0", "0", "a b"]
texts = st.sampled_from(AWKWARD) | st.text(max_size=6)
names = st.sampled_from(["word", "line", "a<b", 'x"y', "東", "t0", "0", "_h1", "a b"])
numbers = st.one_of(
    st.integers(-(10**6), 10**6).map(float),
    st.integers(-(10**9), 10**9).map(lambda n: n / 1000),
    st.floats(allow_nan=False, allow_infinity=False),
)
json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(-1e9, 1e9) | texts,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(texts, inner, max_size=2),
    max_leaves=4,
)
json_objects = st.dictionaries(texts.map("_{}".format), json_values, max_size=2)

CONTEXTS = [
    Context(),
    Context((Channel("X", unit="cm", resolution=1000.0), Channel("Y", unit="cm", resolution=1000.0, reversed=True))),
    Context((Channel("X"), Channel("Y"), Channel("T", unit="s")), (0.0, -1.0, 5.0, 1.0, 0.0, 0.25), time_origin=-0.5),
    Context((Channel("X"), Channel("Y"), Channel("F", intermittent=True, default=3.0)), timestamp=1e12),
]
BRUSHES = [None, Brush((Property("color", "#FF0000"), Property("width", "0.5", "mm")), "red <pen>")]
SOURCES = [None, LabelSource("A & B", "human"), LabelSource("tool", "machine", "1.0", {"limit": 0.5}, id="0")]


@st.composite
def strokes(draw):
    context = draw(st.sampled_from(CONTEXTS))
    cells = [numbers | st.just(np.nan) if channel.intermittent else numbers for channel in context.channels]
    values = np.array(draw(st.lists(st.tuples(*cells), min_size=1, max_size=5)))
    kind = draw(st.sampled_from(["penDown", "penDown", "penUp", "indeterminate"]))
    offset = draw(st.sampled_from([None, 0.0, 280.8036, 1765313505107.0]))
    return Stroke(values, context, draw(st.none() | names), kind, draw(st.sampled_from(BRUSHES)), offset)


attributes = st.sampled_from([(), (("encoding", "ISO639"), ("{urn:x}lang", "<en>"))])
labels = st.builds(
    Label,
    st.lists(st.builds(Alternate, texts, st.none() | st.floats(-1e6, 1e6)), max_size=3).map(tuple),
    st.sampled_from(["truth", "type", "quality", None]),
    st.sampled_from(SOURCES),
    st.sampled_from([None, "100000234"]),
    st.none() | names,
    attributes,
)


@st.composite
def nodes(draw, lengths, depth=0):
    spans = []
    for index in draw(st.lists(st.integers(0, len(lengths) - 1), max_size=3)):
        start = draw(st.integers(0, lengths[index] - 1))
        spans.append(Span.within(index, start, draw(st.integers(start + 1, lengths[index])), lengths[index]))
    return Node(
        draw(names),
        tuple(draw(st.lists(labels, max_size=2))),
        tuple(draw(st.lists(nodes(lengths, depth + 1), max_size=2))) if depth < 2 else (),
        tuple(spans),
        draw(st.none() | names),
        draw(st.sampled_from([None, "1", "someone else"])),
        draw(st.sampled_from([(), (Link("surrounds", (0,), ("a b",)),)])),
        draw(json_objects),
    )


@st.composite
def inks(draw):
    drawn = draw(st.lists(strokes(), min_size=1, max_size=4))
    return Ink(
        tuple(drawn),
        tuple(draw(st.lists(nodes([len(stroke) for stroke in drawn]), max_size=2))),
        tuple(
            draw(
                st.lists(st.builds(Annotation, st.sampled_from(["truth", "note", None]), texts, attributes), max_size=2)
            )
        ),
        (Writer("1", draw(st.dictionaries(st.sampled_from(["hand", "device", "shoe"]), texts))),),
        draw(st.dictionaries(st.sampled_from(["name", "id", "published", "style", "other"]), texts, max_size=3)),
        draw(st.sampled_from([(), ("word", "unused")])),
    )
