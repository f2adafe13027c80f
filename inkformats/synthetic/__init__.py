"""Handwriting drawn by a program, for samples, starter templates and tests."""
