"""Finds boxes, underlines and circles, and labels or removes them."""

from .detection import detect
from .found import Decoration
from .labels import annotate, remove

__all__ = ["Decoration", "annotate", "detect", "remove"]
