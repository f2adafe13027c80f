"""A notebook's ID.content: which pages it has, in which order, and which file holds each."""

import json
import re
from typing import Any, NamedTuple

from ... import limits
from ...io.source import Source


class Entry(NamedTuple):
    """A blank page has no `file`. `template` is the name of its background."""

    id: str
    file: str | None
    template: str | None = None


def field(value: Any, *path: str) -> Any:
    """What lies at this path of keys, or None."""
    for key in path:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def json_or_none(text: str) -> Any:
    try:
        return json.loads(text.strip() or "{}")
    except (ValueError, RecursionError):
        return None


def pages_in_order(content: dict[str, Any], files: dict[str, str], source: Source) -> list[Entry]:
    """`files` gives the member for each page's file name, less ".rm". That is its id, or its number from 0."""
    left = dict(files)
    listed = _listed(content) or [(str(number), None) for number in range(_count(content, files, source))]
    entries = [
        Entry(name, left.pop(name, None) or left.pop(str(number), None), template)
        for number, (name, template) in enumerate(listed)
    ]
    if left:
        message = f"the list of pages lacks {len(left)} of the pages' files, perhaps deleted ones; they come last"
        source.warn("unplaced-ink", message)
    return entries + [Entry(name, left[name]) for name in sorted(left)]


def _listed(content: dict[str, Any]) -> list[tuple[str, Any]]:
    if isinstance(pages := field(content, "cPages", "pages"), list) and pages:
        live = [page for page in pages if isinstance(field(page, "id"), str) and not field(page, "deleted", "value")]
        # A page that is moved gets a new `idx`, a text that sorts into its place.
        live.sort(key=lambda page: str(field(page, "idx", "value")))
        templates = (field(page, "template", "value") for page in live)
        return [
            (page["id"], each if isinstance(each, str) else None) for page, each in zip(live, templates, strict=True)
        ]
    pages = content.get("pages")
    return [(str(name), None) for name in pages] if isinstance(pages, list) else []


def _count(content: dict[str, Any], files: dict[str, str], source: Source) -> int:
    """The oldest notebooks list no pages, and number their files."""
    numbers = [int(name) + 1 for name in files if re.fullmatch(r"[0-9]{1,9}", name)]
    stated = content.get("pageCount")
    count = max([*numbers, stated if isinstance(stated, int) and (numbers or not files) else 0])
    if count > limits.REFERENCED_FILES:
        raise source.error("limit", f"it claims more than the limit of {limits.REFERENCED_FILES} pages")
    return count
