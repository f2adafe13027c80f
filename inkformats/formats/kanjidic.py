"""KANJIDIC2, the dictionary of characters. It holds no ink."""

import os
from typing import Any

from ..io.ledger import note_read
from ..io.source import Journal, ReadOptions, Source


def read_lexicon(path: str | os.PathLike[str]) -> dict[str, dict[str, Any]]:
    """By character: `on` and `kun` readings, English `meanings`, the classical `radical` and `stroke_count`."""
    note_read([path])
    source = Source.open(path, ReadOptions(), Journal())
    if source.root_name != "kanjidic2":
        raise source.error("unknown-format", "it is not a KANJIDIC2 file")
    entries = {}
    for entry in source.parsed.root.iter("character"):
        try:
            code = entry.findtext("codepoint/cp_value[@cp_type='ucs']")
            radical, count = (
                entry.findtext("radical/rad_value[@rad_type='classical']"),
                entry.findtext("misc/stroke_count"),
            )
            entries[chr(int(code, 16)) if code else entry.findtext("literal")] = {
                **{
                    kind: [each.text or "" for each in entry.iter("reading") if each.get("r_type") == f"ja_{kind}"]
                    for kind in ("on", "kun")
                },
                "meanings": [each.text or "" for each in entry.iter("meaning") if each.get("m_lang", "en") == "en"],
                "radical": int(radical) if radical else None,
                "stroke_count": int(count) if count else None,
            }
        except (ValueError, OverflowError):
            raise source.error(
                "bad-value", "a code point, radical or stroke count is no number", entry.sourceline
            ) from None
    return entries
