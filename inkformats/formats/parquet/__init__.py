"""Parquet, a row for each sample. docs/machine-learning.md gives the schema."""

VERSION = 1
