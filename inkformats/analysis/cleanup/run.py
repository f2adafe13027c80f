"""Runs the engines over each word, in the paper's order."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace

from ...errors import InkError, brief
from ...model import Ink
from ..decorations.detection import Config
from ..settings import configured
from . import circle_dots, correction, insertion, inter_overtracing, late_strokes, self_overtracing, touch_up
from .finding import words_in
from .following import Fates
from .pieces import Piece
from .thresholds import PRESETS, CleanupThresholds
from .undoing import with_record
from .word import Change, Word

_MODULES = (circle_dots, self_overtracing, inter_overtracing, correction, touch_up, insertion, late_strokes)
ENGINES: dict[str, Callable[[Word], None]] = {
    name: each.run for name, each in zip(PRESETS["recognition"], _MODULES, strict=True)
}


@dataclass(frozen=True)
class Edit:
    """`replaced` are strokes of the input, and `strokes` those of the cleaned ink that stand for them."""

    engine: str
    reason: str
    replaced: list[int]
    strokes: list[int]


@dataclass(frozen=True)
class Cleaned:
    ink: Ink
    edits: list[Edit]


def clean(
    ink: Ink, preset: str = "recognition", *, engines: Mapping[str, bool] | None = None, thresholds: Config = None
) -> Cleaned:
    """`engines` switches single ones on or off, such as {"correction": False}."""
    if preset not in PRESETS:
        raise InkError(f"unknown preset {brief(preset)}; use {' or '.join(PRESETS)}", "bad-setting")
    if unknown := (engines or {}).keys() - ENGINES.keys():
        raise InkError(f"unknown engine {brief(min(unknown))}; there are {', '.join(ENGINES)}", "bad-setting")
    chosen = [run for name, run in ENGINES.items() if (engines or {}).get(name, name in PRESETS[preset])]
    limits = configured(CleanupThresholds(), thresholds)
    turns: list[list[Piece | int]] = [[index] for index in range(len(ink.strokes))]
    changes: list[Change] = []
    for indices in words_in(ink):
        word = Word(ink, indices, limits)
        for run in chosen:
            run(word)
        if word.changes:
            changes += word.changes
            for index in indices:
                turns[index] = [piece for piece in word.pieces if piece.slot == index]
    outputs = [output for turn in turns for output in turn]
    fates = Fates(outputs)
    edits = [Edit(engine, reason, sorted(old), sorted(fates.strokes(old))) for engine, reason, old in changes]
    strokes = tuple(ink.strokes[each] if isinstance(each, int) else each.stroke for each in outputs)
    cleaned = replace(ink, strokes=strokes, nodes=fates.tree(ink.nodes)) if edits else ink
    return Cleaned(with_record(ink, cleaned, list(map(asdict, edits))), edits)
