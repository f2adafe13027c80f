"""Files as samples. A Parquet file holds one in each row, and any other file is one."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..io.extras import require
from ..io.ledger import note_read
from ..model import Ink
from .discovery import Finder
from .inputs import Given, Input, gather


class Block(NamedTuple):
    """What is read in one go: a file, or a row group of a Parquet file."""

    page: Input
    group: int | None = None
    rows: int = 1

    def inks(self, reading: dict[str, Any]) -> list[Ink]:
        return [self.page.read(**reading)] if self.group is None else _shard(self.page.path).inks(self.group)


def blocks_of(page: Input) -> list[Block]:
    if page.path.suffix.lower() != ".parquet":
        return [Block(page)]
    return [Block(page, group, rows) for group, rows in enumerate(_shard(page.path).group_rows)]


def inks_in(given: Given) -> Iterator[Ink]:
    for page in gather(given, Finder()).pages.values():
        for block in blocks_of(page):
            yield from block.inks({})


def _shard(path: Path) -> Any:
    require("parquet")
    from ..formats.parquet.reader import Shard

    note_read([path])
    return Shard(path, str(path))
