"""Removes smears and corrections from words, and restores their writing order."""

from .run import Cleaned, Edit, clean
from .undoing import undo

__all__ = ["Cleaned", "Edit", "clean", "undo"]
