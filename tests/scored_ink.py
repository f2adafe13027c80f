"""Small inks with labels, and their scores."""

from dataclasses import replace

from inkformats import Ink, Label, LabelSource, Node, Span
from inkformats.evaluation import evaluate

PERSON, PROGRAM = LabelSource("a person", "human"), LabelSource("a program", "machine")
GENERATOR = LabelSource("a generator", "machine", settings={"synthetic": True})
DRAWINGS_ARE_OTHER = {"drawing": "other"}


def node(text, strokes, source=None, level="decoration"):
    return Node(level, (Label.of(text, source=source),), spans=tuple(map(Span, strokes)))


def drawing(strokes):
    return node("a cat", strokes, level="drawing")


def ink(*nodes, strokes=10, **attributes):
    plain = Ink.from_arrays([[(n, 0), (n, 5)] for n in range(strokes)], unit="mm")
    return replace(plain, nodes=nodes, attributes=attributes)


def page(strokes, *children):
    return Node("page", children=children, spans=tuple(map(Span, strokes)))


def found(*marks):
    return {"decorations": [{"kind": kind, "strokes": list(strokes)} for kind, strokes in marks]}


def score(truth, predicted, **options):
    return evaluate(truth, predicted, **options).as_dict()


def counts(result, name, unit):
    """Hits, false ones and missed ones."""
    figures = result["classes"][name][unit]
    return figures["true_positives"], figures["false_positives"], figures["false_negatives"]
