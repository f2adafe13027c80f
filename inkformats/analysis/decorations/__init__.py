"""Finds boxes, underlines and circles, and labels or removes them."""

from .detection import detect
from .found import Decoration
from .labels import annotate, labelled, remove

__all__ = ["Decoration", "annotate", "detect", "labelled", "remove"]
