"""Runs the engines over each word, in the paper's order."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, replace

from ...errors import InkError, brief
from ...geometry.sheet import Sheet
from ...model import Ink
from ...model.review import page_views, standing_decorations
from .. import layout
from ..decorations.detection import Config
from ..layout.analysis import is_ours
from ..settings import configured
from . import circle_dots, correction, insertion, inter_overtracing, late_strokes, self_overtracing, touch_up
from .following import Fates
from .pieces import Piece
from .thresholds import PRESETS, CleanupThresholds
from .undoing import with_record
from .word import Change, Word

_MODULES = (circle_dots, self_overtracing, inter_overtracing, correction, touch_up, insertion, late_strokes)
ENGINES: dict[str, Callable[[Word], None]] = {
    name: each.run for name, each in zip(PRESETS["recognition"], _MODULES, strict=True)
}
# More than this is a drawing, whatever its label says.
_MOST_STROKES = 80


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


def words_in(ink: Ink) -> Iterable[list[int]]:
    """The file's words, or on a page with none those that we find. A stroke that two words share is left alone."""
    for view in page_views(ink):
        sheet = Sheet.of(ink, view.indices)
        whole = {
            i
            for i, count in zip(sheet.indices.tolist(), sheet.counts.tolist(), strict=True)
            if count == len(ink.strokes[i])
        }
        whole -= {index for node in standing_decorations(view) for index in node.stroke_indices}
        nodes = [node for node in view.nodes if node.is_a("word")]
        words = [node.stroke_indices for node in [each for each in nodes if not is_ours(each)] or nodes]
        if not nodes and whole:
            shown = sorted(whole)
            found = layout.analyze(Ink(tuple(ink.strokes[index] for index in shown)))
            words = [[shown[index] for index in node.stroke_indices] for node in found.walk() if node.is_a("word")]
        uses = Counter(index for word in set(map(tuple, words)) for index in word)
        for word in dict.fromkeys(map(tuple, words)):
            if 0 < len(own := [index for index in word if index in whole and uses[index] == 1]) <= _MOST_STROKES:
                yield own
