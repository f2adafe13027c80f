"""Turns label names into the classes that are scored."""

import os
from dataclasses import dataclass

from ..errors import InkError, brief
from ..io.side_files import SideFile, Warn
from ..model import Ink

TEXT, OTHER, REST = "text", "other", "*"
EXTENDS = "extends"


@dataclass(frozen=True)
class ClassMap:
    """Keys, in lower case, are a decoration's label, a level, "level:text", or "*" for strokes with no label."""

    name: str
    classes: dict[str, str]
    # Those of a user's file, as it spells them.
    own_keys: tuple[str, ...] = ()
    # Levels, each with a kind of decoration that its `other` strokes may fairly be found as.
    fair_finds: tuple[tuple[str, str], ...] = ()

    def of_label(self, text: str) -> str:
        return self.classes.get(text.casefold(), text)

    def of_node(self, level: str, text: str | None) -> str | None:
        return self.classes.get(f"{level}:{text}".casefold()) or self.classes.get(level.casefold())

    @property
    def rest(self) -> str:
        return self.classes.get(REST, TEXT)


PLAIN = ClassMap("plain", {kind: kind for kind in ("box", "underline", "circle")})
IAMONDO = ClassMap(
    "iamondo",
    dict.fromkeys(("underline", "marking_underline", "structure:underline"), "underline")
    | dict.fromkeys(("box", "circle", "marking_encircling", "structure:box", "structure:circle"), "enclosure")
    | {"word": TEXT, "correction": OTHER, REST: OTHER},
    # A diagram's box around words may fairly be called a box.
    fair_finds=(("diagram", "box"), ("diagram", "circle")),
)
_BUILT_IN = {each.name: each for each in (PLAIN, IAMONDO)}


def guess(truth: Ink) -> ClassMap:
    is_iamondo = any(node.level == "Document" and node.children for node in truth.nodes)
    return IAMONDO if is_iamondo else PLAIN


def load(given: str | os.PathLike[str] | dict[str, str], encoding: str | None, warn: Warn | None) -> ClassMap:
    """A built-in name, or entries of `name = "class"` as a dict or a TOML or JSON file.

    The key `extends` may name a built-in mapping.
    """
    name = "the given mapping" if isinstance(given, dict) else os.fsdecode(given)
    if name.lower() in _BUILT_IN:
        return _BUILT_IN[name.lower()]
    if not isinstance(given, dict) and not os.path.exists(name):
        cause = f"there is no such file (built in: {', '.join(_BUILT_IN)})"
        raise InkError(f"cannot read the mapping: {cause}", "bad-setting", name)
    file = SideFile(name, "mapping", "bad-setting", encoding, warn)
    entries = dict(given) if isinstance(given, dict) else file.json_or_toml()
    for key, value in entries.items():
        if not (isinstance(key, str) and isinstance(value, str) and value):
            raise InkError(f"{brief(key)} must map to the name of a class, not {brief(value)}", "bad-setting", name)
    base = _BUILT_IN.get(entries.pop(EXTENDS, "plain"))
    if base is None:
        raise InkError(f"extends must be {' or '.join(_BUILT_IN)}", "bad-setting", name)
    classes = base.classes | {key.casefold(): value for key, value in entries.items()}
    return ClassMap(name, classes, tuple(entries), base.fair_finds)
