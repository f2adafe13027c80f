"""`inkformats.validate`: the schema, and what a schema cannot check."""

from .findings import Finding
from .run import validate

__all__ = ["Finding", "validate"]
