"""Ink as a table with a row for each point: CSV, TSV and SVC."""
