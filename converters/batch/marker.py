"""A hidden file in the destination that marks a run as unfinished, and tells --resume how it was begun."""

import hashlib
import json
from pathlib import Path

from inkformats import InkError
from inkformats.io.atomic import write_files

from .tasks import Setting

MARKER = ".inkformats-unfinished.json"


def begin(setting: Setting, description: str) -> Setting:
    """The setting to run with. A resumed --force goes on replacing what is older than its first start."""
    path, settings = setting.destination / MARKER, hashlib.sha256(ascii(description).encode()).hexdigest()
    if setting.resume and (earlier := _read(path)):
        if earlier[0] != settings:
            message = "the unfinished run here had other settings; repeat them, or start anew with --force alone"
            raise InkError(message, "exists", str(setting.destination))
        return setting._replace(force=True, replace_before=path.stat().st_mtime_ns) if earlier[1] else setting
    record = {"format": 1, "settings": settings, "force": setting.force and not setting.resume}
    write_files({path: json.dumps(record).encode()})
    return setting


def _read(path: Path) -> tuple[str, bool] | None:
    try:
        record = json.loads(path.read_bytes())
        return record["settings"], bool(record["force"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def finish(setting: Setting) -> None:
    (setting.destination / MARKER).unlink(missing_ok=True)
