"""Many files as one lazy sequence of samples."""

import operator
import os
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import numpy as np

from ..files.discovery import Finder
from ..files.inputs import as_list, gather
from ..files.samples import Block, blocks_of, count_samples, inks_of, samples_in
from ..geometry.sheet import Sheet
from ..model import Ink

PathLike = str | os.PathLike[str]


class Corpus:
    """Many files as a sequence of Inks, read when asked for.

    `paths` is a file, a folder, a glob or a list of these. A sample is a file, a Parquet row or a drawing of an ndjson
    or stroke-3 file, or with `level` each node of that level, cut to its own points. `transform` is applied to each
    sample. `reading` takes the keywords of `inkformats.read`. It pickles, and holds only what it read last.

    Raises InkError for a folder with no ink, and on reaching a file that cannot be read.

    >>> [word.text for word in Corpus("samples/hello.upx", level="word")]
    ['hello', 'ink']
    """

    def __init__(
        self,
        paths: PathLike | Iterable[PathLike],
        level: str | None = None,
        transform: Callable[[Ink], Any] | None = None,
        **reading: Any,
    ):
        # A filtered list of files may well be empty.
        inputs = gather(listed, Finder(reading)) if (listed := as_list(paths)) else None
        self._pages = list(inputs.pages.values()) if inputs else []
        self.warnings = inputs.warnings if inputs else []
        self.files = [page.path for page in self._pages]
        self._level, self._transform, self._reading = level, transform, reading
        self._last: tuple[int, Sequence[Ink]] = (-1, [])

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_last": (-1, [])}

    def __repr__(self) -> str:
        return f"<Corpus of {len(self.files)} files>"

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        index = range(len(self))[operator.index(index)]
        number, last = bisect(self._starts, index) - 1, self._last
        if last[0] != number:
            last = self._last = (number, self._samples(self._blocks[number]))
        sample = last[1][index - self._starts[number]]
        return self._transform(sample) if self._transform else sample

    def __iter__(self) -> Iterator[Any]:
        for page in self._pages:
            samples = inks_of(page, self._reading)
            if self._level is not None:
                samples = (sample for ink in samples for sample in samples_in(ink, self._level))
            yield from map(self._transform, samples) if self._transform else samples

    @staticmethod
    def collate(inks: Sequence[Ink]) -> dict[str, Any]:
        """Returns samples as one batch: `points`, their `lengths`, and the samples' texts as `labels`.

        `points` is (batch, most, 3): x and y from the sample's corner, and 1 at a stroke's end. Zeros pad it.
        """
        sheets = [Sheet.of(ink) for ink in inks]
        lengths = np.array([len(sheet.xy) for sheet in sheets], dtype=np.int64)
        points = np.zeros((len(sheets), lengths.max(initial=0), 3), dtype=np.float32)
        for rows, sheet in zip(points, sheets, strict=True):
            rows[: len(sheet.xy), :2] = sheet.xy - sheet.bounds[:2]
            rows[sheet.offsets[1:] - 1, 2] = 1
        return {"points": points, "lengths": lengths, "labels": [ink.text for ink in inks]}

    @cached_property
    def _blocks(self) -> list[Block]:
        return [block for page in self._pages for block in blocks_of(page, self._reading)]

    @cached_property
    def _starts(self) -> list[int]:
        if (level := self._level) is None:
            return [0, *accumulate(block.rows for block in self._blocks)]
        counts = (sum(count_samples(ink, level) for ink in block.inks(self._reading)) for block in self._blocks)
        return [0, *accumulate(counts)]

    def _samples(self, block: Block) -> Sequence[Ink]:
        inks = block.inks(self._reading)
        return inks if self._level is None else [sample for ink in inks for sample in samples_in(ink, self._level)]
