"""MyScript's JSON Interactive Ink eXchange format. See docs/formats/jiix.md."""

from .reader import holds_ink, read, sniff

__all__ = ["holds_ink", "read", "sniff"]
