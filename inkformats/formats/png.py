"""A picture of the ink and its labels, as PNG."""

from ..drawing.compose import picture_of
from ..drawing.png import to_png
from ..io.target import Target
from ..model import Ink


def write(ink: Ink, target: Target) -> bytes:
    return to_png(picture_of(ink, target))
