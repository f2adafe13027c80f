"""Free text as a statement."""

import re

from ...io.target import Target

_LIKE_A_KEYWORD = re.compile(r"\n(?=\.[A-Za-z_])")


def statement(keyword: str, text: str, target: Target) -> str:
    # A line that began with a dot would become a keyword.
    safe = _LIKE_A_KEYWORD.sub("\n ", re.sub(r"\r\n?", "\n", text)).strip()
    if safe != text:
        target.lose("characters", "the exact white space of descriptions")
    return f".{keyword} {safe}" if safe else f".{keyword}"
