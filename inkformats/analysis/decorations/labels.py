"""Finds as nodes of the annotation tree."""

from collections.abc import Iterable
from dataclasses import asdict, replace

from ...model import Alternate, Ink, Label, LabelSource, Link, Node
from ...model.editing import add_to_pages, select
from ...model.tree import DECORATION, MACHINE, rebuild, whole_strokes
from ...version import __version__
from .detection import Config, Detection, Detector
from .found import Decoration

SOURCE_NAME = "inkformats decorations"
LINK_ROLES = {"box": "surrounds", "circle": "surrounds", "underline": "underlines"}


def annotate(
    ink: Ink, preset: str | None = None, *, thresholds: Config = None, mm_per_unit: float | None = None
) -> Ink:
    """The ink with a `decoration` node for each find, in place of those of an earlier run."""
    return with_labels(ink, Detector.configured(preset, thresholds, mm_per_unit).run(ink))


def remove(ink: Ink, decorations: Iterable[Decoration]) -> Ink:
    """The ink less these decorations' strokes. Other labels follow the strokes that remain."""
    gone = {index for decoration in decorations for index in decoration.stroke_indices}
    return select(ink, (index for index in range(len(ink.strokes)) if index not in gone))


def with_labels(ink: Ink, detection: Detection) -> Ink:
    detector = detection.detector
    settings = {"preset": detector.preset, **asdict(detector.thresholds)}
    if detector.mm_per_unit or detection.estimate:
        settings |= {
            "mm_per_unit": detector.mm_per_unit or detection.factor,
            "scale_estimated": bool(detection.estimate),
        }
    description = f"Decoration detector of inkformats {__version__}, preset {detector.preset}"
    source = LabelSource(SOURCE_NAME, MACHINE, __version__, settings, {"description": description})
    nodes = [[to_node(decoration, source) for decoration in page] for page in detection.pages]
    cleared = replace(ink, nodes=rebuild(ink.nodes, _without_own_labels))
    warnings = [*ink.warnings, detection.estimate] if detection.estimate else ink.warnings
    return replace(add_to_pages(cleared, nodes), warnings=warnings)


def to_node(decoration: Decoration, source: LabelSource) -> Node:
    marked = tuple(decoration.marked_indices)
    return Node(
        DECORATION,
        (Label((Alternate(decoration.kind, decoration.score),), DECORATION, source),),
        spans=whole_strokes(decoration.stroke_indices),
        links=(Link(LINK_ROLES.get(decoration.kind, "marks"), marked),) if marked else (),
        attributes={"reason": decoration.reason} if decoration.reason else {},
    )


def _without_own_labels(node: Node) -> Node | None:
    others = tuple(
        each for each in node.labels if not (each.by_machine and each.source and each.source.name == SOURCE_NAME)
    )
    if len(others) == len(node.labels):
        return node
    return replace(node, labels=others) if others or node.children else None
