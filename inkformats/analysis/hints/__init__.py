"""Forms: named regions that say what to expect of the ink in them."""

from .fields import Field, fields, hint_of
from .form import load_form
from .hint import Hint

__all__ = ["Field", "Hint", "fields", "hint_of", "load_form"]
