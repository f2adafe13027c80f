"""XSD checks. libxml2 is quick to pass a file; xmlschema is the better at saying why one fails."""

import re
from functools import cache, lru_cache
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import Any

from lxml import etree

from ..errors import InkError, brief, cause_of
from ..io.source import Source
from ..io.xml_input import SEVERAL_ROOTS, Element
from .findings import MOST_FINDINGS, Finding

_EXPLAINED_BYTES = 2**20
_KINDS: dict[str | None, str] = {
    **dict.fromkeys(("integer", "int", "long"), "a whole number"),
    **dict.fromkeys(("nonNegativeInteger", "unsignedInt", "unsignedLong"), "a whole number, zero or more"),
    "positiveInteger": "a whole number above zero",
    **dict.fromkeys(("double", "float"), "a number"),
    "decimal": "a number with no exponent",
    "boolean": "true or false",
    "dateTime": "a date and time such as 2026-01-31T09:30:00",
}
_NAMESPACE = re.compile(r"\{http[^}]*\}")


def bundled(name: str) -> Path:
    return Path(str(import_module("inkformats.schemas").__file__)).with_name(name)


@cache
def _quick(name: str) -> etree.XMLSchema:
    return etree.XMLSchema(etree.parse(str(bundled(name))))


@lru_cache(8)
def _thorough(path: Path, changed_at: int) -> Any:
    import warnings

    import xmlschema

    try:
        with warnings.catch_warnings(action="ignore"):
            # Lax, because published schemas import others from the web; the W3C's InkML schema is one.
            schema = xmlschema.XMLSchema(str(path), validation="lax", allow="local", defuse="always")
    except (xmlschema.XMLSchemaException, OSError, SyntaxError, ValueError) as error:
        raise InkError(
            f"cannot load the schema: {cause_of(error, 'it is not a well-formed XSD')}", "bad-schema", str(path)
        ) from None
    if not schema.elements:
        raise InkError("cannot load the schema: it declares no element", "bad-schema", str(path))
    return schema


def _roots(source: Source) -> list[Element]:
    root = source.parsed.root
    return list(root) if root.tag == SEVERAL_ROOTS else [root]


def against_bundled(source: Source, name: str) -> list[Finding]:
    findings = []
    for root in _roots(source):
        schema = _quick(name)
        if not schema.validate(root):
            quick = [(entry.message, entry.line) for entry in islice(schema.error_log, MOST_FINDINGS)]
            small = len(source.data) <= _EXPLAINED_BYTES
            findings += (_explain(source, root, bundled(name)) if small else []) or [
                Finding.of("schema", _NAMESPACE.sub("", message), line, source.name) for message, line in quick
            ]
    return findings


def against_own(source: Source, path: Path) -> list[Finding]:
    return [finding for root in _roots(source) for finding in _explain(source, root, path)]


def _explain(source: Source, root: Element, path: Path) -> list[Finding]:
    import xmlschema

    schema = _thorough(path.resolve(), path.stat().st_mtime_ns)
    if root.tag not in schema.maps.elements:
        expected = " or ".join(element.name for element in schema.elements.values())
        return [Finding.of("schema", f"the root is {root.tag}, not {expected}"[:300], root.sourceline, source.name)]
    findings = []
    try:
        for error in islice(schema.iter_errors(root, use_location_hints=False), MOST_FINDINGS):
            element = getattr(error, "invalid_child", None)
            element = error.elem if element is None else element
            where = "" if error.elem is None else f"<{error.elem.tag}>: "
            message = _NAMESPACE.sub("", " ".join(f"{where}{_reason(error)}".split()))[:300]
            findings.append(Finding.of("schema", message, getattr(element, "sourceline", None), source.name))
    except (xmlschema.XMLSchemaException, RecursionError) as error:
        findings.append(Finding.of("schema", "the schema could not be applied to this file", None, source.name))
    return findings


def _reason(error: Any) -> str:
    """Where a value cannot be converted, xmlschema passes on Python's words for it."""
    from xmlschema import XMLSchemaDecodeError

    reason = str(error.reason or error.message)
    if not isinstance(error, XMLSchemaDecodeError):
        return reason
    kind = getattr(error.validator, "local_name", None)
    attribute = re.match(r"attribute [^=]+=", reason)
    subject = attribute[0] if attribute else "the value "
    return f"{subject}{brief(error.obj)} is not {_KINDS.get(kind, 'of the kind that belongs here')}"
