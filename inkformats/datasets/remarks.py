"""What a person should know about a dataset that has just been built."""

from collections.abc import Iterator
from typing import Any

from ..errors import Notice


def remarks_on(manifest: dict[str, Any]) -> Iterator[Notice]:
    items = manifest["items"]
    for entry in manifest["skipped"]:
        yield Notice("left-out", f"left out {entry['path']}: {entry['cause']}")
    for item in items:
        if "duplicate_of" in item:
            yield Notice("duplicate", f"{item['path']} is a duplicate of {item['duplicate_of']}")
        for loss in item["source"]["losses"]:
            yield Notice("lost", f"the dataset cannot hold {loss}", item["source"]["path"])
    if repaired := sum(bool(item["source"]["warnings"]) for item in items):
        yield Notice("repaired", f"{repaired} files needed repairs or assumptions; the manifest has their codes")
    if unknown := sum(not item["writers"] for item in items):
        message = f"{unknown} files name no writer, so one person may be in several splits; see --writer-from-folder"
        yield Notice("no-writer", message)
    used = {item["split"] for item in items}
    if empty := [split for split, share in manifest["shares"].items() if share and split not in used]:
        yield Notice("empty-split", f"too few writers to fill {' and '.join(empty)}")
