"""Removes smears and corrections from words, and restores their writing order."""

from .cleaned import Cleaned
from .edit import Edit
from .run import clean
from .undoing import undo

__all__ = ["Cleaned", "Edit", "clean", "undo"]
