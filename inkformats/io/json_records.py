"""Checked access to the parts of a JSON document. Errors name the place, as in $.elements[3].x."""

from typing import Any

import numpy as np
import orjson

from ..errors import InkError, brief
from .source import Source

_LARGEST = 2**53


def peek(source: Source) -> Any:
    """The document, for telling its format. None if it is damaged, or if the source holds only its start."""
    try:
        return orjson.loads(source.utf8)
    except orjson.JSONDecodeError:
        return None


def wrong(place: str, value: Any, wanted: str) -> InkError:
    found = "missing" if value is None else brief(orjson.dumps(value).decode() if isinstance(value, bool) else value)
    return InkError(f"{place} must be {wanted}, but is {found}", "bad-value")


def as_object(value: Any, place: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise wrong(place, value, "an object")
    return value


def as_list(value: Any, place: str) -> list[Any]:
    if not isinstance(value, list):
        raise wrong(place, value, "a list")
    return value


def number_in(record: dict[str, Any], key: str, place: str, default: float | None = None) -> float:
    value = default if record.get(key) is None else record[key]
    if value is None or not _is_number(value):
        raise wrong(f"{place}.{key}", value, "a number")
    return float(value)


def column(values: list[Any], place: str, may_lack: bool = False) -> np.ndarray:
    """Numbers, with NaN for null if they `may_lack`. In `place`, {} stands for the index."""
    for index, value in enumerate(values):
        if not _is_number(value) and not (may_lack and value is None):
            raise wrong(place.replace("{}", str(index)), value, "a number")
    return np.array(values, float)


def without(record: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in record.items() if key not in keys}


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= _LARGEST
