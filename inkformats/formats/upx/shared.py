"""A UPX file of definitions alone, for the files of a dataset to refer to."""

from collections.abc import Iterable
from dataclasses import replace

from ...io import extension
from ...io.target import Target
from ...model import Ink, LabelSource, Writer
from .writer import UpxWriter, shared_id


def shared_definitions(dataset: dict[str, str], writers: Iterable[Writer], sources: Iterable[LabelSource]) -> bytes:
    by_id = {shared_id(writer): writer for writer in writers}
    records = {shared_id(source): source for source in sources}
    ink = Ink(
        writers=tuple(Writer(name, writer.details) for name, writer in by_id.items()),
        dataset=dataset,
        kept={"upx": {"sources": [extension.source_to_json(replace(each, id=name)) for name, each in records.items()]}},
    )
    return UpxWriter(ink, Target(""), None, []).encode()
