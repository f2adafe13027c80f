"""Recognises symbols from a few examples."""

from .page import annotate
from .recognizer import Recognizer
from .scribbles import erase
from .segmentation import segment
from .transcribing import transcribe

__all__ = ["Recognizer", "annotate", "erase", "segment", "transcribe"]
