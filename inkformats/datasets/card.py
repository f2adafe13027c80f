"""The dataset card: a page of Markdown made from the manifest."""

import re
from collections import Counter
from typing import Any

from ..errors import printable
from .splits import SPLITS

CARD = "README.md"
# Unseen, but part of the spelling in Persian and Indic scripts.
_JOINERS = "\u200c\u200d"


def _plain(text: str) -> str:
    shown = "".join(each if each in _JOINERS else printable(each) for each in " ".join(text.split()))
    return re.sub(r"[\\`*_\[\]<>|#&!~]", r"\\\g<0>", shown)


def card_of(manifest: dict[str, Any]) -> bytes:
    items = manifest["items"]
    columns = {split: Counter[str]() for split in SPLITS}
    for split, counts in columns.items():
        members = [item for item in items if item["split"] == split]
        counts.update({"files": len(members), "writers": len({name for item in members for name in item["writers"]})})
        for item in members:
            counts.update(item["counts"])
    leading = ["files", "writers", "pages", "reviewed pages", "strokes"]
    names = leading + sorted({name for counts in columns.values() for name in counts} - set(leading))
    formats = Counter(item["source"]["format"] for item in items)
    lines = [
        f"# {_plain(manifest['name'])}",
        "",
        f"Digital ink as UPX and InkML, built by inkformats {manifest['inkformats']} from"
        f" {', '.join(f'{count} {_plain(name)}' for name, count in sorted(formats.items()))} files.",
        f"Splits use the seed {manifest['seed']}. A writer, and all copies of the same ink, stay in one split.",
        "`manifest.json` has each file's origin and checksum; `inkformats dataset check` verifies them.",
        "",
        f"| | {' | '.join(SPLITS)} |",
        "|---|---:|---:|---:|",
        *(f"| {_plain(name)} | {' | '.join(str(columns[split][name]) for split in SPLITS)} |" for name in names),
        "",
        f"Files with no known writer: {sum(not item['writers'] for item in items)}."
        f" Duplicates of other files: {sum('duplicate_of' in item for item in items)}.",
        "",
    ]
    return "\n".join(lines).encode("utf-8", "backslashreplace")
