"""Finds the file that a reference names."""

import os
from pathlib import Path
from urllib.parse import unquote

from ...errors import brief
from ...io.source import Source

# Data sets such as ADAB keep labels and ink in two folders side by side, and give only the ink file's name.
INK_FOLDERS = ("inkml", "InkML", "INKML", "ink")


def locate(source: Source, file: str, line: int | None) -> Path | None:
    """The file that a reference names. References should be URIs, but many are plain or Windows paths."""
    spellings = dict.fromkeys((unquote(file, errors="surrogateescape"), file, file.replace("\\", "/")))
    root = source.tree_root or Path()
    candidates = [source.folder / each for each in spellings]
    if file.startswith("/"):
        # "/example.inkml" in the wild means the top of the dataset.
        inner = root / unquote(file).lstrip("/")
        candidates = [inner, *candidates] if source.find([inner], "", line) else candidates
    if found := source.find(candidates, file, line):
        return found
    # Files that came from a case-blind file system.
    wanted = candidates[0]
    try:
        twins = [each for each in wanted.parent.iterdir() if each.name.lower() == wanted.name.lower()]
    except (OSError, ValueError):
        return None
    return source.find(twins, file, line) if len(twins) == 1 else None


def in_ink_folder(folder: Path, file: str) -> Path | None:
    """The file of this name in a folder of ink beside `folder`. A link that leads out of there is not followed."""
    for name in INK_FOLDERS:
        sibling = Path(os.path.realpath(folder)).parent / name
        path = Path(os.path.realpath(sibling / file))
        if path.parent == sibling and os.path.isfile(path):
            return path
    return None


def locate_beside(source: Source, file: str, line: int | None) -> Path | None:
    """Ink that a UPX file names, in a sibling folder: a usual one or, within the user's root, the only one with it."""
    if source.path is None or source.root_name not in ("upx", "UpxType") or "\0" in (name := unquote(file)):
        return None
    found, root, parent = in_ink_folder(source.folder, name), source.tree_root, source.folder.resolve().parent
    if found is None and root and parent.is_relative_to(root) and Path(name).name == name:
        places = [folder / name for folder in parent.iterdir() if os.path.isfile(folder / name)]
        found = source.find(places, file, line) if len(places) == 1 else None
    if found:
        message = f"the ink file {brief(file)} is not beside this file; the one in {found.parent.name} was read"
        source.warn("sibling-ink", message, line)
    return found
