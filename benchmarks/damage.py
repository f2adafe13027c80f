"""Seeded damage to real words. It shares no code with the cleanup engines.

A word is a list of (n, 2) arrays, one unit high, in the order of writing. Each function gives the damaged word with
the number of the stroke that was added slowly, or None if the word has nothing to damage in that way.
"""

import numpy as np

Word = list[np.ndarray]
Damaged = tuple[Word, int | None] | None


def travelled(stroke: np.ndarray) -> np.ndarray:
    return np.append(0, np.cumsum(np.hypot(*np.diff(stroke, axis=0).T)))


def stretch(stroke: np.ndarray, start: float, stop: float, step: float = 0.03) -> np.ndarray:
    places = np.linspace(start, stop, max(round(abs(stop - start) / step), 1) + 1)
    return np.column_stack([np.interp(places, travelled(stroke), column) for column in stroke.T])


def _shaky(points: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A second pass never meets the first: it drifts by 2% of the height."""
    knots = max(len(points) // 10, 1) + 1
    return points + np.column_stack(
        [
            np.interp(np.linspace(0, 1, len(points)), np.linspace(0, 1, knots), rng.normal(0, 0.02 / np.sqrt(2), knots))
            for _ in "xy"
        ]
    )


def _pick(numbers: list[int], rng: np.random.Generator) -> int | None:
    return int(rng.choice(numbers)) if numbers else None


def _long(word: Word, rng: np.random.Generator) -> int | None:
    return _pick([n for n, stroke in enumerate(word) if travelled(stroke)[-1] > 0.8], rng)


def _letters(word: Word) -> list[int]:
    """Strokes of the size of a letter that have a place to themselves, between their neighbours in time."""
    found = []
    for number, stroke in enumerate(word):
        (left, right), (width, height) = np.quantile(stroke[:, 0], [0.1, 0.9]), np.ptp(stroke, axis=0)
        alone = all(
            (other[:, 0].mean() < left) if n < number else (other[:, 0].mean() > right)
            for n, other in enumerate(word)
            if n != number
        )
        found += [number] if alone and height > 0.3 and width < 0.9 else []
    return found


def self_overtracing(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """A closed loop is drawn again, or a stretch is gone over back and forth."""
    if (number := _long(word, rng)) is None:
        return None
    stroke, places = word[number], travelled(word[number])
    rings = np.argwhere(
        (np.linalg.norm(stroke[:, None] - stroke, axis=2) < 0.03)
        & (places - places[:, None] > 0.6)
        & (places - places[:, None] < 2)
    )
    if len(rings) and rng.random() < 0.5:
        start, stop = places[rings[rng.integers(len(rings))]]
        passes = [stretch(stroke, start, stop)]
    else:
        start = rng.uniform(0, places[-1] - (size := rng.uniform(0.25, 0.6)))
        stop = start + size
        passes = [stretch(stroke, stop, start), stretch(stroke, start, stop)] * int(rng.integers(1, 3))
    smeared = np.vstack([stroke[places <= stop], _shaky(np.vstack(passes), rng), stroke[places > stop]])
    return [*word[:number], smeared, *word[number + 1 :]], None


def overtracing(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """Part or all of a stroke is drawn again, either way, at once or at the end."""
    if (number := _long(word, rng)) is None:
        return None
    total = travelled(word[number])[-1]
    start = rng.uniform(0, total - (size := min(rng.uniform(0.3, 1.5), total)))
    again, turn = (
        _shaky(stretch(word[number], start, start + size), rng)[:: rng.choice([1, -1])],
        rng.choice([number + 1, len(word)]),
    )
    return [*word[:turn], again, *word[turn:]], None


def correction(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """A curved letter of another word is written first, and the right one over it at the end."""

    def curved(own: Word) -> list[int]:
        return [n for n in _letters(own) if travelled(own[n])[-1] > 1.5 * np.hypot(*np.ptp(own[n], axis=0))]

    if (number := _pick(curved(word), rng)) is None:
        return None
    while (wrong := _pick(curved(donor := others[rng.integers(len(others))]), rng)) is None or donor is word:
        pass
    right, letter = word[number], donor[wrong]
    fitted = (letter - letter.min(axis=0)) / np.maximum(np.ptp(letter, axis=0), 1e-9) * np.ptp(
        right, axis=0
    ) + right.min(axis=0)
    return [*word[:number], fitted + rng.normal(0, 0.02, 2), *word[number + 1 :], right], None


def touch_up(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """A stroke falls short at one end, and the rest is added slowly at the end of the word."""
    if (number := _long(word, rng)) is None:
        return None
    stroke, total, size = word[number], travelled(word[number])[-1], rng.uniform(0.15, 0.35)
    body, added = (
        (stretch(stroke, 0, total - size), stretch(stroke, total - size, total))
        if rng.random() < 0.7
        else (stretch(stroke, size, total), stretch(stroke, 0, size))
    )
    return [*word[:number], body, *word[number + 1 :], added + rng.normal(0, 0.01, 2)], len(word)


def insertion(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """A letter is left out, and put in at the end."""
    followed = [n for n in _letters(word) if any(np.ptp(later[:, 1]) > 0.3 for later in word[n + 1 :])]
    if (number := _pick(followed, rng)) is None:
        return None
    return [*word[:number], *word[number + 1 :], word[number]], None


def late_strokes(word: Word, rng: np.random.Generator, others: list[Word]) -> Damaged:
    """A dot or bar that follows its stem at once is left until the end."""
    marks = []
    for number in range(1, len(word) - 1):
        stem, mark = word[number - 1], word[number]
        (width, height), is_stem = np.ptp(mark, axis=0), np.ptp(stem[:, 1]) > max(0.25, 0.6 * travelled(stem)[-1])
        is_dot = (
            max(width, height) < 0.2
            and mark[:, 1].max() < stem[:, 1].min()
            and abs(mark[:, 0].mean() - stem[0, 0]) < 0.3
        )
        is_bar = (
            width > 0.2
            and height < 0.4 * width
            and mark[:, 0].min() < stem[:, 0].mean() < mark[:, 0].max()
            and mark[:, 1].mean() < stem[:, 1].mean() + 0.1
        )
        marks += [number] if is_stem and (is_dot or is_bar) and np.ptp(word[number + 1][:, 1]) > 0.3 else []
    if (chosen := _pick(marks, rng)) is None:
        return None
    return [*word[:chosen], *word[chosen + 1 :], word[chosen]], None


KINDS = (self_overtracing, overtracing, correction, touch_up, insertion, late_strokes)
