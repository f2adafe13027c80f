"""The quick pass for our own JSON Schema: all the values that one subschema governs are checked together."""

from itertools import chain
from operator import itemgetter
from typing import Any

_TYPES: dict[str, tuple[type, ...]] = {
    "array": (list,),
    "boolean": (bool,),
    "integer": (int,),
    "null": (type(None),),
    "number": (int, float),
    "object": (dict,),
    "string": (str,),
}


def surely_valid(document: Any, schema: dict[str, Any]) -> bool:
    """False means only that the general validator must look. It knows the keywords that our schema uses."""
    return _passes([document], schema, schema["$defs"])


def _passes(values: list[Any], schema: dict[str, Any], definitions: dict[str, Any]) -> bool:
    if "$ref" in schema:
        schema = definitions[schema["$ref"].rpartition("/")[2]]
    found = set(map(type, values))
    names = [schema["type"]] if isinstance(schema["type"], str) else schema["type"]
    if not found <= {kind for name in names for kind in _TYPES[name]}:
        return False
    if "minimum" in schema and min(values, default=schema["minimum"]) < schema["minimum"]:
        return False
    for kind, check in ((dict, _objects_pass), (list, _arrays_pass)):
        if kind in found:
            alike = values if len(found) == 1 else [value for value in values if type(value) is kind]
            if not check(alike, schema, definitions):
                return False
    return True


def _objects_pass(objects: list[Any], schema: dict[str, Any], definitions: dict[str, Any]) -> bool:
    for key, inner in schema.get("properties", {}).items():
        try:
            column = list(map(itemgetter(key), objects))
        except KeyError:
            if key in schema.get("required", ()):
                return False
            column = [each[key] for each in objects if key in each]
        if not _passes(column, inner, definitions):
            return False
    rest = schema.get("additionalProperties")
    return rest is None or _passes([value for each in objects for value in each.values()], rest, definitions)


def _arrays_pass(arrays: list[Any], schema: dict[str, Any], definitions: dict[str, Any]) -> bool:
    if "items" in schema:
        return _passes(list(chain.from_iterable(arrays)), schema["items"], definitions)
    shortest = min(map(len, arrays))
    return shortest >= schema.get("minItems", 0) and all(
        _passes(
            list(map(itemgetter(place), arrays)) if place < shortest else [a[place] for a in arrays if place < len(a)],
            inner,
            definitions,
        )
        for place, inner in enumerate(schema.get("prefixItems", ()))
    )
