"""A picture of the ink and its labels, as SVG."""

from ...drawing.compose import picture_of
from ...drawing.svg import to_svg
from ...io.target import Target
from ...model import Ink


def write(ink: Ink, target: Target) -> bytes:
    return to_svg(picture_of(ink, target)).encode()
