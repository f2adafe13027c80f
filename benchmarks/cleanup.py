"""Harm, repair, the effect on recognition, and speed. Usage: cleanup.py [SET...]; the default is IAMonDo's set 2."""

import statistics
import sys
from collections import Counter
from functools import partial
from pathlib import Path

import damage
import numpy as np
from corpora import iamondo_pages, in_parallel
from scipy.spatial import KDTree
from symbols import Samples, by_writer, first_of_each, taught
from timing import seconds

import inkformats
from inkformats import Ink, Node
from inkformats.analysis import cleanup
from inkformats.model.tree import whole_strokes

TOLERANCE, ORDER_TOLERANCE = 0.1, 0.15


def dense(word: damage.Word, step: float = 0.02) -> np.ndarray:
    return np.vstack([damage.stretch(stroke, 0, damage.travelled(stroke)[-1], step) for stroke in word])


def shape_moved(one: damage.Word, other: damage.Word) -> float:
    """The Hausdorff distance."""
    first, second = dense(one), dense(other)
    return max(KDTree(first).query(second)[0].max(), KDTree(second).query(first)[0].max())


def same_order(one: damage.Word, other: damage.Word) -> bool:
    """Whether the discrete Fréchet distance of the inked paths is within the tolerance, wherever the pen is lifted."""
    first, second = dense(one, 0.04), dense(other, 0.04)
    reached, columns = np.arange(len(second)) == 0, np.arange(len(second))
    for point in first:
        near = np.hypot(*(second - point).T) <= ORDER_TOLERANCE
        entered = near & (reached | np.append(False, reached[:-1]))
        reached = np.maximum.accumulate(np.where(entered, columns, -1)) > np.maximum.accumulate(
            np.where(near, -1, columns)
        )
    return bool(reached[-1])


def as_ink(word: damage.Word, slow: int | None = None) -> Ink:
    """One word node, written at an even pace."""
    arrays, now = [], 0.0
    for number, stroke in enumerate(word):
        arrays.append(np.column_stack([stroke, now + damage.travelled(stroke) * (400 if number == slow else 130)]))
        now = arrays[-1][-1, 2] + 200
    return Ink(Ink.from_arrays(arrays).strokes, (Node("word", spans=whole_strokes(range(len(word)))),))


def cleaned(ink: Ink) -> damage.Word:
    return [stroke.xy for stroke in cleanup.clean(ink).ink.strokes]


def good_words(ink: Ink) -> list[Node]:
    return [
        n
        for n in ink.walk()
        if n.level == "Word" and n.stroke_indices and all(c.level != "Correction" for c in n.walk())
    ]


def harm(path: Path) -> Counter[str]:
    ink, counts = inkformats.read(path), Counter()
    for node in good_words(ink):
        strokes = tuple(ink.strokes[index] for index in node.stroke_indices)
        result = cleanup.clean(Ink(strokes, (Node("word", spans=whole_strokes(range(len(strokes)))),)))
        counts.update(["words", *["changed"] * bool(result.edits)])
        height = np.ptp(np.concatenate([stroke.xy[:, 1] for stroke in strokes]))
        if result.edits and (
            not height
            or shape_moved(*([s.xy / height for s in each] for each in (strokes, result.ink.strokes))) > TOLERANCE
        ):
            counts.update(["moved", *(f"moved, with {engine}" for engine in {edit.engine for edit in result.edits})])
    return counts


def level_words(path: Path) -> list[damage.Word]:
    """Words of three or more letters that run across the page, scaled to a height of 1."""
    ink, words = inkformats.read(path), []
    for node in good_words(ink):
        strokes = [ink.strokes[index].xy for index in node.stroke_indices]
        width, height = np.ptp(np.vstack(strokes), axis=0)
        if len(node.text or "") > 2 and node.text.isalpha() and width > height > 0:
            words.append([(stroke - strokes[0][0]) / height for stroke in strokes])
    return words


def repair(words: list[damage.Word], number: int, trials: int = 600) -> Counter[str]:
    """Real words have late dots of their own, so being like the cleaned undamaged word is counted too."""
    rng, counts = np.random.default_rng(number), Counter()
    for word in (words[n] for n in rng.permutation(len(words))):
        if counts["words"] < trials and (damaged := damage.KINDS[number](word, rng, words)):
            result, ideal = cleaned(as_ink(*damaged)), cleaned(as_ink(word))
            exact, fair = (
                shape_moved(result, each) <= TOLERANCE and same_order(result, each) for each in (word, ideal)
            )
            counts.update(
                {
                    "words": 1,
                    "as the original": int(exact),
                    "or as the cleaned original": int(exact or fair),
                }
            )
    return counts


def recognition(samples: Samples) -> Counter[tuple[str, bool]]:
    """Three templates of each class, on every fourth of the writer's other symbols."""
    templates, rng, counts = first_of_each(samples, 3), np.random.default_rng(0), Counter()
    recognizer = taught(templates, "default", {})
    tests = [(name, ink) for name, ink in samples if all(ink is not other for _, other in templates)][::4]
    words = [
        [s.xy / np.ptp(np.vstack([s.xy for s in ink.strokes]), axis=0).max() for s in ink.strokes] for _, ink in tests
    ]
    for (name, _), word in zip(tests, words, strict=True):
        cases = {"undamaged": (word, None)} | {kind.__name__: kind(word, rng, words) for kind in damage.KINDS[:4]}
        for case, ink in ((case, as_ink(*each)) for case, each in cases.items() if each):
            counts[case, "all"] += 1
            counts[case, "raw"] += recognizer.recognize(ink)[0].text == name
            counts[case, "cleaned"] += recognizer.recognize(cleanup.clean(ink).ink)[0].text == name
    return counts


def shares(counts: Counter[str]) -> str:
    return f"{counts['words']} words: " + ", ".join(
        f"{key} {n / counts['words']:.1%}" for key, n in counts.items() if key != "words"
    )


if __name__ == "__main__":
    paths = iamondo_pages(map(int, sys.argv[1:] or [2]))
    print("harm,", shares(sum(in_parallel(harm, paths), Counter())))
    words = [word for found in in_parallel(level_words, paths) for word in found]
    for kind, counts in zip(damage.KINDS, in_parallel(partial(repair, words), range(len(damage.KINDS))), strict=True):
        print(f"{kind.__name__},", shares(counts))
    totals = sum(in_parallel(recognition, by_writer("LaViola")), Counter())
    for case in dict.fromkeys(case for case, _ in totals):
        print(
            f"LaViola, {case}:", *(f"{how} {totals[case, how] / totals[case, 'all']:.1%}" for how in ("raw", "cleaned"))
        )
    inks = [Ink(ink.strokes) for ink in map(inkformats.read, paths) if 500 <= len(ink.strokes) <= 700]
    times = [seconds(cleanup.clean, ink, repeats=1) for ink in inks]
    print(
        f"{len(inks)} pages of 500 to 700 strokes, layout included: median {statistics.median(times):.2f} "
        f"s, most {max(times):.2f} s"
    )
