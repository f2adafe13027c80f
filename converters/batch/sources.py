"""Whether the inputs of a command are one file or many. Every command asks, so this imports little."""

import os
from collections.abc import Sequence
from pathlib import Path

_ARCHIVE_SUFFIXES = (".zip", ".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tar.xz", ".txz")


def is_batch(sources: Sequence[Path]) -> bool:
    if len(sources) > 1 or archive_stem(sources[0]) is not None:
        return True
    if os.path.isfile(sources[0]):
        return False
    from inkformats.files.inputs import names_many

    return names_many(sources[0])


def archive_stem(path: Path) -> str | None:
    """None unless it is an archive of files. Some formats keep a notebook in a zip, which is one piece of ink."""
    suffix = next((each for each in _ARCHIVE_SUFFIXES if path.name.lower().endswith(each)), None)
    if suffix is None or not path.is_file():
        return None
    from .archives import is_notebook

    return None if suffix == ".zip" and is_notebook(path) else path.name[: -len(suffix)]
