"""Joins continuation traces into the one stroke that the pen drew."""

import numpy as np

from ...errors import brief
from ...io.source import Source
from ...io.xml_input import Element
from ...model import Span, Stroke
from .elements import id_of


def join(
    source: Source, elements: list[Element], strokes: list[Stroke], offset: int
) -> tuple[list[Stroke], list[Span]]:
    """The joined strokes, and where each element's points are. Stroke numbers start at `offset`."""
    runs: list[list[Stroke]] = []
    lengths: list[int] = []
    places: list[tuple[int, int, int]] = []
    run_ending_in: dict[str, int] = {}
    for element, stroke in zip(elements, strokes, strict=True):
        run = None
        if element.get("continuation") in ("middle", "end"):
            prior = element.get("priorRef", "")
            run = run_ending_in.pop(prior.removeprefix("#"), None)
            if run is None:
                message = f"priorRef={brief(prior)} names no earlier trace to continue; the trace stands alone"
                source.warn("dangling-reference", message, element.sourceline)
            elif not _fits(runs[run][0], stroke):
                message = "a continuation differs from its start in format, brush or time base; it stands alone"
                source.warn("continuation", message, element.sourceline)
                run = None
            if run is None:
                stroke.kept.setdefault("inkml", {})["continues"] = prior
        if run is None:
            run = len(runs)
            runs.append([])
            lengths.append(0)
        runs[run].append(stroke)
        places.append((run, lengths[run], lengths[run] + len(stroke)))
        lengths[run] += len(stroke)
        if (name := id_of(element)) is not None:
            run_ending_in[name] = run
    spans = [Span.within(offset + run, start, stop, lengths[run]) for run, start, stop in places]
    return [_joined(parts) for parts in runs], spans


def _fits(start: Stroke, part: Stroke) -> bool:
    own_clock = "T" in start and start.context.time_origin is None and part.time_offset not in (None, start.time_offset)
    alike = (start.context, start.brush, start.kind) == (part.context, part.brush, part.kind)
    return alike and not own_clock and len(start) > 0 and len(part) > 0


def _joined(parts: list[Stroke]) -> Stroke:
    stroke, last = parts[0], parts[-1]
    if len(parts) > 1:
        record = [[len(part), part.id, part.time_offset, part.duration, dict(part.kept)] for part in parts]
        known = None not in (stroke.time_offset, last.time_offset, last.duration)
        stroke.duration = (last.time_offset or 0) + (last.duration or 0) - (stroke.time_offset or 0) if known else None
        stroke.values = np.concatenate([part.values for part in parts])
        stroke.values.flags.writeable = False
        stroke.kept = stroke.kept | {"inkml": stroke.kept.get("inkml", {}) | {"parts": record}}
    return stroke
