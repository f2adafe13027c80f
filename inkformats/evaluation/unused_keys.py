"""Finds the keys of a user's map that match nothing, which are likely to be mistyped."""

from collections.abc import Iterator
from typing import Any

from ..analysis.decorations.found import KINDS
from ..errors import brief
from ..files.inputs import Input
from ..io.spelling import closest
from .mapping import EXTENDS, REST, ClassMap
from .marks import keys_matching, load_predictions
from .pairs import Pair, Records


def warnings_for(mapping: ClassMap, pairs: list[Pair], reading: dict[str, Any]) -> list[str]:
    """Files are read only until every key has matched."""
    unused = {key.casefold(): key for key in mapping.own_keys if key != REST}
    names: set[str] = set()
    for file in (file for _, truth, predicted in pairs for file in (truth, predicted)):
        if names.issuperset(unused):
            return []
        names.update(_keys_in(file, reading))
    warnings = []
    for folded, key in unused.items():
        if folded not in names:
            nearest = closest(folded, [*names, EXTENDS])
            hint = f"; did you mean {brief(nearest)}?" if nearest else ""
            warnings.append(f"{mapping.name}: {brief(key)} matches no label or level in the truth or predictions{hint}")
    return warnings


def _keys_in(file: Input | Records | None, reading: dict[str, Any]) -> Iterator[str]:
    """No file stands for our own detector."""
    if file is None:
        yield from KINDS
    elif isinstance(file, Records):
        yield from _kinds_in(file.document)
    elif (document := load_predictions(file.path, reading.get("encoding"))) is not None:
        yield from _kinds_in(document)
    else:
        yield from (key for node in file.read(**reading).walk() for key in keys_matching(node))


def _kinds_in(predictions: dict[str, Any]) -> Iterator[str]:
    return (entry["kind"].casefold() for entry in predictions["decorations"])
