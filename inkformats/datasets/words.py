"""The words of a page, to draw on."""

from ..analysis import layout
from ..geometry.sheet import Sheet
from ..model import Ink
from ..model.editing import just
from ..model.review import PageView


def words_on(ink: Ink, view: PageView, sheet: Sheet) -> list[list[int]]:
    """The file's own words, or else those that the layout analysis finds."""
    visible = set(sheet.indices.tolist())
    words = [[i for i in node.stroke_indices if i in visible] for node in view.nodes if node.is_a("word")]
    if words:
        return [word for word in words if word]
    shown = sheet.indices.tolist()
    found = layout.analyze(just(ink, shown))
    return [[shown[index] for index in node.stroke_indices] for node in found.walk() if node.is_a("word")]
