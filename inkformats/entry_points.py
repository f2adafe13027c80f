"""The entry points of installed packages, found without importlib.metadata where there are none.

To import that module and let it parse every package's list takes a short command a fifth of its time.
"""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any


def entry_points(group: str) -> Iterable[Any]:
    if not any(_may_declare(place or ".", group.encode()) for place in sys.path) and not _has_other_finders():
        return ()
    from importlib import metadata

    return metadata.entry_points(group=group)


def _may_declare(place: str, group: bytes) -> bool:
    try:
        names = os.listdir(place)
    except OSError:
        # A zip, which only the full search can look into.
        return os.path.isfile(place)
    for name in names:
        if name.lower().endswith((".dist-info", "egg-info")):
            with suppress(OSError), open(os.path.join(place, name, "entry_points.txt"), "rb") as file:
                if b"[" + group + b"]" in file.read():
                    return True
    return False


def _has_other_finders() -> bool:
    """A frozen program, for one, may keep its packages' lists in a place of its own."""
    finders = (each for each in sys.meta_path if hasattr(each, "find_distributions"))
    return any(getattr(each, "__name__", None) != "PathFinder" for each in finders)
