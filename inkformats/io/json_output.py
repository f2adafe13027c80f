"""JSON values to bytes."""

import json
from typing import Any


def dump(document: Any) -> bytes:
    # Half a surrogate pair becomes its \u escape.
    return (json.dumps(document, ensure_ascii=False, separators=(",", ":")) + "\n").encode("utf-8", "backslashreplace")
