"""Groups a page's writing into words, lines and paragraphs."""

from .analysis import Analysis, analyze, run

__all__ = ["Analysis", "analyze", "run"]
