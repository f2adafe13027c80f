"""Analyses. Each takes an Ink, knows no file format, and leaves its input unchanged."""
