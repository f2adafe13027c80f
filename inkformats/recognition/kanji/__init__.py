"""Recognises kanji by their structure, and says what is wrong with a written one."""

from .characters import Character
from .database import Database
from .feedback import Feedback
from .findings import Finding

__all__ = ["Character", "Database", "Feedback", "Finding"]
