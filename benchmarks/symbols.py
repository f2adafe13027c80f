"""The $N paper's protocol on three public sets, and speed. Usage: symbols.py [METHOD...]. Speed needs dollarpy."""

import json
import sys
from collections import defaultdict
from functools import partial
from itertools import groupby

import numpy as np
from corpora import corpus, in_parallel
from timing import compared

import inkformats
from inkformats import Ink
from inkformats.recognition.symbols import Recognizer

Samples = list[tuple[str, Ink]]
TRIALS = 100
# By set: the numbers of templates, and $N's options. The paper ran the $1 set with full rotation invariance.
SETS = {"$1": ((9,), {"rotation": "full"}), "MMG": ((3,), {}), "LaViola": ((1, 3, 5), {})}


def by_writer(name: str) -> list[Samples]:
    writers: dict[str, Samples] = defaultdict(list)
    if name == "LaViola":
        for path in sorted(corpus("symbols/laviola").glob("*/*/*/*.json")):
            points = json.loads(path.read_bytes())["paths"]["Pen"]["strokes"]
            strokes = [[(p["x"], p["y"]) for p in run] for _, run in groupby(points, lambda p: p["stroke_id"])]
            writers[path.parts[-3]].append((path.parent.name, Ink.from_arrays(strokes)))
    else:
        paths = (
            corpus("symbols/dollar1").glob("*/*/medium/*.xml")
            if name == "$1"
            else corpus("symbols/mmg").glob("*-MEDIUM/*.xml")
        )
        for path in sorted(paths):
            writers[str(path.parent)].append(((ink := inkformats.read(path)).text, ink))
    return list(writers.values())


def taught(samples: Samples, method: str, options: dict[str, object]) -> Recognizer:
    recognizer = Recognizer(method, **(options if method == "dollar-n" else {}))
    for name, ink in samples:
        recognizer.add(name, ink)
    return recognizer


def one_writer(method: str, options: dict[str, object], counts: tuple[int, ...], samples: Samples) -> list[float]:
    """A score does not depend on the other templates, so each pair is scored once and the trials draw from those."""
    names, rng = np.array([name for name, _ in samples]), np.random.default_rng(0)
    parts = [taught(samples[start : start + 200], method, options) for start in range(0, len(samples), 200)]
    scores = np.array([np.concatenate([part.scores(ink) for part in parts]) for _, ink in samples])
    accuracies = []
    for count in counts:
        right = []
        for _ in range(TRIALS):
            drawn = [rng.permutation(np.flatnonzero(names == name)) for name in np.unique(names)]
            templates, tests = (
                np.concatenate([each[:count] for each in drawn]),
                np.concatenate([each[count:] for each in drawn]),
            )
            right.append(np.mean(names[templates[scores[np.ix_(tests, templates)].argmax(axis=1)]] == names[tests]))
        accuracies.append(float(np.mean(right)))
    return accuracies


def first_of_each(samples: Samples, count: int) -> Samples:
    return [
        each
        for _, run in groupby(sorted(samples, key=lambda each: each[0]), lambda each: each[0])
        for each in list(run)[:count]
    ]


def unseen_writer(method: str, options: dict[str, object], writers: list[Samples], number: int) -> float:
    """One template of each class from each other writer."""
    recognizer = taught(
        [each for n, samples in enumerate(writers) if n != number for each in first_of_each(samples, 1)],
        method,
        options,
    )
    return float(np.mean([recognizer.recognize(ink)[0].text == name for name, ink in writers[number][::2]]))


def filters_and_rejection(writers: list[Samples]) -> None:
    for options in ({}, {"start_angle_filter": False, "stroke_count_filter": True}, {"stroke_count_filter": True}):
        made = possible = 0
        for samples in writers:
            recognizer = taught(first_of_each(samples, 3), "dollar-n", options)
            for _, ink in samples[::7]:
                recognizer.recognize(ink)
            made, possible = made + recognizer.matcher.made, possible + recognizer.matcher.possible
        print(
            f"$N on LaViola with {options or 'the start-angle filter'}: {1 - made / possible:.1%} of comparisons saved"
        )
    foreign = [ink for name, ink in by_writer("MMG")[0] if name not in ("X", "line", "exclamation_point")]
    for method in ("default", "dollar-n"):
        own, other = [], []
        for samples in writers:
            recognizer = taught(first_of_each(samples, 3), method, {})
            for rejected, inks in ((own, [ink for _, ink in samples[5::10]]), (other, foreign[::3])):
                rejected += [recognizer.recognize(ink)[0].score < recognizer.matcher.least_score for ink in inks]
        print(f"{method} rejects {np.mean(own):.1%} of a writer's symbols and {np.mean(other):.1%} of MMG's gestures")
    starter = Recognizer.load()
    names = {"hline": "-", "plus": "+", "sqrt": "√"}
    right = [
        starter.recognize(ink)[0].text == names.get(name, name)
        for each in writers
        for name, ink in each[::3]
        if name != "x"
    ]
    print(f"the synthetic starter set on LaViola: {np.mean(right):.1%}")


def speed(samples: Samples) -> None:
    import dollarpy

    def points(ink: Ink) -> list[object]:
        return [
            dollarpy.Point(x, y, number) for number, stroke in enumerate(ink.strokes) for x, y in stroke.xy.tolist()
        ]

    templates, tests = first_of_each(samples, 3), [ink for _, ink in samples[5::20]]
    ours, theirs = (
        taught(templates, "default", {}),
        dollarpy.Recognizer([dollarpy.Template(n, points(ink)) for n, ink in templates]),
    )
    compared(
        "dollarpy / default, 48 templates",
        lambda: [theirs.recognize(points(ink)) for ink in tests],
        lambda: list(map(ours.recognize, tests)),
        2,
    )


if __name__ == "__main__":
    for name, (counts, options) in SETS.items():
        writers = by_writer(name)
        for method in sys.argv[1:] or ("dollar-n", "default"):
            own = np.mean(in_parallel(partial(one_writer, method, options, counts), writers), axis=0)
            unseen = np.mean(in_parallel(partial(unseen_writer, method, options, writers), range(len(writers))))
            print(
                f"{name:8}{method:9}",
                *(f"T={t}: {each:.2%}" for t, each in zip(counts, own, strict=True)),
                f"unseen writer: {unseen:.2%}",
                flush=True,
            )
    filters_and_rejection(writers)
    speed(by_writer("MMG")[0])
