"""Whole files and folders: which file stands for a page, and what may be written over."""
