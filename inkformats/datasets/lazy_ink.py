"""An Ink that is made when it is looked into."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from ..model import Ink

_FIELDS = [field.name for field in fields(Ink)]


class LazyInk(Ink):
    """A Parquet row. Its text and the points for a batch are at hand, and any field makes all the fields.

    Copies, whether by `dataclasses.replace` or by pickle, are plain Inks.
    """

    # As formats.parquet.outlines gives it.
    outline: tuple[Any, Any]
    _make: Callable[[int], Ink]
    _number: int

    def __new__(cls, *values: Any, **named: Any) -> Any:
        return Ink(*values, **named)

    @staticmethod
    def of(outline: tuple[Any, Any], make: Callable[[int], Ink], number: int) -> "LazyInk":
        ink = object.__new__(LazyInk)
        own = ink.__dict__
        own["outline"], own["_make"], own["_number"] = outline, make, number
        return ink

    @property
    def text(self) -> str | None:
        text: Any = self.outline[1]
        return super().text if text is False else text

    def __eq__(self, other: object) -> bool:
        return Ink(*self._values()) == other if isinstance(other, Ink) else NotImplemented

    def __reduce__(self) -> tuple[Any, ...]:
        return Ink, self._values()

    def _values(self) -> tuple[Any, ...]:
        return tuple(getattr(self, name) for name in _FIELDS)


class _Field:
    """Python asks this only while the instance has no value of the name."""

    def __init__(self, name: str):
        self._name = name

    def __get__(self, ink: LazyInk | None, owner: type) -> Any:
        if ink is None:
            return self
        ink.__dict__.update(vars(ink._make(ink._number)))
        return ink.__dict__[self._name]


for _name in _FIELDS:
    setattr(LazyInk, _name, _Field(_name))
