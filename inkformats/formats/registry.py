"""The table of formats. Each one's code is imported only when it is used."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InkError, brief
from ..io.xml_repairs import begins_as_reply
from .parquet import MAGIC, require_pyarrow

if TYPE_CHECKING:
    from ..io.source import Source
    from ..io.target import Target
    from ..model import Ink

ENTRY_POINT = "inkformats.formats"


@dataclass(frozen=True)
class Format:
    """`sniff` says whether a source has this format. `write` gives the file's bytes and notes losses on the target.

    `claim` gives the files that make a folder one document of this format, or none. `read` finds them in
    `source.archive`, as it does those of a zip.
    """

    name: str
    suffixes: tuple[str, ...] = ()
    sniff: "Callable[[Source], bool] | None" = None
    read: "Callable[[Source], Ink] | None" = None
    write: "Callable[[Ink, Target], bytes] | None" = None
    claim: Callable[[Path], list[Path]] | None = None


def _lazy(module: str, function: str) -> Callable[..., Any]:
    load = cache(lambda: getattr(import_module(f"{__package__}.{module}"), function))
    return lambda *arguments: load()(*arguments)


def _with_pyarrow(module: str, function: str) -> Callable[..., Any]:
    def call(*arguments: Any) -> Any:
        require_pyarrow()
        return _lazy(f"parquet.{module}", function)(*arguments)

    return call


def _is_parquet(source: "Source") -> bool:
    return source.data.startswith(MAGIC)


def _zip(module: str) -> "Callable[[Source], bool]":
    sniff = _lazy(module, "sniff")
    return lambda source: source.data.startswith(b"PK") and sniff(source)


def _xml_root(*names: str) -> "Callable[[Source], bool]":
    return lambda source: source.root_name in names


_is_kanjivg = _lazy("kanjivg", "sniff")
_BUILT_IN = (
    Format(
        "neonotes",
        (".neonotes", ".neonotes.zip"),
        _lazy("neonotes.notebook", "sniff"),
        _lazy("neonotes.notebook", "read"),
        claim=_lazy("neonotes.notebook", "claim"),
    ),
    Format(
        "office",
        (".pptx", ".pptm", ".ppsx", ".potx", ".docx", ".docm", ".dotx", ".xlsx", ".xlsm", ".xltx"),
        _zip("office"),
        _lazy("office", "read"),
    ),
    Format(
        "parquet",
        (".parquet",),
        _is_parquet,
        _with_pyarrow("reader", "read"),
        _with_pyarrow("writer", "write"),
    ),
    Format("inkml", (".inkml",), _xml_root("ink"), _lazy("inkml.reader", "read"), _lazy("inkml.writer", "write")),
    Format("upx", (".upx",), _xml_root("upx", "UpxType"), _lazy("upx.reader", "read"), _lazy("upx.pairing", "write")),
    Format("markdown", (".md",), _lazy("penjson.markdown", "sniff"), _lazy("penjson.markdown", "read")),
    Format(
        "json",
        (".json",),
        lambda source: source.head[:1] in (b"[", b"{"),
        _lazy("penjson.reader", "read"),
        _lazy("penjson.writer", "write"),
    ),
    Format(
        "unipen",
        (".unp", ".unipen", ".dat"),
        _lazy("unipen.reader", "sniff"),
        _lazy("unipen.reader", "read"),
        _lazy("unipen.writer", "write"),
    ),
    Format("gesture", (), _xml_root("Gesture"), _lazy("gesture", "read")),
    Format(
        "tegaki",
        (),
        _xml_root("character", "character-collection", "dictionary"),
        _lazy("tegaki", "read"),
    ),
    Format(
        "kanjivg",
        (),
        lambda source: _xml_root("svg", "kanjivg")(source) and _is_kanjivg(source),
        _lazy("kanjivg", "read"),
    ),
    Format("myscript", write=_lazy("myscript", "write")),
    Format("svg", (".svg",), write=_lazy("svg", "write")),
    Format("png", (".png",), write=_lazy("png", "write")),
)
_ALIASES = {"penjson": "json", "pen-json": "json", "md": "markdown"}


@cache
def _plug_ins() -> tuple[tuple[Format, ...], tuple[str, ...]]:
    """The formats of other packages, and what went wrong with those that do not load."""
    loaded, faults = [], []
    for entry in sorted(entry_points(group=ENTRY_POINT), key=lambda entry: entry.name):
        try:
            candidate = entry.load()
            if not isinstance(candidate, Format):
                raise TypeError("it is not an inkformats.formats.Format")
            loaded.append(candidate)
        except Exception as error:  # A broken plug-in must not stop other files from being read.
            faults.append(f"; the plug-in {entry.name} did not load: {error}")
    return tuple(loaded), tuple(faults)


def all_formats() -> tuple[Format, ...]:
    # Plug-ins come first, so that one can claim its own kind of JSON or XML.
    return _plug_ins()[0] + _BUILT_IN


def _refusal(problem: str, ability: str, file: str | None = None) -> InkError:
    names = ", ".join(each.name for each in all_formats() if getattr(each, ability))
    return InkError(f"{problem} (inkformats can {ability} {names}){''.join(_plug_ins()[1])}", "unknown-format", file)


def named(name: str, ability: str) -> Format:
    """The format of this name that can "read" or "write"."""
    wanted = _ALIASES.get(name.lower(), name.lower())
    for each in all_formats():
        if each.name == wanted and getattr(each, ability):
            return each
    raise _refusal(f"cannot {ability} the format {brief(name)}", ability)


def for_folder(folder: Path) -> tuple[Format, list[Path]] | None:
    """The format that claims a folder, and the files by which it does."""
    for each in all_formats():
        if each.claim and each.read and (files := each.claim(folder)):
            return each, files
    return None


def for_content(source: "Source") -> Format:
    if source.is_folder:
        if claimed := for_folder(Path(source.name)):
            return claimed[0]
        raise source.error("unreadable", "cannot read it: it is a folder, and not an unpacked notebook")
    for each in all_formats():
        if each.sniff and each.read and each.sniff(source):
            return each
    if (source.root_name or begins_as_reply(source.head)) and source.holds_element("ink"):
        return named("inkml", "read")
    found = f"XML with the root <{source.root_name}> is" if source.root_name else "the content is"
    raise _refusal(f"{found} not a known ink format", "read", source.name)


def for_suffix(file_name: str) -> Format:
    for each in all_formats():
        if each.write and each.suffixes and file_name.lower().endswith(each.suffixes):
            return each
    raise _refusal("the suffix names no format to write; choose one with --to", "write", file_name)
