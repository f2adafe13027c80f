"""Totals over a run, and its JSON report."""

import json
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from inkformats.errors import Notice
from inkformats.files.copies import COPY_KEPT
from inkformats.files.discovery import Why
from inkformats.formats.registry import EXPECTED_LOSSES

from ..console import say, show
from ..jobs import Outcome

_OPENING = b'{"summary": '


def is_report(path: Path) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(len(_OPENING)) == _OPENING
    except OSError:
        return False


class Summary:
    def __init__(self, files: int, keep_records: bool):
        self.totals = {"files": files, "done": 0, "already done": 0, "failed": 0}
        self.counts: Counter[str] = Counter()
        self.stopped: str | None = None
        self.passed_over: dict[Why, tuple[int, str]] = {}
        self.copies: list[Notice] = []
        # By kind and code: the number of files, and the first case.
        self._remarks: dict[tuple[str, str], tuple[int, str]] = {}
        self._records = tempfile.TemporaryFile() if keep_records else None  # noqa: SIM115

    @property
    def left(self) -> int:
        return self.totals["files"] - sum(self.totals[status] for status in ("done", "already done", "failed"))

    def add(self, outcome: Outcome) -> None:
        status = "failed" if outcome.error else "already done" if outcome.skipped else "done"
        if self._records:
            record = json.dumps({"status": status} | outcome.record())
            self._records.write(f"{',' * (self.left < self.totals['files'])}\n{record}".encode())
        self.totals[status] += 1
        self.counts.update(outcome.counts)
        self.note_copies(outcome.warnings)
        remarks = {("warning", each.code): str(each) for each in outcome.warnings}
        remarks |= {
            ("lost", each.code): f"{outcome.source}: {each}"
            for each in outcome.losses
            if each.code not in EXPECTED_LOSSES
        }
        for key, text in remarks.items():
            count, first = self._remarks.get(key, (0, text))
            self._remarks[key] = (count + 1, first)

    def note_copies(self, warnings: Iterable[Notice]) -> None:
        """Each is told on its own, because the user must learn where every copy is."""
        self.copies += (each for each in warnings if each.code == COPY_KEPT)

    def say_remarks(self) -> None:
        for (kind, code), (count, first) in sorted(self._remarks.items(), reverse=True):
            if code != COPY_KEPT:
                say(f"{kind}: {first}" if count == 1 else f"{kind} in {count} files, such as {first}", "yellow")
        for copy in self.copies:
            say(f"warning: {copy}", "yellow")
        for why in (why for why in Why if why in self.passed_over):
            count, first = self.passed_over[why]
            say(f"passed over {count} files {why.value}, such as {first}")
        if self.stopped:
            say(f"stopped: {self.stopped}. {self.left} files are left", "red")

    def show_totals(self) -> None:
        shown = {name: count for name, count in self.totals.items() if count or name != "already done"}
        show(", ".join(f"{name}: {count}" for name, count in (shown | dict(self.counts)).items()))

    def write_report(self, sink: IO[bytes]) -> None:
        assert self._records
        summary: dict[str, Any] = {name.replace(" ", "_"): count for name, count in self.totals.items()}
        summary |= {
            "left": self.left,
            "stopped": self.stopped,
            "passed_over": sum(count for count, _ in self.passed_over.values()),
            "counts": self.counts,
        }
        for kind, name in (("warning", "warnings"), ("lost", "losses")):
            summary[name] = {code: count for (each, code), (count, _) in sorted(self._remarks.items()) if each == kind}
        sink.write(_OPENING + f'{json.dumps(summary, indent=1)},\n"files": ['.encode())
        self._records.seek(0)
        shutil.copyfileobj(self._records, sink)
        sink.write(b"\n]}\n")
