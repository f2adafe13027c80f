"""Thresholds as frozen dataclasses, set from TOML files and flags. Nothing here loads numpy."""

import math
import os
from collections.abc import Mapping
from dataclasses import field, fields, replace
from typing import Any, TypeVar

from ..errors import InkError, brief
from ..io.spelling import closest

Settings = TypeVar("Settings", bound=Any)
_LARGEST_THRESHOLD = 1e15


def threshold(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


def adjusted(settings: Settings, changes: Mapping[str, Any], file: str | None = None) -> Settings:
    known: dict[str, Any] = {each.name: each.default for each in fields(settings)}
    for name, value in changes.items():
        if name not in known:
            meant = closest(name, known)
            hint = f"did you mean {meant}?" if meant else f"there are {', '.join(known)}"
            raise InkError(f"unknown threshold {brief(name)}; {hint}", "bad-setting", file)
        whole = isinstance(known[name], int)
        is_number = isinstance(value, int | float) and not isinstance(value, bool) and 0 <= value < _LARGEST_THRESHOLD
        if not is_number or math.isnan(value) or (whole and value != int(value)):
            message = f"{name} must be a {'whole ' * whole}number, zero or more, not {brief(value)}"
            raise InkError(message, "bad-setting", file)
    return replace(settings, **{name: type(known[name])(value) for name, value in changes.items()})


def configured(settings: Settings, changes: Mapping[str, Any] | str | os.PathLike[str] | None) -> Settings:
    """With the changes of a mapping or a TOML file."""
    if not isinstance(changes, str | os.PathLike):
        return adjusted(settings, changes or {})
    return adjusted(
        settings, {key: value for key, value in load_toml(changes).items() if key != "preset"}, os.fsdecode(changes)
    )


def load_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    """A file's keys. A table's name is a prefix: `min_size_mm` under `[box]` is `box_min_size_mm`."""
    # Names and numbers are ASCII, so the code page can matter only to comments.
    from ..io.side_files import SideFile

    document = SideFile(path, "settings", "bad-setting", warn=lambda notice: None).toml()
    flat: dict[str, Any] = {}
    for key, value in document.items():
        flat |= {f"{key}_{inner}": each for inner, each in value.items()} if isinstance(value, dict) else {key: value}
    return {key.replace("-", "_"): value for key, value in flat.items()}


def flag_for(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def to_toml(settings: Any, preset: str, with_flags: bool = False) -> str:
    entries = []
    for each in fields(settings):
        flag = f"{flag_for(each.name)}: " if with_flags else ""
        entries.append(f"# {flag}{each.metadata['meaning']}\n{each.name} = {getattr(settings, each.name)!r}\n")
    return f'preset = "{preset}"\n\n' + "".join(entries)
