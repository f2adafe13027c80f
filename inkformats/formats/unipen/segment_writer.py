"""Nodes as .SEGMENT and .REC_ statements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...errors import count_of
from ...io.decimals_out import plain
from ...io.losses import lose_nodes
from ...io.target import Target
from ...model import Ink, Label, Node, Span
from ...model.tree import DESCRIPTIVE_TYPES
from . import delineation, grammar
from .grammar import UNKNOWN
from .keywords import RECOGNISER, SYNONYMS
from .labels import quoted
from .segments import RECOGNITION
from .text import distinct_words, statement

# A segment's quality has the same reserved words as a writer's skill.
_QUALITY_WORDS = SYNONYMS["SKILL"]


@dataclass
class Segment:
    node: Node
    level: str
    spans: list[Span]
    parent: int | None


class SegmentWriter:
    def __init__(self, ink: Ink, target: Target):
        self._target = target
        self._lengths = [len(stroke.values) for stroke in ink.strokes]
        self._recogniser = {
            key: UNKNOWN for keyword, key in RECOGNISER.items() if keyword not in grammar.MANDATORY_WITH_RESULTS
        }
        self._level_words = distinct_words([*ink.levels, *(node.level for node in ink.walk())])
        self.segments = list(self._flatten(ink))
        self.levels = self._hierarchy(ink)
        ranks = {level: rank for rank, level in enumerate(self.levels)}
        parents = delineation.nest(
            [ranks[each.level] for each in self.segments], [each.spans for each in self.segments]
        )
        if moved := sum(each.parent != parent for each, parent in zip(self.segments, parents, strict=True)):
            target.lose("nesting", f"the parents of {count_of(moved, 'node')}: UNIPEN nests by level and extent alone")

    def _flatten(self, ink: Ink) -> Iterator[Segment]:
        stack: list[tuple[Node, int | None]] = [(node, None) for node in reversed(ink.nodes)]
        inkless: list[Node] = []
        count = 0
        while stack:
            node, parent = stack.pop()
            spans = self._extent(node)
            if spans:
                yield Segment(node, self._level(node.level), spans, parent)
                stack += ((child, count) for child in reversed(node.children))
                count += 1
            else:
                inkless += node.walk()
        lose_nodes(self._target, inkless)

    def _extent(self, node: Node) -> list[Span]:
        if not node.children:
            return list(node.spans)
        inner = [span for child in node.children for each in child.walk() for span in each.spans]
        if node.spans and delineation.nest([0, 1], [node.spans, inner])[1] == 0:
            return list(node.spans)
        merged: list[Span] = []
        for span in sorted({*node.spans, *inner}, key=lambda span: span[:2]):
            last = merged[-1] if merged else None
            if last and last.stroke == span.stroke and (last.stop is None or span.start <= last.stop):
                merged[-1] = last._replace(stop=last.stop and span.stop and max(last.stop, span.stop))
            else:
                merged.append(span)
        return merged

    def _level(self, level: str) -> str:
        word = self._level_words[level]
        if word != level:
            self._target.lose("level-names", "white space in the names of levels")
        return word

    def _hierarchy(self, ink: Ink) -> list[str]:
        """The declared order where the tree keeps to it; else each level after those that hold it."""
        declared = list(dict.fromkeys([*map(self._level, ink.levels), *(each.level for each in self.segments)]))
        above: dict[str, set[str]] = {level: set() for level in declared}
        for each in self.segments:
            if each.parent is not None:
                above[each.level] |= {self.segments[each.parent].level} - {each.level}
        ordered: dict[str, None] = {}
        while waiting := [level for level in declared if level not in ordered]:
            ordered[next((level for level in waiting if above[level] <= ordered.keys()), waiting[0])] = None
        return list(ordered)

    def statements(self, segments: Sequence[Segment], first: int) -> Iterator[str]:
        for segment in segments:
            head = f"{segment.level} {delineation.spell(segment.spans, first, self._lengths)}"
            labels = list(segment.node.labels)
            quality = self._quality(labels)
            main = Node("", tuple(label for label in labels if not label.by_machine)).label
            yield f".SEGMENT {head} {quality}" + (f" {self._quoted(main.text or '')}" if main else "")
            for label in labels:
                ranked = len(label.alternates) > 1 or any(each.score is not None for each in label.alternates)
                # A result says what the ink reads as, so a quality or a type must not become one.
                if (label.by_machine or ranked) and label.type not in DESCRIPTIVE_TYPES:
                    yield from self._result(head, label)
                elif label is not main:
                    self._target.lose("further-labels", "labels beyond a segment's one text and one quality")
                if label.type != (RECOGNITION if label.by_machine else "truth"):
                    self._target.lose("label-types", "the types of labels")
                if label.source and not label.by_machine:
                    self._target.lose("label-sources", "who made the labels")
                if label.timestamp or label.id or dict(label.attributes).keys() - {"decision", "acceptance"}:
                    self._target.lose("label-details", "the times, ids and attributes of labels")

    def _quality(self, labels: list[Label]) -> str:
        """Takes the quality out of `labels`."""
        for label in labels:
            word = _QUALITY_WORDS.get((label.text or "").lower())
            if word and label[1:] == ("quality", None, None, None, ()) and len(label.alternates) == 1:
                labels.remove(label)
                return word
        return UNKNOWN

    def _quoted(self, text: str) -> str:
        if "\r" in text:
            self._target.lose("characters", "carriage returns in labels")
        return quoted(text)

    def _result(self, head: str, label: Label) -> Iterator[str]:
        notes = dict(label.attributes)
        decision = notes.get("decision", UNKNOWN).upper()
        if decision not in (*grammar.DECISIONS, UNKNOWN):
            self._target.lose("label-details", "decisions other than ACCEPT and REJECT")
            decision = UNKNOWN
        if not grammar.labels_suffice(decision, len(label.alternates)):
            self._target.lose("further-labels", "recognition results that hold no text")
            return
        yield from self._declare_recogniser(label)
        texts = " ".join(self._quoted(each.text) for each in label.alternates)
        yield f".REC_LABELS {head} {decision} {texts}".rstrip()
        scores, acceptance = self._scores(label), notes.get("acceptance", "0")
        if "acceptance" in notes and not (scores and grammar.allows(grammar.ONE_NUMBER, acceptance)):
            self._target.lose("label-details", "acceptance scores that are no number, or that no other score follows")
            acceptance = "0"
        if scores:
            yield " ".join([".REC_SCORES", head, acceptance.strip(), *map(plain, scores)])

    def _scores(self, label: Label) -> list[float]:
        known: list[float] = []
        for each in label.alternates:
            if each.score is None or not math.isfinite(each.score):
                break
            known.append(each.score)
        if any(each.score is not None for each in label.alternates[len(known) :]):
            self._target.lose("scores", "scores that follow an alternate with none")
        if not grammar.scores_fall(known):
            self._target.lose("scores", "scores that do not fall from the best alternate to the worst")
            return []
        return known

    def _declare_recogniser(self, label: Label) -> Iterator[str]:
        source = label.source if label.by_machine else None
        fields = ({"name": source.name} | source.details) if source else {}
        for keyword, key in RECOGNISER.items():
            if (value := fields.get(key) or UNKNOWN) != self._recogniser.get(key):
                self._recogniser[key] = value
                yield statement(keyword, value, self._target)
        if source and (source.version or source.settings or fields.keys() - set(RECOGNISER.values())):
            self._target.lose("label-sources", "the versions and settings of the programs that made labels")
