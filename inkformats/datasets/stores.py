"""Samples by number. What is slow to get in shuffled order is decoded once, into a scratch file."""

import marshal
import os
import pickle
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import accumulate, islice
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InkError
from ..files.inputs import Input
from ..files.samples import Block, blocks_of, changed, inks_of, is_shard, row_as_read, samples_in, shard_at
from ..io.collector import collector_paused
from ..model import Ink
from .lazy_ink import LazyInk
from .scratch import Cell, Excerpt, Scratch, Shelf

_COPY_BYTES = 2**20
_CUT_SAMPLES_AT_ONCE = 64


class _Store:
    """Block k holds the samples `starts[k]:starts[k + 1]`."""

    starts: list[int]

    def __init__(self, pages: list[Input], reading: dict[str, Any], scratch: Scratch):
        self._reading, self._scratch = reading, scratch
        self._blocks = [block for page in pages for block in blocks_of(page, reading)]

    def __getstate__(self) -> dict[str, Any]:
        """Cached properties belong to one process and one scratch file."""
        return {name: value for name, value in vars(self).items() if not hasattr(type(self), name)}

    @cached_property
    def _filled(self) -> set[tuple[Shelf, int]]:
        return set()

    def _fill(self, shelf: Shelf, block: int, records: Callable[[int], Iterator[list[bytes]]]) -> None:
        """Puts the block's records on the shelf, unless some process has. They come in lists, to bound memory."""
        if (shelf, block) in self._filled:
            return
        done, stop = self.starts[block : block + 2]
        with self._scratch.locked(1 + block):
            if not shelf.place(stop - 1)[0]:
                places = [self._scratch.append(some) for some in records(block)]
                if sum(map(len, places)) != stop - done:
                    raise changed(self._blocks[block].page.path)
                for some in places:
                    shelf.set_places(done, some)
                    done += len(some)
        self._filled.add((shelf, block))


class WholeSamples(_Store):
    """Files, drawings and Parquet rows."""

    def __init__(self, pages: list[Input], reading: dict[str, Any], scratch: Scratch):
        super().__init__(pages, reading, scratch)
        self.starts = [0, *accumulate(block.rows for block in self._blocks)]

    def __getitem__(self, index: int) -> Ink:
        block = bisect(self.starts, index) - 1
        if block not in self._outlined:
            if self._blocks[block].group is None:
                return self._from_file(block, index)
            self._fill(self._outlines, block, self._outline_records)
            self._outlined.add(block)
        return LazyInk.of(marshal.loads(self._outlines[index]), self._row, index)

    def _from_file(self, block: int, index: int) -> Ink:
        if (inks := self._last.get(block)) is None:
            self._last.clear()
            inks = self._last[block] = self._blocks[block].inks(self._reading)
        return inks[index - self.starts[block]]

    @cached_property
    def _outlined(self) -> set[int]:
        return set()

    @cached_property
    def _last(self) -> dict[int, Sequence[Ink]]:
        return {}

    @cached_property
    def _outlines(self) -> Shelf:
        return Shelf(self._scratch, Cell.OUTLINES, self.starts[-1])

    @cached_property
    def _rows(self) -> Shelf:
        return Shelf(self._scratch, Cell.ROWS, self.starts[-1])

    @cached_property
    def _shards(self) -> dict[int, Any]:
        return {}

    def _row(self, index: int) -> Ink:
        from ..formats.parquet.rows import ink_of

        block = bisect(self.starts, index) - 1
        self._fill(self._rows, block, self._row_records)
        return row_as_read(ink_of(marshal.loads(self._rows[index]), str(self._blocks[block].page.path)))

    def _outline_records(self, block: int) -> Iterator[list[bytes]]:
        from ..formats.parquet.outlines import UNUSED_COLUMNS, outlines

        shard = self._shard(block)
        for batch in shard.batches(self._blocks[block].group, UNUSED_COLUMNS):
            yield list(map(marshal.dumps, outlines(batch, shard.name)))

    def _row_records(self, block: int) -> Iterator[list[bytes]]:
        from ..formats.parquet.rows import plain_rows

        shard = self._shard(block)
        for batch in shard.batches(self._blocks[block].group):
            with collector_paused():
                records = list(map(marshal.dumps, plain_rows(batch, shard.name)))
            yield records

    def _shard(self, block: int) -> Any:
        """It is read from a copy, so that a sample stays whole and true if its file is replaced or deleted."""
        from ..formats.parquet.reader import Shard

        page, group, rows, _ = self._blocks[block]
        first = block - (group or 0)
        if first not in self._shards:
            copies = Shelf(self._scratch, Cell.SHARDS, len(self._blocks))
            with self._scratch.locked(1 + len(self._blocks) + first):
                if not copies.place(first)[0]:
                    copies.set_places(first, np.array(self._copy(page.path)))
            self._shards[first] = Shard(Excerpt(self._scratch, *copies.place(first)), str(page.path))
        if self._shards[first].group_rows[block - first : block - first + 1] != [rows]:
            raise changed(page.path)
        return self._shards[first]

    def _copy(self, path: Path) -> tuple[int, int]:
        try:
            with open(path, "rb") as file:
                size = os.fstat(file.fileno()).st_size
                start = self._scratch.reserve(size)
                for done in range(0, size, _COPY_BYTES):
                    self._scratch.write(start + done, file.read(min(_COPY_BYTES, size - done)))
        except InkError:
            raise
        except OSError:
            raise changed(path) from None
        return start, size


class CutSamples(_Store):
    """The nodes of a level. Counting them reads every file, so they are stored as they are counted."""

    def __init__(self, pages: list[Input], reading: dict[str, Any], scratch: Scratch, level: str):
        super().__init__(pages, reading, scratch)
        self._level, self.starts = level, [0]
        places = bytearray()
        for block in range(len(self._blocks)):
            self.starts.append(self.starts[-1])
            for records in self._records(block):
                places += scratch.append(records).tobytes()
                self.starts[-1] += len(records)
        self._shelf.set_places(0, np.frombuffer(places, np.int64))

    def __getitem__(self, index: int) -> Ink:
        self._fill(self._shelf, bisect(self.starts, index) - 1, self._records)
        # Only this process and its workers can write to the scratch file.
        sample: Ink = pickle.loads(self._shelf[index])
        return sample

    @cached_property
    def _shelf(self) -> Shelf:
        return Shelf(self._scratch, Cell.CUT_SAMPLES, self.starts[-1])

    def _records(self, number: int) -> Iterator[list[bytes]]:
        block: Block = self._blocks[number]
        samples = (sample for ink in block.stream(self._reading) for sample in samples_in(ink, self._level))
        records = map(partial(pickle.dumps, protocol=pickle.HIGHEST_PROTOCOL), samples)
        while some := list(islice(records, _CUT_SAMPLES_AT_ONCE)):
            yield some


def in_order(page: Input, reading: dict[str, Any], level: str | None) -> Iterator[Ink]:
    """The samples of one file, with no scratch file."""
    if level is None and is_shard(page):
        return _lazy_rows(shard_at(page.path))
    return (sample for ink in inks_of(page, reading) for sample in samples_in(ink, level))


def _lazy_rows(shard: Any) -> Iterator[Ink]:
    from ..formats.parquet.outlines import outlines
    from ..formats.parquet.reader import inks_in

    for group in range(len(shard.group_rows)):
        for batch in shard.batches(group):
            make = partial(_one_of, cache(partial(inks_in, batch, shard.name)))
            for row, (points, text) in enumerate(outlines(batch, shard.name)):
                yield LazyInk.of((bytes(points) if isinstance(points, memoryview) else points, text), make, row)


def _one_of(inks: Callable[[], list[Ink]], row: int) -> Ink:
    return row_as_read(inks()[row])
