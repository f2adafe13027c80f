"""The classes that a person can give to strokes, each with a colour and a key."""

import os
import re
import string
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..drawing.compose import KIND_COLOURS
from ..errors import InkError, brief
from ..io.side_files import SideFile, Warn

# The page's own commands in the mode for marks.
RESERVED_KEYS = "adjnsxyz0123"
_KEYS = [key for key in string.ascii_lowercase + string.digits if key not in RESERVED_KEYS]
# They stand out on white, and against each other and the colour of the selection.
_COLOURS = ("#7b3294", "#b8860b", "#00838f", "#c62828", "#5c6bc0", "#6d4c41", "#558b2f", "#455a64")
_LONGEST_NAME = 100
# Evaluation and training call unlabelled strokes by these names.
_RESERVED_NAMES = ("text", "other", "none")


class LabelClass(NamedTuple):
    """`colour` is "#rrggbb". `key` is None when all keys are taken."""

    name: str
    colour: str
    key: str | None


BUILT_IN = tuple(LabelClass(kind, colour, kind[0]) for kind, colour in KIND_COLOURS.items())


def load_classes(
    path: str | os.PathLike[str], encoding: str | None = None, warn: Warn | None = None
) -> list[LabelClass]:
    """The built-in classes and those of a TOML or JSON file. Raises InkError if one is bad."""
    entries = SideFile(path, "labels", "bad-setting", encoding, warn).json_or_toml().get("labels")
    try:
        if not isinstance(entries, list):
            raise InkError('it needs a list named "labels"')
        return with_classes(BUILT_IN, entries)
    except InkError as error:
        raise InkError(error.message, "bad-setting", os.fsdecode(path)) from None


def with_classes(known: Sequence[LabelClass], entries: Iterable[Any]) -> list[LabelClass]:
    """An entry is a name, or a dict with a `name` and perhaps a `colour` and a `key`. What it leaves out is chosen."""
    checked = list(map(_checked, entries))
    classes, asked_for = list(known), {key for _, _, key in checked}
    for name, colour, key in checked:
        if rival := next((each for each in classes if each.name.casefold() == name.casefold()), None):
            raise InkError(f"there is a class {brief(rival.name)} already")
        if rival := next((each for each in classes if key and each.key == key), None):
            raise InkError(f"the key {key} of {brief(name)} belongs to {brief(rival.name)}")
        classes.append(_completed(classes, name, colour, key, asked_for))
    return classes


def with_found_classes(known: Sequence[LabelClass], found: Iterable[LabelClass | str]) -> list[LabelClass]:
    """Adds those that are not known yet, such as a file's or a model's. A key that is taken gives way to another."""
    classes = list(known)
    for each in found:
        name, colour, key = (each, None, None) if isinstance(each, str) else each
        if all(other.name != name for other in classes):
            is_free = all(other.key != key for other in classes)
            classes.append(_completed(classes, name, colour, key if is_free else None, set()))
    return classes


def _completed(
    others: list[LabelClass], name: str, colour: str | None, key: str | None, promised: set[str | None]
) -> LabelClass:
    """The key is the first free letter of the name, and the colour the least used one."""
    taken, used = promised | {each.key for each in others}, [each.colour for each in others]
    free = (each for each in (*name.lower(), *_KEYS) if each in _KEYS and each not in taken)
    return LabelClass(name, colour or min(_COLOURS, key=used.count), key or next(free, None))


def _checked(entry: Any) -> tuple[str, str | None, str | None]:
    entry = {"name": entry} if isinstance(entry, str) else entry
    name = entry.get("name") if isinstance(entry, dict) else None
    if not (isinstance(name, str) and name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
        raise InkError(
            f"a class needs a name of one line and at most {_LONGEST_NAME} characters, unlike {brief(entry)}"
        )
    if name.strip().casefold() in _RESERVED_NAMES:
        raise InkError(f"{brief(name)} stands for strokes with no class; choose another name")
    if unknown := entry.keys() - {"name", "colour", "color", "key"}:
        raise InkError(f"the class {brief(name)} has {brief(min(unknown))}, which is none of name, colour and key")
    colour, key = entry.get("colour") or entry.get("color"), entry.get("key") or None
    if colour is not None and not (isinstance(colour, str) and re.fullmatch("#[0-9a-fA-F]{6}", colour)):
        raise InkError(f"the colour of {brief(name)} must be written like #1a7f37, not {brief(colour)}")
    if key is not None and key not in _KEYS:
        taken = " ".join(RESERVED_KEYS)
        raise InkError(f"the key of {brief(name)} must be a small letter or a digit, and none of {taken}")
    return name.strip(), colour, key
