"""Tasks that export samples for machine learning."""

import hashlib
import io
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from inkformats import Ink, InkError
from inkformats.errors import Loss
from inkformats.files.guard import Outputs
from inkformats.files.writing import refuse_labels_on_other_ink
from inkformats.geometry.sheet import Sheet
from inkformats.io.target import Target
from inkformats.model.cutting import samples_of

from ..jobs import Outcome
from .crop_folder import loadable_name
from .plan import Item
from .tasks import Setting, Task, guarded

SHARD_PATTERN = "part-[0-9][0-9][0-9][0-9][0-9]*.parquet"
_INPUTS_KEY = "inkformats.inputs"


def shard_name(number: int) -> str:
    return f"part-{number:05d}.parquet"


@dataclass(frozen=True)
class _Export(Task):
    level: str | None
    reading: dict[str, Any]

    def _samples(self, item: Item) -> tuple[Ink, list[Ink], Outcome]:
        ink = item.page.read(**self.reading)
        refuse_labels_on_other_ink(ink)
        samples = list(samples_of(ink, self.level))
        outcome = Outcome(item.path, counts={"samples": len(samples)}, warnings=list(ink.warnings))
        if not samples:
            levels = ", ".join(sorted({node.level for node in ink.walk()})) or "none"
            outcome.losses.append(
                Loss("no-such-level", f"all its ink: no node has the level {self.level} (its levels: {levels})")
            )
        return ink, samples, outcome


@dataclass(frozen=True)
class Shards(_Export):
    """A Parquet file for each group."""

    fixed_groups: ClassVar[bool] = True

    def run(self, number: int, group: list[Item], setting: Setting) -> list[Outcome]:
        from inkformats.formats.parquet.writer import Table

        output = setting.destination / shard_name(number)
        inputs = hashlib.sha256(ascii([self.level, [(item.name, item.size) for item in group]]).encode()).hexdigest()
        if setting.resume and output.exists() and self._stands(output, inputs, group, setting):
            return [Outcome(item.shown, [str(output)], skipped=True) for item in group]
        buffer = io.BytesIO()
        with Table(buffer) as table:
            outcomes = [guarded(item, partial(self._add, item, table, output)) for item in group]
            # A shard that lacks a file is made again by --resume.
            table.note(_INPUTS_KEY, "" if any(each.error for each in outcomes) else inputs)
        if any(each.counts.get("samples") for each in outcomes):
            # On the first outcome, so that no file counts as done before its shard is in place.
            outputs = Outputs(force=True)
            outputs.add(output, buffer.getvalue(), keeps_copy=False)
            setting.stage(outputs, outcomes[0])
        return outcomes

    def _stands(self, output: Path, inputs: str, group: list[Item], setting: Setting) -> bool:
        import pyarrow.parquet as pq

        try:
            made_from = (pq.read_metadata(output).metadata or {}).get(_INPUTS_KEY.encode())
        except (OSError, ValueError):
            made_from = None
        if made_from not in (inputs.encode(), b"") and not setting.force:
            raise InkError("it was made from other inputs; add --force to replace it", "exists", str(output))
        return made_from == inputs.encode() and all(setting.is_done(item, output) for item in group)

    def _add(self, item: Item, table: Any, output: Path) -> Outcome:
        from inkformats.formats.parquet.writer import row_of

        _, samples, outcome = self._samples(item)
        target = Target(output.name, losses=outcome.losses)
        names = [f"{item.name}#{number}" for number in range(len(samples))] if self.level else [item.name]
        for row in [
            row_of(sample, name, item.name, self.level, target) for sample, name in zip(samples, names, strict=True)
        ]:
            table.add(row)
        outcome.outputs = [str(output)] if samples else []
        return outcome


@dataclass(frozen=True)
class Crops(_Export):
    """A picture for each sample. The lines of the label file come back in `details`."""

    height: int
    pen_width: float

    def outputs_of(self, item: Item, setting: Setting) -> list[str]:
        return [self._name(item, setting, 0)]

    def _name(self, item: Item, setting: Setting, number: int) -> str:
        stem = setting.stem(item)
        return loadable_name(f"{stem}/{number:04d}.png" if self.level else f"{stem}.png")

    def run_one(self, item: Item, setting: Setting) -> Outcome:
        from inkformats.drawing.crop import crop_png

        ink, samples, outcome = self._samples(item)
        least_height = Sheet.of(ink).writing_size if self.level else 0.0
        outputs, labels, drawn = Outputs(setting.force), [], 0
        for number, sample in enumerate(samples):
            if not len(sheet := Sheet.of(sample)):
                outcome.losses.append(Loss("no-ink", "a sample with no visible ink, which got no picture"))
                continue
            name = self._name(item, setting, number)
            labels.append({"file_name": name, "label": sample.text, "writer": sample.writer, "source": item.name})
            if not setting.is_done(item, setting.destination / name):
                target = Target(name, losses=outcome.losses)
                outputs.add(
                    setting.destination / name, crop_png(sheet, self.height, self.pen_width, target, least_height)
                )
                drawn += 1
        outcome.outputs = [str(setting.destination / label["file_name"]) for label in labels]  # type: ignore[operator]
        outcome.counts["samples"], outcome.details["labels"] = len(labels), labels
        outcome.skipped = bool(labels) and not drawn
        setting.stage(outputs, outcome)
        return outcome
