"""Wacom's WILL 2, as a RIFF file and as a zip. See docs/formats/will.md."""
