"""`dataset build`."""

import json
import os
import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from inkformats import InkError, __version__
from inkformats.errors import Notice
from inkformats.files.discovery import Finder, pages_by_name
from inkformats.files.guard import refuse_inputs
from inkformats.files.page_files import PageFiles
from inkformats.formats.atomic import TEMPORARY_PREFIX, write_files
from inkformats.formats.source import DEFINITIONS, MANIFEST
from inkformats.formats.target import WriteOptions
from inkformats.formats.upx.shared import shared_definitions
from inkformats.formats.writing import encode
from inkformats.model import Writer

from ..parallel import map_in_order
from .card import CARD, card_of
from .checking import FORMAT, changed_files, load_manifest
from .facts import Facts, duplicates_among, facts_of, sha256
from .splits import assign


@dataclass(frozen=True)
class Plan:
    source: Path
    destination: Path
    name: str
    shares: Mapping[str, float]
    seed: int = 0
    writer_from_folder: bool = False
    skip_unreadable: bool = False
    force: bool = False
    reading: dict[str, Any] = field(default_factory=dict)


def build(plan: Plan) -> tuple[dict[str, Any], list[Notice]]:
    """Builds beside the destination and renames, so that a failure leaves nothing. Gives the manifest and warnings."""
    _check_destination(plan)
    files, unlisted = pages_by_name(plan.source, Finder(plan.reading))
    read = dict(zip(files, map_in_order(partial(facts_of, plan.reading), list(files.values())), strict=True))
    errors = [each for each in read.values() if isinstance(each, InkError)]
    facts = {stem: each for stem, each in read.items() if isinstance(each, Facts)}
    if errors and not (plan.skip_unreadable and facts):
        message = (
            f"{errors[0].message} ({len(errors)} of {len(files)} files cannot be read;"
            " --skip-unreadable goes on without them)"
        )
        raise InkError(message, errors[0].code, errors[0].file, errors[0].line)
    if plan.writer_from_folder:
        facts = {stem: replace(each, writers=each.writers or _folder_writer(stem)) for stem, each in facts.items()}
    items = _items(facts, plan)
    parent = plan.destination.resolve().parent
    parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=TEMPORARY_PREFIX, dir=parent) as scratch:
        staged = Path(scratch, "new")
        jobs = [(files[stem], item, facts[stem].writers) for stem, item in zip(facts, items, strict=True)]
        manifest = {
            "format": FORMAT,
            "name": plan.name,
            "inkformats": __version__,
            "seed": plan.seed,
            "shares": dict(plan.shares),
            "items": map_in_order(partial(_write_item, plan, staged), jobs),
            "skipped": [
                {"path": _relative(files[stem].path, plan), "cause": each.message}
                for stem, each in read.items()
                if isinstance(each, InkError)
            ]
            + [{"path": _relative(each.place, plan), "cause": each.message} for each in unlisted],
        }
        writers = [writer for each in facts.values() for writer in each.writers]
        sources = [source for each in facts.values() for source in each.sources]
        write_files(
            {
                staged / DEFINITIONS: shared_definitions({"name": plan.name}, writers, sources),
                staged / CARD: card_of(manifest),
            }
        )
        manifest["files"] = {DEFINITIONS: sha256(staged / DEFINITIONS), CARD: sha256(staged / CARD)}
        write_files({staged / MANIFEST: json.dumps(manifest, indent=1).encode() + b"\n"})
        refuse_inputs(path for path in plan.destination.rglob("*") if path.is_file())
        _put_in_place(staged, plan.destination.resolve(), Path(scratch, "old"))
    return manifest, [warning for page in files.values() for warning in page.warnings]


def _check_destination(plan: Plan) -> None:
    source, destination = plan.source.resolve(), plan.destination.resolve()
    if destination.is_relative_to(source) or source.is_relative_to(destination):
        raise InkError("the dataset and its sources must not lie within each other", "exists", str(plan.destination))
    if not destination.exists() or (destination.is_dir() and not any(destination.iterdir())):
        return
    if not plan.force:
        raise InkError("the folder exists; --force replaces a dataset", "exists", str(plan.destination))
    if not (destination / MANIFEST).is_file():
        raise InkError("it is not a dataset, so even --force leaves it alone", "exists", str(plan.destination))
    if changed := [name for name, how in changed_files(destination, load_manifest(destination)) if how != "absent"]:
        message = f"{changed[0]} is new or has changed since the build, and would be lost; build into another folder"
        raise InkError(message, "exists", str(plan.destination))


def _put_in_place(staged: Path, destination: Path, spare: Path) -> None:
    if destination.exists():
        os.rename(destination, spare)
    try:
        os.rename(staged, destination)
    except BaseException:
        if spare.exists() and not destination.exists():
            shutil.move(spare, destination)
        raise


def _folder_writer(stem: str) -> list[Writer]:
    return [Writer(stem.partition("/")[0])] if "/" in stem else []


def _relative(path: Path | str, plan: Plan) -> str:
    return Path(os.path.relpath(path, plan.source if plan.source.is_dir() else plan.source.parent)).as_posix()


def _items(facts: dict[str, Facts], plan: Plan) -> list[dict[str, Any]]:
    stems, repeats = list(facts), duplicates_among(list(facts.values()))
    ties = [
        [f"ink {stems[repeats.get(number, number)]}", *(f"by {writer.id}" for writer in each.writers)]
        for number, each in enumerate(facts.values())
    ]
    splits = assign(ties, plan.shares, plan.seed)
    paths = [f"{split}/{stem}.upx" for split, stem in zip(splits, stems, strict=True)]
    return [
        {
            "path": paths[number],
            "split": splits[number],
            "writers": [writer.id for writer in each.writers],
            "counts": each.counts,
        }
        | ({"duplicate_of": paths[repeats[number]]} if number in repeats else {})
        for number, each in enumerate(facts.values())
    ]


def _write_item(plan: Plan, folder: Path, job: tuple[PageFiles, dict[str, Any], list[Writer]]) -> dict[str, Any]:
    page, item, writers = job
    source, ink = page.path, page.read(**plan.reading)
    options = WriteOptions(definitions="../" * item["path"].count("/") + DEFINITIONS)
    encoded = encode(replace(ink, writers=tuple(writers)), folder / item["path"], "upx", options)
    write_files(encoded.files, overwrite=False)
    return item | {
        "files": {path.relative_to(folder).as_posix(): sha256(path) for path in encoded.files},
        "source": {
            "path": _relative(source, plan),
            "format": ink.format,
            "sha256": sha256(source),
            "also_read": {_relative(file, plan): sha256(file) for file in ink.files[1:]},
            "warnings": sorted({warning.code for warning in ink.warnings}),
            "losses": [loss.message for loss in encoded.losses],
        },
    }
