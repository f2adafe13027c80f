"""Finds as nodes of the annotation tree."""

from collections.abc import Iterable
from dataclasses import asdict, replace

from ...model import Alternate, Ink, Label, LabelSource, Link, Node
from ...model.editing import add_to_pages, select
from ...model.review import DETECTED, REVIEWED, page_views, standing_decorations
from ...model.tree import DECORATION, MACHINE, MARKS, rebuild, whole_strokes
from ...version import __version__
from ..learned import Learned
from .detection import Config, Detection, Detector
from .found import Decoration

SOURCE_NAME = "inkformats decorations"
LINK_ROLES = {"box": "surrounds", "circle": "surrounds", "underline": "underlines"}


def annotate(
    ink: Ink,
    preset: str | None = None,
    *,
    thresholds: Config = None,
    mm_per_unit: float | None = None,
    model: Learned | None = None,
) -> Ink:
    """Label the decorations of an ink. The arguments are those of `detect`.

    Returns a new Ink with a `decoration` node for each find, in place of those of an earlier run. Raises InkError if a
    setting is bad, as `detect` does.

    >>> ink = annotate(inkformats.read("samples/note.json"))
    >>> next(node.text for node in ink.walk() if node.level == "decoration")
    'underline'
    """
    return with_labels(ink, Detector.configured(preset, thresholds, mm_per_unit, model).run(ink))


def remove(ink: Ink, decorations: Iterable[Decoration]) -> Ink:
    """Take `decorations`, as `detect` or `labelled` gives them, out of the ink in which they were found.

    Returns a new Ink without their strokes. Other labels follow the strokes that remain. Raises nothing: an index that
    the ink does not have is passed over.

    >>> ink = inkformats.read("samples/note.json")
    >>> len(ink.strokes) - len(remove(ink, [Decoration("box", [3, 4])]).strokes)
    2
    """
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
    if detector.model and detector.model.kinds:
        settings = detector.model.label_settings()
        description = f"Decoration detector of inkformats {__version__}, model {detector.model.name}"
    source = LabelSource(SOURCE_NAME, MACHINE, __version__, settings, {"description": description})
    nodes = [[to_node(decoration, source) for decoration in page] for page in detection.pages]
    cleared = replace(ink, nodes=rebuild(ink.nodes, _without_own_labels), attributes=ink.attributes | {DETECTED: True})
    warnings = [*ink.warnings, detection.estimate] if detection.estimate else ink.warnings
    return replace(add_to_pages(cleared, nodes), warnings=warnings)


def with_one_page_labelled(ink: Ink, detector: Detector, number: int) -> Ink:
    """For showing one page of a long notebook. The other pages lose the labels of an earlier run."""
    pages = [detector.on_page(ink, own) if n == number else [] for n, (_, own) in enumerate(ink.page_strokes())]
    return with_labels(ink, Detection(detector, pages, 1.0, None))


def with_new_writing_labelled(ink: Ink, detector: Detector, seen: set[int]) -> Ink:
    """Labels a page that has grown since its review. A find among the strokes `seen` then is not proposed again."""
    detection = detector.run(ink)
    pages = [
        [each for each in found if view.reviewed or not seen.issuperset(each.stroke_indices)]
        for view, found in zip(page_views(ink), detection.pages, strict=True)
    ]
    return with_labels(ink, replace(detection, pages=pages))


def labelled(ink: Ink) -> list[Decoration]:
    """Read the decorations that an ink's labels name, without running the detector.

    Returns a list of Decorations, empty if there are no such labels. On a reviewed page they are the person's alone.
    Raises nothing.

    >>> len(labelled(inkformats.read("samples/note-truth.upx")))
    6
    """
    return [from_node(node) for view in page_views(ink) for node in standing_decorations(view)]


def with_review(ink: Ink, page_number: int, decorations: Iterable[Decoration], person: LabelSource) -> Ink:
    """These become all that people say of the page's decorations.

    A label that is repeated keeps its node and author.
    """
    views = list(page_views(ink))
    view = views[page_number]
    wanted = {(each.kind, tuple(each.stroke_indices)): each for each in decorations}
    earlier = [node for node in view.nodes if node.is_a(DECORATION)]
    known = {tuple(node.stroke_indices): from_node(node).marked_indices for node in earlier}
    said = [
        ((node.text or "", tuple(node.stroke_indices)), node) for node in earlier if node.label and node.label.by_person
    ]
    dropped = [node for key, node in said if key not in wanted]
    for key, _ in said:
        wanted.pop(key, None)

    def withdrawn(node: Node) -> Node | None:
        if not node.is_a(DECORATION) or not any(
            node.spans == each.spans and node.labels == each.labels for each in dropped
        ):
            return node
        rest = tuple(label for label in node.labels if not label.by_person)
        return replace(node, labels=rest) if rest or node.children else None

    additions: list[list[Node]] = [[] for _ in views]
    additions[page_number] = [
        to_node(replace(each, marked_indices=known.get(strokes, [])), person) for (_, strokes), each in wanted.items()
    ]
    if view.page is None:
        ink = replace(ink, attributes=ink.attributes | {REVIEWED: True})
    else:
        marked = replace(view.page, attributes=view.page.attributes | {REVIEWED: True})
        ink = replace(ink, nodes=tuple(marked if node is view.page else node for node in ink.nodes))
    added = add_to_pages(ink, additions)
    return replace(added, nodes=rebuild(added.nodes, withdrawn))


def from_node(node: Node) -> Decoration:
    score = node.label.alternates[0].score if node.label else None
    marked = [index for link in node.links for index in link.strokes]
    return Decoration(
        node.text or DECORATION,
        node.stroke_indices,
        1.0 if score is None else score,
        str(node.attributes.get("reason", "")),
        marked,
    )


def to_node(decoration: Decoration, source: LabelSource) -> Node:
    marked = tuple(decoration.marked_indices)
    return Node(
        DECORATION,
        (
            Label(
                (Alternate(decoration.kind, decoration.score if source.kind == MACHINE else None),), DECORATION, source
            ),
        ),
        spans=whole_strokes(decoration.stroke_indices),
        links=(Link(LINK_ROLES.get(decoration.kind, MARKS), marked),) if marked else (),
        attributes={"reason": decoration.reason} if decoration.reason else {},
    )


def _without_own_labels(node: Node) -> Node | None:
    others = tuple(
        each for each in node.labels if not (each.by_machine and each.source and each.source.name == SOURCE_NAME)
    )
    if len(others) == len(node.labels):
        return node
    return replace(node, labels=others) if others or node.children else None
