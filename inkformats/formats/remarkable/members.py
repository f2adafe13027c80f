"""Tells a notebook by the names of its files: ID.content, ID.metadata and ID/PAGE.rm."""

import os
from pathlib import Path

from ...io.folders import files_in, is_hidden
from ...io.source import Source

CONTENT, PAGE = ".content", ".rm"
_COMPANIONS = (".metadata", ".pagedata", ".pdf", ".epub")


def tidy(name: str) -> str:
    """Some exporters double the slashes in a member's name."""
    return "/".join(part for part in name.split("/") if part not in ("", "."))


def notebook_roots(names: list[str]) -> set[str]:
    """The path of each notebook's ID, with which the names of all its members begin."""
    shown = {tidy(name) for name in names if not is_hidden(name)}
    with_pages = {name.rpartition("/")[0] for name in shown if name.endswith(PAGE)}
    roots = (name.removesuffix(CONTENT) for name in shown if name.endswith(CONTENT))
    return {root for root in roots if root in with_pages or any(root + suffix in shown for suffix in _COMPANIONS)}


def sniff(source: Source) -> bool:
    return bool(notebook_roots(source.archive.names))


def files_beside(pages: Path) -> list[Path]:
    """The files that describe the folder ID from outside it, as on the tablet. None if it is no such folder."""
    pages = Path(os.path.abspath(pages))
    files = [pages.parent / (pages.name + suffix) for suffix in (CONTENT, *_COMPANIONS)]
    return [file for file in files if os.path.isfile(file)] if os.path.isfile(files[0]) else []


def claim(folder: Path) -> list[Path]:
    """The files of the one notebook that this folder holds, or whose folder of pages it is."""
    described = list(folder.glob(f"[!.]*{CONTENT}"))
    if len(described) == 1:
        root = described[0].stem
        files = {file.relative_to(folder).as_posix(): file for file in files_in(folder)}
        if root in notebook_roots(list(files)):
            return [file for name, file in files.items() if name.startswith((f"{root}.", f"{root}/"))]
    return list(files_in(folder)) if files_beside(folder) and any(folder.glob(f"*{PAGE}")) else []
