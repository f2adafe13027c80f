"""How UNIPEN's keywords map to the model, and what producers leave unsaid."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

DATASET = {
    "DATA_SOURCE": "source",
    "DATA_ID": "name",
    "DATA_CONTACT": "contact",
    "DATA_INFO": "description",
    "SETUP": "setup",
    "PAD": "pad",
}
WRITER = {
    "HAND": "hand",
    "SEX": "gender",
    "AGE": "age",
    "COUNTRY": "region",
    "STYLE": "style",
    "SKILL": "skill",
    "WRITER_INFO": "info",
}
# UNIPEN's reserved words, and UPX's for the same.
WORDS = {
    "HAND": {"L": "left", "R": "right"},
    "SEX": {"M": "male", "F": "female"},
    "STYLE": {"PRINTED": "discrete", "CURSIVE": "cursive", "MIXED": "mixed"},
    "SKILL": {"BAD": "poor", "OK": "average", "GOOD": "good"},
}
# The reserved word for each spelling of it, in lower case.
SYNONYMS = {
    keyword: {spelling.lower(): word for word, ours in words.items() for spelling in (word, ours)}
    for keyword, words in WORDS.items()
}
SYNONYMS["HAND"] |= {f"{ours}{gap}handed": word for word, ours in WORDS["HAND"].items() for gap in ("", " ", "-")}
SYNONYMS["SEX"] |= {"man": "M", "woman": "F"}
RECOGNISER = {"REC_ID": "name", "REC_SOURCE": "source", "REC_CONTACT": "contact", "REC_INFO": "description"}
CHANNELS = {"P": "F", "B": "B1", "BUTTON": "B1", "RHO": "OR", "THETA": "OA", "PHI": "OE"}
ANGLES = ("OR", "OA", "OE")
RESOLUTIONS = {
    **{f"{axis}_POINTS_PER_INCH": (axis, "in") for axis in "XYZ"},
    **{f"{axis}_POINTS_PER_MM": (axis, "mm") for axis in "XYZ"},
    "POINTS_PER_GRAM": ("F", "g"),
}
# Our own keyword, so that ink which came with y downward can go back with the same numbers.
Y_AXIS = "Y_AXIS"
Y_AXIS_DEFINITION = f".{Y_AXIS} [S] DOWN where y grows downward, against the definition."


class Dialect(NamedTuple):
    name: str
    # Takes the first argument given to each keyword.
    recognised: Callable[[Mapping[str, str]], bool]


Y_DOWNWARD = (
    Dialect(
        "LipiTk",
        lambda first: (
            first.get("VERSION", "").split() == ["1.0", "0"] or "WriterTrailNo" in first.get("WRITER_INFO", "")
        ),
    ),
    Dialect(
        "a producer that counts in the pixels of a scan",
        lambda first: (
            "VERSION" not in first
            and first.get("X_POINTS_PER_INCH") == "300"
            and first.get("COORD", "").split() == ["X", "Y", "P", "T"]
        ),
    ),
)
