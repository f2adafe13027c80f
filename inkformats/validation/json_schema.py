"""JSON Schema checks."""

import json
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from ..errors import InkError, brief
from ..io.json_input import line_of, spell
from ..io.side_files import SideFile
from ..io.source import Source
from .findings import MOST_FINDINGS, Finding
from .json_columns import surely_valid
from .xml_schema import bundled


def _load(path: Path) -> Any:
    from jsonschema import exceptions, validators
    from referencing import Registry

    try:
        schema = SideFile(path, "schema", "bad-schema").json()
        kind = validators.validator_for(schema)
        kind.check_schema(schema)
    except (ValueError, TypeError, OSError, exceptions.SchemaError):
        raise InkError("cannot load the schema: it is not a valid JSON Schema", "bad-schema", str(path)) from None
    # An empty registry, or references to the web would be fetched.
    return kind(schema, registry=Registry())


@cache
def _bundled() -> Any:
    return _load(bundled("pen.schema.json"))


@cache
def _bundled_schema() -> Any:
    return json.loads(bundled("pen.schema.json").read_bytes())


def check(source: Source, document: Any, own_schema: Path | None = None) -> list[Finding]:
    if own_schema is None and surely_valid(document, _bundled_schema()):
        return []
    from referencing.exceptions import Unresolvable

    validator = _load(own_schema) if own_schema else _bundled()
    try:
        errors = list(islice(validator.iter_errors(document), MOST_FINDINGS))
    except (Unresolvable, RecursionError) as error:
        message = f"the schema refers to {brief(getattr(error, 'ref', 'itself'))}, which cannot be followed"
        raise InkError(message, "bad-schema", str(own_schema)) from None
    text = source.utf8.decode() if errors else ""
    return [
        Finding.of("schema", f"{spell(path)}: {_shortened(error.message)}", line_of(text, path), source.name)
        for error in errors
        for path in [list(error.absolute_path)]
    ]


def _shortened(message: str) -> str:
    return message if len(message) < 200 else f"{message[:80]} ... {message[-100:]}"
