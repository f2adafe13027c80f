"""Which UPX files of a folder use which ink files."""

import os
import re
import time
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from ...errors import INK_CHANGED, InkError
from ...io.ledger import is_same_file
from ...io.source import Journal, ReadOptions, Source
from ...model import Ink
from ..inkml.locating import in_ink_folder
from .ink_search import companion_name

_HEADER_INK = re.compile(rb'"ink":"([^"]*)"[^<]*</if:data>(?:<if:kept.*)?\s*</upx>', re.S)
_REFERENCED_FILE = re.compile(rb"""(?:traceRef|traceDataRef)\s*=\s*["']([^"'#]+)""")
# Going through a large folder before every save would make many saves quadratic. So its survey is used again, for long
# enough that surveys take a twentieth of the time.
_LARGE_FOLDER_FILES, _REUSE_FACTOR = 200, 20
_recent: dict[Path, tuple[float, dict[Path, list[Path]]]] = {}


def is_upx_name(name: str) -> bool:
    return name.lower().endswith((".upx", ".upx.gz"))


def read_quietly(path: Path, options: ReadOptions | None = None) -> Ink | None:
    """The ink of a UPX file, or None if it cannot be read or its ink has changed."""
    from . import reader

    journal = Journal()
    try:
        source = Source.open(path, options or ReadOptions(), journal)
        with source.blamed():
            ink = reader.read(source)
    except InkError:
        return None
    if any(notice.code == INK_CHANGED for notice in journal.warnings()):
        return None
    return replace(ink, files=tuple(journal.files))


def ink_files_of(upx: Path) -> list[Path]:
    """The ink files that it brings with it. A glance at its text settles the usual cases."""
    try:
        text = Source.open(upx, ReadOptions(), Journal()).utf8
    except InkError:
        return []
    if header := _HEADER_INK.search(text):
        twin = upx.with_name(companion_name(upx.name))
        if _path_in(upx.parent, header[1]) == twin and twin.is_file():
            return [twin]
        ink = read_quietly(upx)
        return [Path(file) for file in (ink.files if ink else ()) if not is_upx_name(file)]
    named = (_path_in(upx.parent, reference) for reference in dict.fromkeys(_REFERENCED_FILE.findall(text)))
    return list(
        filter(None, (path if os.path.isfile(path) else in_ink_folder(upx.parent, path.name) for path in named))
    )


def _path_in(folder: Path, reference: bytes) -> Path:
    import html

    spelled = html.unescape(reference.decode("utf-8", "replace")).replace("\\", "/").lstrip("/")
    return folder / (spelled if os.path.isfile(folder / spelled) else unquote(spelled, errors="surrogateescape"))


def users_of(ink_file: Path) -> list[Path]:
    """The UPX files beside it that use it."""
    survey = _survey(ink_file.absolute().parent)
    return [
        upx
        for upx, used in survey.items()
        if any(each.name.lower() == ink_file.name.lower() and is_same_file(each, ink_file) for each in used)
    ]


def _survey(folder: Path) -> dict[Path, list[Path]]:
    started = time.monotonic()
    expiry, survey = _recent.get(folder, (0.0, {}))
    if started < expiry:
        return survey
    survey = {folder / name: ink_files_of(folder / name) for name in sorted(os.listdir(folder)) if is_upx_name(name)}
    if len(survey) > _LARGE_FOLDER_FILES:
        _recent.clear()
        _recent[folder] = (started + _REUSE_FACTOR * (time.monotonic() - started), survey)
    return survey
