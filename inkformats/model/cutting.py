"""A node's ink as an Ink of its own."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from .ink import Ink
from .stroke import Stroke
from .tree import Link, Node, Span, rebuild


def nodes_at(ink: Ink, level: str) -> Iterator[Node]:
    """Those of a level that have ink, each with the writer that it inherits."""
    stack = [(node, ink.writers[0].id if len(ink.writers) == 1 else None) for node in reversed(ink.nodes)]
    while stack:
        node, writer = stack.pop()
        writer = writer if node.writer is None else node.writer
        if node.is_a(level) and any(each.spans for each in node.walk()):
            yield replace(node, writer=writer)
        stack += ((child, writer) for child in reversed(node.children))


def runs_of_points(ink: Ink, node: Node) -> dict[int, list[list[int]]]:
    """By stroke, the runs of points that the node covers."""
    runs: dict[int, list[list[int]]] = defaultdict(list)
    spans = {span for each in node.walk() for span in each.spans}
    for index, start, stop in sorted(spans, key=lambda span: span[:2]):
        stop = len(ink.strokes[index]) if stop is None else stop
        if runs[index] and start <= runs[index][-1][1]:
            runs[index][-1][1] = max(runs[index][-1][1], stop)
        else:
            runs[index].append([start, stop])
    return runs


def cut_out(ink: Ink, node: Node) -> Ink:
    """The node over just its own points, in file order."""
    strokes: list[Stroke] = []
    firsts: dict[int, int] = {}
    runs = runs_of_points(ink, node)
    for index, ranges in runs.items():
        firsts[index], stroke = len(strokes), ink.strokes[index]
        whole = ranges == [[0, len(stroke)]]
        strokes += [stroke] if whole else [replace(stroke, values=stroke.values[a:b], duration=None) for a, b in ranges]

    def place(span: Span) -> Span:
        number = max(n for n, (start, _) in enumerate(runs[span.stroke]) if start <= span.start)
        start, stop = runs[span.stroke][number]
        end = stop if span.stop is None else span.stop
        return Span.within(firsts[span.stroke] + number, span.start - start, end - start, stop - start)

    def move(each: Node) -> Node:
        links = (Link(role, tuple(firsts[i] for i in linked if i in firsts), ids) for role, linked, ids in each.links)
        return replace(each, spans=tuple(map(place, each.spans)), links=tuple(links))

    writers = tuple(writer for writer in ink.writers if writer.id == node.writer)
    return Ink(tuple(strokes), rebuild([node], move), writers=writers, dataset=ink.dataset)


def samples_of(ink: Ink, level: str | None) -> Iterator[Ink]:
    """The ink itself, or each node of a level."""
    return iter([ink]) if level is None else (cut_out(ink, node) for node in nodes_at(ink, level))
