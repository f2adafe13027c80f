"""Xournal++ (.xopp) and Xournal (.xoj)."""
