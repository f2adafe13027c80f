"""Wacom's Universal Ink Model, 3.0 and 3.1. See docs/formats/uim.md."""
