"""Guesses at what a mistyped name was meant to be."""

from collections.abc import Iterable


def closest(typed: str, known: Iterable[str]) -> str | None:
    """The known name that is most like the typed one, if any is near. Known names are in lower case.

    >>> closest("InkLM", ["upx", "inkml"])
    'inkml'
    """
    import difflib

    return next(iter(difflib.get_close_matches(typed.lower(), list(known), 1)), None)
