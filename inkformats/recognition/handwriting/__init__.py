"""Reads handwriting on this machine. It needs the extra `handwriting`."""

from .recognizer import Recognizer
from .transcribing import transcribe

__all__ = ["Recognizer", "transcribe"]
