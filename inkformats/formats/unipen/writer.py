"""An Ink as one self-contained UNIPEN file that keeps to the rules in grammar.py."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from ...errors import count_of
from ...io.losses import lose_all_but
from ...io.target import Target
from ...model import Ink, Writer
from ...model.editing import select
from . import grammar, keywords, references
from .component_writer import Declarations, components
from .grammar import UNKNOWN
from .keywords import DATASET, RESOLUTIONS, WRITER, Y_AXIS
from .segment_writer import Segment, SegmentWriter
from .text import distinct_words, statement

_HELD = frozenset(
    {"channels", "pen-up", "levels", "writers", "dataset", "device", "kept unipen", "alternates", "scores"}
    | {"label-sources", "further-labels", "label-details"}
)
# These would change the ink, so one among the kept statements is written as a comment.
_STRUCTURAL = {"INCLUDE", "PEN_DOWN", "PEN_UP", "COORD", "SEGMENT", "REC_LABELS", "REC_SCORES", references.KEYWORD}
_NO_INK = {"COORD": "X Y", "POINTS_PER_SECOND": UNKNOWN}


def write(ink: Ink, target: Target) -> bytes:
    placed = [
        index
        for index, stroke in enumerate(ink.strokes)
        if len(stroke.values) and stroke.context.has_position and "junk" not in stroke.kept
    ]
    if len(placed) < len(ink.strokes):
        target.lose("empty-strokes", f"{count_of(len(ink.strokes) - len(placed), 'stroke')} with no usable position")
        whole, ink = ink, select(ink, placed)
        if sum(1 for _ in whole.walk()) > sum(1 for _ in ink.walk()):
            target.lose("labels", "the nodes that held only such strokes")
    return references.as_ascii(_completed(list(_Writer(ink, target).lines())), target)


def _completed(lines: list[str]) -> list[str]:
    """Adds each mandatory declaration that the ink gave no value for, as unknown."""
    present = {match[1] for line in lines if (match := re.match(r"\.(\w+)", line))}
    absent = [keyword for keyword in grammar.mandatory(present) if keyword not in present]
    place = lines.index(f".KEYWORD {keywords.Y_AXIS_DEFINITION}")
    return [*lines[:place], *(f".{each} {grammar.unknown_arguments(each)}" for each in absent), *lines[place:]]


class _Writer:
    def __init__(self, ink: Ink, target: Target):
        self._ink, self._target = ink, target
        self._own = ink.kept.get("unipen", {})
        self._segments = SegmentWriter(ink, target)
        self._writers = {writer.id: writer for writer in ink.writers}
        self._described: set[str] = set()
        self._rules = dict(grammar.RULES)
        self._writer_of = self._stroke_writers()
        self._writer_words = distinct_words(name for name in [*self._writers, *self._writer_of] if name is not None)
        self._declared: Declarations = {}

    def lines(self) -> Iterator[str]:
        ink, target = self._ink, self._target
        writer_of = self._writer_of
        y_down = bool(self._own.get("yDown"))
        written = list(components(ink.strokes, y_down, target))
        yield ".VERSION 1.0"
        for keyword, key in DATASET.items():
            if key in ink.dataset or keyword in ("DATA_SOURCE", "DATA_ID"):
                yield statement(keyword, ink.dataset.get(key, UNKNOWN), target)
        yield from self._declare(written[0][0] if written else _NO_INK)
        yield f".HIERARCHY {' '.join(self._segments.levels) or UNKNOWN}"
        # Always stated, so that no guess at the producer can turn the ink over.
        yield from (f".KEYWORD {keywords.Y_AXIS_DEFINITION}", f".{Y_AXIS} {'DOWN' if y_down else 'UP'}")
        current = writer_of[0] if writer_of else None
        idle = [name for name in self._writers if name not in {*writer_of}]
        for name in [*idle, current] if current or not idle or writer_of else idle:
            yield from self._writer(name)
        yield from self._kept(self._own.get("header", ()), True)
        sets = self._sets()
        for index, (stroke, (declarations, text)) in enumerate(zip(ink.strokes, written, strict=True)):
            if writer_of[index] != current:
                yield from self._writer(current := writer_of[index])
            if stroke.kept:
                yield from self._kept(stroke.kept.get("unipen", {}).get("before", ()), index in sets)
            if index in sets:
                yield from self._segments.statements(sets[index], index)
            if declarations is not self._declared:
                yield from self._declare(declarations)
            yield f".PEN_DOWN\n{text}" if stroke.pen_down else f".PEN_UP\n{text}"
        yield from self._kept(self._own.get("end", ()), True)
        self._report()

    def _stroke_writers(self) -> list[str | None]:
        ink = self._ink
        current = ink.writers[0].id if len(ink.writers) == 1 else None
        writers: list[str | None] = []
        for stroke in ink.strokes:
            current = stroke.kept.get("unipen", {}).get("writer", current)
            writers.append(current)
        named = [node for node in ink.walk() if node.writer is not None]
        for node in named if len({*writers, *(node.writer for node in named)}) > 1 else ():
            for index in node.stroke_indices:
                writers[index] = node.writer
        return writers

    def _writer(self, name: str | None) -> Iterator[str]:
        word = UNKNOWN if name is None else self._writer_words[name]
        if name not in (None, word):
            self._target.lose("writers", "the white space in .WRITER_ID, which takes one word")
        yield f".WRITER_ID {word}"
        if name is not None and name not in self._described:
            self._described.add(name)
            details = self._writers.get(name, Writer(name)).details
            for keyword, key in WRITER.items():
                if key in details:
                    yield statement(keyword, details[key], self._target)

    def _declare(self, wanted: Declarations) -> Iterator[str]:
        # Zero withdraws a resolution, and the mark for unknown a rate.
        for keyword in self._declared:
            if keyword not in wanted and (keyword in RESOLUTIONS or keyword == "POINTS_PER_SECOND"):
                yield f".{keyword} {0 if keyword in RESOLUTIONS else UNKNOWN}"
        withdrawn = self._declared.keys() - wanted.keys()
        yield from (f".{key} {value}" for key, value in wanted.items() if withdrawn or self._declared.get(key) != value)
        self._declared = wanted

    def _sets(self) -> dict[int, list[Segment]]:
        """The segments of each set, under the index of its first stroke."""
        starts = [0] + [
            index
            for index, stroke in enumerate(self._ink.strokes)
            if index and any(keyword == "START_SET" for keyword, _ in stroke.kept.get("unipen", {}).get("before", ()))
        ]
        sets: dict[int, list[Segment]] = {start: [] for start in starts}
        for segment in self._segments.segments if len(starts) > 1 else ():
            homes = {starts[bisect_right(starts, span.stroke) - 1] for span in segment.spans}
            if len(homes) > 1:
                self._target.lose("sets", "the division into sets, which a segment crosses")
                break
            sets[homes.pop()].append(segment)
        else:
            if len(starts) > 1:
                return sets
        return {0: self._segments.segments}

    def _kept(self, statements: list[list[str]], may_start_set: bool) -> Iterator[str]:
        for keyword, text in statements:
            if not re.fullmatch(r"[A-Za-z_]\w*", keyword, re.ASCII) or keyword in _STRUCTURAL:
                keyword, text = "COMMENT", f"{keyword} {text}"
            if keyword == "KEYWORD" and grammar.allows(grammar.RULES[keyword], text):
                self._rules.setdefault(*grammar.defined_by(text))
            elif keyword not in self._rules:
                self._rules[keyword] = grammar.FREE_TEXT
                yield f".KEYWORD .{keyword} [F] Not defined in the original."
            if keyword != "START_SET" or may_start_set:
                yield statement(keyword, text, self._target, self._rules[keyword])

    def _report(self) -> None:
        ink, target = self._ink, self._target
        if fields := sorted(ink.dataset.keys() - set(DATASET.values())):
            target.lose("dataset", f"the dataset fields {', '.join(fields)}")
        if fields := sorted({key for writer in ink.writers for key in writer.details} - set(WRITER.values())):
            target.lose("writers", f"the writer fields {', '.join(fields)}")
        devices = {stroke.context.device for stroke in ink.strokes}
        if any(device and any(device._replace(sample_rate=None, uniform=False)) for device in devices):
            target.lose("device", "the description of the device")
        nodes = [segment.node for segment in self._segments.segments]
        if any(node.is_a("page") and node.attributes for node in nodes):
            target.lose("page-details", "the attributes of pages")
        lose_all_but(ink, target, _HELD, nodes)
