"""`dataset check`."""

import json
import os
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import inkformats
from inkformats import InkError
from inkformats.errors import brief
from inkformats.files.page_files import PageFiles
from inkformats.formats.source import MANIFEST

from ..parallel import map_in_order
from .facts import Facts, duplicates_among, facts_of, sha256

FORMAT = 1


def load_manifest(folder: Path) -> dict[str, Any]:
    file = str(folder / MANIFEST)
    try:
        manifest: dict[str, Any] = json.loads(Path(file).read_bytes())
        if manifest["format"] > FORMAT:
            raise InkError("it was written by a newer inkformats; upgrade to read it", "extension", file)
        for item in manifest["items"]:
            if item["path"] not in item["files"] or not isinstance(item["split"], str):
                raise ValueError(f"the item {brief(item['path'])} has no checksum or split")
        for name in _checksums(manifest):
            if not (folder / name).resolve().is_relative_to(folder.resolve()):
                raise InkError(f"{brief(name)} lies outside the dataset", "outside-reference", file)
    except OSError as error:
        raise InkError(f"cannot read the dataset's manifest: {error.strerror}", "unreadable", file) from None
    except UnicodeDecodeError:
        raise InkError("the manifest is not UTF-8; save it as UTF-8", "encoding", file) from None
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InkError(f"the manifest is damaged: {error!r}", "syntax", file, getattr(error, "lineno", None)) from None
    return manifest


def _checksums(manifest: dict[str, Any]) -> dict[str, str]:
    return {name: digest for holder in (manifest, *manifest["items"]) for name, digest in holder["files"].items()}


def changed_files(folder: Path, manifest: dict[str, Any]) -> Iterator[tuple[str, str]]:
    expected = _checksums(manifest)
    for name, digest in expected.items():
        if not (folder / name).is_file():
            yield name, "absent"
        elif sha256(folder / name) != digest:
            yield name, "changed since the build: its checksum differs"
    for parent, _, names in sorted(os.walk(folder)):
        for name in sorted(Path(parent, each).relative_to(folder).as_posix() for each in names):
            if name not in expected and name != MANIFEST:
                yield name, "not in the manifest"


def _examine(folder: Path, name: str) -> tuple[list[str], Facts | InkError]:
    faults = [each for each in inkformats.validate(folder / name) if each.severity == "error"]
    return [f"{name}: {fault.message}" for fault in faults[:3]], facts_of({}, PageFiles(folder / name))


def check(folder: Path) -> tuple[int, list[str]]:
    """The number of items, and every problem. Writers and duplicates are found afresh, not taken from the manifest."""
    manifest = load_manifest(folder)
    # The card is for people to add to, and hidden files are those of other tools.
    problems = [
        f"{name}: {how}" for name, how in changed_files(folder, manifest) if "/" in name or name.endswith(".upx")
    ]
    problems = [each for each in problems if not each.startswith(".") and "/." not in each]
    items = [item for item in manifest["items"] if (folder / item["path"]).is_file()]
    examined = map_in_order(partial(_examine, folder), [item["path"] for item in items])
    problems += [fault for faults, _ in examined for fault in faults]
    readable = [(item, facts) for item, (_, facts) in zip(items, examined, strict=True) if isinstance(facts, Facts)]
    homes: dict[str, set[str]] = defaultdict(set)
    for item, facts in readable:
        if not item["path"].startswith(item["split"] + "/"):
            problems.append(f"{item['path']}: the manifest puts it in the split {item['split']}")
        for writer in facts.writers:
            homes[writer.id].add(item["split"])
    problems += [
        f"the writer {brief(name)} is in {' and '.join(sorted(splits))}"
        for name, splits in homes.items()
        if len(splits) > 1
    ]
    for repeat, first in duplicates_among([facts for _, facts in readable]).items():
        if readable[repeat][0]["split"] != readable[first][0]["split"]:
            problems.append(
                f"{readable[repeat][0]['path']}: the same ink as {readable[first][0]['path']}, in another split"
            )
    return len(manifest["items"]), problems
