"""The classes that a model tells apart: those of the truth, with `other` divided where that helps."""

from ..evaluation.mapping import OTHER, TEXT

# In a line but in no word, as a list's bullet is.
BESIDE_WORDS = f"{OTHER}: beside words"
# Knowing that its neighbours are a formula tells a digit there from one in a sentence.
FORMULA = f"{OTHER}: formula"
NO_MARKS = (TEXT, OTHER, BESIDE_WORDS, FORMULA)


def divided(name: str, true_name: str, in_word: bool, in_line: bool) -> str:
    """The class to learn for a stroke that has the class `name`, and that the truth calls `true_name`."""
    if name != OTHER:
        return name
    if in_word or in_line:
        return TEXT if in_word else BESIDE_WORDS
    return FORMULA if "formula" in true_name.casefold() else OTHER


def undivided(name: str) -> str:
    return OTHER if name in (BESIDE_WORDS, FORMULA) else name
