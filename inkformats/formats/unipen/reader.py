"""UNIPEN to an Ink."""

import re
from typing import Any

from ... import limits
from ...errors import brief
from ...io.source import Source
from ...model import Ink, Stroke, Writer
from . import components, grammar, keywords, references
from .grammar import UNKNOWN
from .includes import Expansion
from .keywords import DATASET, RECOGNISER, WORDS, WRITER, Y_AXIS
from .segments import Pending, Segments
from .statements import File, Statement

_SIGNS = re.compile(
    rb"(?:^|[\r\n])[ \t]*\.(?:VERSION|COMMENT|COORD|PEN_DOWN|PEN_UP|SEGMENT|INCLUDE|"
    rb"HIERARCHY|KEYWORD|DATA_\w+|WRITER_ID|LEXICON\w*)\b"
)
# What our writer adds to a file. It says nothing about the ink, so it is not kept.
_FORMALITIES = {
    ("KEYWORD", keywords.Y_AXIS_DEFINITION),
    ("KEYWORD", references.DEFINITION),
    (references.KEYWORD, "XML"),
    ("TEST_SET", grammar.unknown_arguments("TEST_SET")),
}


def sniff(source: Source) -> bool:
    return source.head[:1] not in b"<[{" and bool(_SIGNS.search(source.head))


def read(source: Source) -> Ink:
    expansion = Expansion(source)
    statements = list(expansion)
    reader = _Reader(source, statements)
    for file, statement in statements:
        if reader.has_references:
            statement = statement._replace(text=references.resolved(statement.text))
        reader.take(file, statement)
    if expansion.absent and not reader.strokes:
        raise expansion.absent[0]
    if reader.sets[-1][1] and not reader.strokes:
        file, statement, *_ = reader.sets[-1][1][0]
        message = "there are segments but no ink; the file may be cut short"
        raise source.error("range", message, file.line(statement.place), file.name)
    if not statements:
        raise source.error("unknown-format", "there is no UNIPEN keyword in it")
    ink = reader.finish()
    for error in expansion.absent:
        # A header can be done without. If segments point past the ink, the absent file held some.
        if reader.overran:
            raise error
        source.warn(error.code, f"{error.message}; the rest was read without it", error.line, error.file)
    return ink


class _Reader:
    def __init__(self, source: Source, statements: list[tuple[File, Statement]]):
        self._source = source
        self._first = {statement.keyword: statement.text for _, statement in reversed(statements)}
        self.has_references = self._first.get(references.KEYWORD) == "XML"
        self._y_down = self._is_y_down()
        self._components = components.Components(source, self._y_down)
        self.strokes: list[Stroke] = []
        self.sets: list[tuple[int, list[Pending]]] = [(0, [])]
        self.overran = False
        self._levels: dict[str, None] = {}
        self._dataset: dict[str, str] = {}
        self._writers: dict[str, dict[str, str]] = {}
        self._writer: str | None = None
        self._details: dict[str, str] = {}
        self._writer_of: list[str | None] = []
        self._recogniser: dict[str, str] = {}
        self._defined: set[str] = set()
        self._header: list[list[str]] = []
        self._unplaced: list[list[str]] = []

    def _is_y_down(self) -> bool:
        source = self._source
        if Y_AXIS in self._first or source.options.y_down is not None:
            return self._first[Y_AXIS] == "DOWN" if Y_AXIS in self._first else bool(source.options.y_down)
        for dialect in keywords.Y_DOWNWARD:
            if dialect.recognised(self._first):
                source.warn(
                    "y-axis", f"y was read as growing downward, as {dialect.name} writes it (--y-up overrides)", 1
                )
                return True
        return False

    def take(self, file: File, statement: Statement) -> None:
        keyword, text = statement.keyword, statement.text
        if statement.components is not None:
            self._add_strokes(file, statement)
        elif keyword in ("SEGMENT", "REC_LABELS", "REC_SCORES"):
            self.sets[-1][1].append(Pending(file, statement, len(self.strokes), self._recogniser))
        elif keyword in components.KEYWORDS:
            if not self._components.declare(file, statement):
                self._unplaced.append(["COMMENT", f"{keyword} {text}"])
        elif keyword == "HIERARCHY":
            if text != UNKNOWN or "SEGMENT" in self._first:
                self._levels |= dict.fromkeys(text.split())
        elif keyword == "WRITER_ID":
            self._change_writer(text)
        elif keyword in RECOGNISER and ("REC_LABELS" in self._first or "REC_SCORES" in self._first):
            others = {key: value for key, value in self._recogniser.items() if key != RECOGNISER[keyword]}
            self._recogniser = others | ({RECOGNISER[keyword]: text} if text != UNKNOWN else {})
        elif not self._describe(keyword, text):
            self._keep(file, statement)

    def _describe(self, keyword: str, text: str) -> bool:
        """The first value for the dataset or a writer stands. A different one later is kept where it is."""
        if keyword not in DATASET and keyword not in WRITER:
            return keyword in (Y_AXIS, "VERSION") or (keyword, text) in _FORMALITIES
        fields, key = (self._dataset, DATASET[keyword]) if keyword in DATASET else (self._details, WRITER[keyword])
        value = WORDS.get(keyword, {}).get(text, text)
        if text in ("", UNKNOWN) and key not in fields:
            return True
        if fields.setdefault(key, value) != value:
            self._defined.add(f"changed {keyword}")
        return f"changed {keyword}" not in self._defined

    def _change_writer(self, name: str) -> None:
        if name in ("", UNKNOWN):
            self._writer, self._details = None, {} if self._writers else self._details
            return
        # What was said before the first writer was named is about that writer.
        self._writer, self._details = name, self._writers.setdefault(name, {} if self._writers else self._details)

    def _keep(self, file: File, statement: Statement) -> None:
        keyword, text = statement.keyword, statement.text
        if keyword == "START_SET":
            start = self.sets[-1][0]
            # Segments that precede an empty set are about the ink that follows.
            if start < len(self.strokes):
                self.sets.append((len(self.strokes), []))
        elif keyword == "KEYWORD":
            self._defined.update(word.lstrip(".") for word in text.split()[:1])
        elif keyword not in grammar.RULES and keyword not in self._defined:
            message = f"the keyword {brief('.' + keyword)} is not defined; it was kept"
            self._source.warn("undefined-keyword", message, file.line(statement.place), file.name)
        self._unplaced.append([keyword, text])

    def _add_strokes(self, file: File, statement: Statement) -> None:
        assert statement.components
        strokes = self._components.strokes(file, statement.components)
        own: dict[str, Any] = {}
        if not self.strokes:
            self._header = self._unplaced
        elif self._unplaced:
            own["before"] = self._unplaced
        if self._writer != (self._writer_of[-1] if self.strokes else None) and (self.strokes or len(self._writers) > 1):
            own["writer"] = self._writer
        if own:
            strokes[0].kept = {"unipen": own}
        self._unplaced = []
        self.strokes += strokes
        self._writer_of += [self._writer] * len(strokes)
        if self._source.journal.exhaustive:
            run = statement.components
            self._source.note_places(strokes, lambda number: file.line(run[number].place), file.name)

    def finish(self) -> Ink:
        source, strokes = self._source, self.strokes
        if len(self._levels) > limits.NESTING:
            raise source.error("limit", f".HIERARCHY has more levels than the limit of {limits.NESTING}")
        segments = Segments(source, [len(stroke.values) for stroke in strokes], list(self._levels))
        if len(self.sets) > 1 and self.sets[-1][0] == len(strokes):
            self.sets[-2][1].extend(self.sets.pop()[1])
        for (first, waiting), stop in zip(
            self.sets, [*(start for start, _ in self.sets[1:]), len(strokes)], strict=True
        ):
            segments.add_set(waiting, first, stop)
        self.overran = segments.overran
        if not self._writers and self._details:
            self._writers[UNKNOWN] = self._details
        only = next(iter(self._writers)) if len(self._writers) == 1 and not any(self._writer_of) else None
        self._check_y_axis()
        own = {"header": self._header, "end": self._unplaced, "yDown": self._y_down}
        own = {key: value for key, value in own.items() if value}
        return Ink(
            tuple(strokes),
            segments.nodes([only] * len(strokes) if only else self._writer_of),
            writers=tuple(Writer(name, details) for name, details in self._writers.items()),
            dataset=self._dataset,
            levels=tuple(self._levels),
            kept={"unipen": own} if own else {},
        )

    def _check_y_axis(self) -> None:
        source, first = self._source, self._first
        if source.options.y_down is None and Y_AXIS not in first and not self._y_down and _climbs(self.strokes):
            message = "most strokes run upward, as if y grew downward; settle it with --y-down or --y-up (y_down=)"
            source.warn("y-axis", message, 1)


def _climbs(strokes: list[Stroke]) -> bool:
    """People draw tall strokes from the top. With y the wrong way up, nearly all of them climb."""
    rising = falling = 0
    for stroke in strokes[:: len(strokes) // 60 + 1]:
        if stroke.pen_down:
            values, x, y = stroke.values, stroke.context.columns["X"], stroke.context.columns["Y"]
            across, up = values.item(-1, x) - values.item(0, x), values.item(-1, y) - values.item(0, y)
            rising += up > 2 * abs(across)
            falling += -up > 2 * abs(across)
            if falling > 4:
                return False
    return rising >= 8 + 4 * falling
