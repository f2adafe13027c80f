"""Rnote (.rnote)."""
