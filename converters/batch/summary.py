"""Totals over a run, and its JSON report."""

import json
import shutil
import tempfile
from collections import Counter
from typing import IO, Any

from ..console import say, show
from ..jobs import Outcome


class Summary:
    def __init__(self, files: int, keep_records: bool):
        self.totals = {"files": files, "done": 0, "already done": 0, "failed": 0}
        self.counts: Counter[str] = Counter()
        self.stopped: str | None = None
        self.passed_over: tuple[int, str] = (0, "")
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
        remarks = {("warning", each.code): str(each) for each in outcome.warnings}
        remarks |= {
            ("lost", each.code): f"{outcome.source}: {each}" for each in outcome.losses if each.code != "picture"
        }
        for key, text in remarks.items():
            count, first = self._remarks.get(key, (0, text))
            self._remarks[key] = (count + 1, first)

    def say_remarks(self) -> None:
        for (kind, _), (count, first) in sorted(self._remarks.items(), reverse=True):
            say(f"{kind}: {first}" if count == 1 else f"{kind} in {count} files, such as {first}", "yellow")
        if self.passed_over[0]:
            count, first = self.passed_over
            say(f"passed over {count} files that are not ink, such as {first}")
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
            "passed_over": self.passed_over[0],
            "counts": self.counts,
        }
        for kind, name in (("warning", "warnings"), ("lost", "losses")):
            summary[name] = {code: count for (each, code), (count, _) in sorted(self._remarks.items()) if each == kind}
        sink.write(f'{{"summary": {json.dumps(summary, indent=1)},\n"files": ['.encode())
        self._records.seek(0)
        shutil.copyfileobj(self._records, sink)
        sink.write(b"\n]}\n")
