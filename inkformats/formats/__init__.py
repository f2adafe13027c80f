"""Readers and writers. Another package adds a format by naming a `Format` in the entry point `inkformats.formats`."""

from .registry import Format

__all__ = ["Format"]
