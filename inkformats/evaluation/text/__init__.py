"""Scores recognised text against true text. See "Score text" in docs/ground-truth.md."""
