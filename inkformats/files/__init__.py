"""Whole files and folders: reading and writing any format, which file stands for a page, and what may be replaced."""
