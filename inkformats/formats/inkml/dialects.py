"""What producers leave unsaid, in one table."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ...io.xml_input import Element
from .elements import NAMES, id_of

# Units outside InkML's list, as a standard unit and the steps in one of it.
UNITS = {
    "himetric": ("mm", 100.0),
    "anoto": ("mm", 8 / 0.3),
    "inch": ("in", 1.0),
    "inches": ("in", 1.0),
    "point": ("pt", 1.0),
    "um": ("mm", 1000.0),
    "sec": ("s", 1.0),
    "msec": ("ms", 1.0),
}
# Elements that the drafts before 2006 name otherwise.
OLDER_NAMES = {"defs": "definitions"}
WRITER_IDS = ("writer", "authorId")
WRITER_DETAILS = {
    "age": "age",
    "gender": "gender",
    "hand": "hand",
    "authorHanded": "hand",
    "authorSex": "gender",
    "authorBirthday": "born",
    "authorCitizenship": "region",
    "authorEducation": "education",
    "authorProfession": "profession",
}
# Annotations on the root that label all of the ink.
DOCUMENT_LABELS = ("truth", "label", "normalizedLabel", "transcription")
OFFICE_LEVELS = {"writingRegion": "region", "inkWord": "word", "inkDrawing": "drawing", "inkBullet": "bullet"}


@dataclass(frozen=True)
class Evidence:
    annotations: set[str | None]
    definitions: list[Element]

    def any(self, name: str, test: Callable[[Element], object]) -> bool:
        return any(NAMES[element.tag] == name and test(element) for element in self.definitions)


@dataclass(frozen=True)
class Dialect:
    name: str
    recognised: Callable[[Evidence], bool]
    # By (channel, declared unit): the true unit and the steps in one of it.
    units: dict[tuple[str, str | None], tuple[str, float | None]] = field(default_factory=dict)
    # The steps of X and Y in a millimetre, where the declared resolution is the digitiser's and not theirs.
    steps_per_mm: float | None = None
    unprefixed_differences: bool = False
    top_group_level: str | None = None
    leaf_group_level: str | None = None
    document_level: str = "document"


def _is_office_source(source: Element) -> bool:
    """Wacom numbers its sources alike, but names itself and writes no whole numbers."""
    position = [each for each in source.iter("{*}channel") if each.get("name") in ("X", "Y")]
    return (
        re.fullmatch(r"inkSrc\d+", id_of(source) or "") is not None
        and "manufacturer" not in source.attrib
        and {(each.get("type"), each.get("units") in ("cm", "in")) for each in position} == {("integer", True)}
    )


STANDARD = Dialect("standard", lambda evidence: True)
DIALECTS = (
    Dialect(
        "IAMonDo",
        lambda evidence: evidence.any("canvas", lambda element: id_of(element) == "inkAnnoCanvas"),
        units={("X", None): ("mm", 1 / 0.3), ("Y", None): ("mm", 1 / 0.3), ("T", None): ("s", None)},
    ),
    Dialect(
        "Livescribe",
        lambda evidence: evidence.any("inkSource", lambda e: "livescribe" in e.get("manufacturer", "").lower()),
        unprefixed_differences=True,
        top_group_level="page",
    ),
    # Its times are .NET ticks of 100 ns, though it calls them nanoseconds.
    Dialect(
        "the Kanji engine",
        lambda evidence: evidence.any("timestamp", lambda element: (element.text or "").strip()),
        units={("T", "ns"): ("ms", 10000.0)},
    ),
    Dialect("MathWriting", lambda evidence: {"label", "sampleId"} <= evidence.annotations, document_level="expression"),
    Dialect(
        "CROHME",
        lambda evidence: "UI" in evidence.annotations or {"truth", "copyright"} <= evidence.annotations,
        leaf_group_level="symbol",
        document_level="expression",
    ),
    Dialect("Office", lambda evidence: evidence.any("inkSource", _is_office_source), steps_per_mm=100.0),
    STANDARD,
)


def recognise(evidence: Evidence) -> Dialect:
    return next(dialect for dialect in DIALECTS if dialect.recognised(evidence))
