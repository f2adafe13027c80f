"""Carries the annotation tree over to the cleaned strokes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...model import Node, Span
from .pieces import Piece
from .runs import runs_of


class Fates:
    """What became of each input stroke. `outputs` has, for each new stroke, its piece or the index that it had."""

    def __init__(self, outputs: Sequence[Piece | int]):
        self._outputs = outputs
        self.heirs: dict[int, list[int]] = {}
        for number, output in enumerate(outputs):
            for origin in [output] if isinstance(output, int) else sorted(output.origins):
                self.heirs.setdefault(origin, []).append(number)

    def strokes(self, indices: Iterable[int]) -> list[int]:
        return list(dict.fromkeys(heir for index in indices for heir in self.heirs.get(index, ())))

    def _spans(self, spans: Sequence[Span]) -> Iterator[Span]:
        by_stroke: dict[int, list[Span]] = {}
        for span in spans:
            by_stroke.setdefault(span.stroke, []).append(span)
        for heir in self.strokes(by_stroke):
            output = self._outputs[heir]
            if isinstance(output, int):
                yield from (span._replace(stroke=heir) for span in by_stroke[output])
                continue
            strokes, places = output.sources.T
            covered = np.zeros(len(strokes), dtype=bool)
            for index, start, stop in (span for origin in output.origins for span in by_stroke.get(origin, ())):
                if index in output.absorbed and index not in strokes:
                    covered[:] = True
                covered |= (strokes == index) & (places >= start) & (stop is None or places < stop)
            yield from (Span.within(heir, start, stop, len(covered)) for start, stop in runs_of(covered, 1))

    def tree(self, nodes: Iterable[Node]) -> tuple[Node, ...]:
        """A node whose ink was all written over goes too."""
        result = []
        for node in nodes:
            links = tuple(link._replace(strokes=tuple(self.strokes(link.strokes))) for link in node.links)
            moved = replace(node, spans=tuple(self._spans(node.spans)), children=self.tree(node.children), links=links)
            if moved.spans or moved.children or not (node.spans or node.children) or node.is_a("page"):
                result.append(moved)
        return tuple(result)
