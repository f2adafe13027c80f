"""Microsoft's Ink Serialized Format. See docs/formats/isf.md."""

from .reader import holds_ink, read, read_base64, sniff

__all__ = ["holds_ink", "read", "read_base64", "sniff"]
