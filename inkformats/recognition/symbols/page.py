"""Labels the symbols of whole pages."""

from dataclasses import replace

from ...analysis.hints.fields import hints_by_stroke
from ...analysis.hints.hint import Hint
from ...model import Alternate, Ink, Label, Link, Node
from ...model.editing import add_to_pages, just
from ...model.readings import CONFIRMED, MADE_BY, RECOGNITION, is_settled, without_unsettled
from ...model.review import PageView, page_views, standing_decorations
from ...model.tree import whole_strokes
from .recognizer import SOURCE_NAME, Recognizer
from .scribbles import scribbles
from .segmentation import segment
from .templates import SYMBOL

ERASED = "erased"


def suggestions(recognizer: Recognizer, ink: Ink, least_score: float | None = None) -> list[Alternate]:
    """Nothing, if the ink resembles no template."""
    found = recognizer.recognize(ink)
    least = recognizer.matcher.least_score if least_score is None else least_score
    return found if found and (found[0].score or 0.0) >= least else []


def annotate(
    ink: Ink, recognizer: Recognizer, *, least_score: float | None = None, most: int = 5, whole: bool = False
) -> Ink:
    """Find the symbols of each page, and label each with up to `most` of the recogniser's alternates.

    A symbol whose best score is below `least_score` gets no label and the attribute `rejected`; None takes the method's
    own limit. With `whole`, each page is one symbol. Symbols that a person has labelled are left alone.

    Returns the ink with a `symbol` node for each symbol, and an `erased` node for each scribble and what it covers.
    Raises InkError if the recogniser has no templates.

    >>> labelled = annotate(inkformats.read("samples/sums.json"), Recognizer.load())
    >>> "".join(node.text for node in labelled.walk() if node.level == "symbol")
    '3*4+58sin90-7'
    """

    ink = replace(ink, nodes=without_unsettled(ink.nodes, SOURCE_NAME))
    hints, source, own = hints_by_stroke(ink), recognizer.source, {MADE_BY: SOURCE_NAME}

    def symbol(strokes: list[int]) -> Node:
        found = suggestions(recognizer, just(ink, strokes), least_score)
        found = hints.get(strokes[0], Hint("")).ranked(found, lambda each: each.text, partial=True)[:most]
        labels = (Label(tuple(found), RECOGNITION, source),) if found else ()
        return Node(
            SYMBOL, labels, spans=whole_strokes(strokes), attributes=own | ({} if found else {"rejected": True})
        )

    additions = []
    for view in page_views(ink):
        erased = {} if whole else scribbles(ink, view.indices)
        gone = {index for scribble, covered in erased.items() for index in (scribble, *covered)}
        groups = [view.indices] if whole else _groups(ink, view, gone)
        nodes = [symbol(group) for group in groups if group]
        additions.append(nodes + [_erased_node(scribble, covered) for scribble, covered in erased.items()])
    return add_to_pages(ink, additions)


def _erased_node(scribble: int, covered: list[int]) -> Node:
    spans, links = whole_strokes([*covered, scribble]), (Link("scribble", (scribble,)),)
    return Node(ERASED, spans=spans, links=links, attributes={MADE_BY: SOURCE_NAME})


def erased_strokes(ink: Ink) -> set[int]:
    """Returns the strokes that `annotate` has put under `erased` nodes."""
    nodes = (node for node in ink.walk() if node.level == ERASED and node.attributes.get(MADE_BY) == SOURCE_NAME)
    return {index for node in nodes for index in node.stroke_indices}


def _groups(ink: Ink, view: PageView, erased: set[int]) -> list[list[int]]:
    """The boxes of a guide are symbols as they stand."""
    done = [
        node
        for node in view.nodes
        if (node.is_a(SYMBOL) and is_settled(node)) or (node.is_a("word") and node.attributes.get(CONFIRMED))
    ]
    apart = erased.union(*(node.stroke_indices for node in done + standing_decorations(view)))
    boxed = [
        [i for i in node.stroke_indices if i not in apart]
        for node in view.nodes
        if node.is_a("character") and MADE_BY in node.attributes
    ]
    apart = apart.union(*boxed)
    return sorted(boxed + segment(ink, [index for index in view.indices if index not in apart]))
