"""KanjiVG's references against the tegaki samples: recognition, feedback on injected errors, and speed."""

import statistics
import time
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
from corpora import corpus, in_parallel

import inkformats
from inkformats import Ink
from inkformats.recognition.kanji import Database
from inkformats.recognition.kanji.matchers import MATCHERS


@cache
def database() -> Database:
    return Database.load(corpus("kanji/kanjivg"))


@cache
def samples() -> list[tuple[str, bool, list[np.ndarray]]]:
    """The character, whether the native writer drew it, and its strokes."""
    found = []
    for path in sorted(corpus("kanji/tegaki-lab").rglob("*.xml")):
        strokes = inkformats.read(path).strokes
        found.append(
            (
                chr(int(path.stem)),
                "native" in str(path),
                [s.xy if s.t is None else np.column_stack([s.xy, s.t]) for s in strokes],
            )
        )
    return found


def damaged(
    kind: str, text: str, strokes: list[np.ndarray], rng: np.random.Generator
) -> tuple[list[np.ndarray], list[int]] | None:
    """The strokes, and the numbers that feedback must name."""
    strokes, count = list(strokes), len(strokes)
    one, other = sorted(rng.choice(max(count, 2), 2, replace=False).tolist())
    any_one, points = int(rng.integers(count)), np.vstack(strokes)[:, :2]
    side, radicals = np.ptp(points, axis=0).max(), database()[text].radicals
    if kind == "reversed":
        strokes[any_one] = np.column_stack([strokes[any_one][::-1, :2], strokes[any_one][:, 2:]])
        return strokes, [any_one + 1]
    if kind == "extra":
        start, angle = rng.uniform(points.min(axis=0), points.max(axis=0)), rng.uniform(0, 2.3)
        strokes.insert(
            any_one,
            np.linspace(start, start + rng.uniform(0.15, 0.4) * side * np.array([np.cos(angle), np.sin(angle)]), 10),
        )
        return strokes, [any_one + 1]
    if kind == "order" and count > 1:
        strokes[one], strokes[other] = strokes[other], strokes[one]
        return strokes, [one + 1, other + 1]
    if kind == "missing" and count > 2:
        return strokes[:any_one] + strokes[any_one + 1 :], [any_one + 1]
    if kind.endswith("radical") and len(radicals) > 1 and count == len(database()[text].ink.strokes):
        own = min((each.strokes for each in radicals if len(each.strokes) > 1), key=len, default=())
        if not own or 2 * len(own) > count:
            return None
        place = np.vstack([strokes[n] for n in own])[:, :2]
        shift = 0.35 * side * np.array([[1, 0], [-1, 0], [0, 1], [0, -1]])[rng.integers(4)]
        alike = [
            each
            for each in database().characters
            if len(each.ink.strokes) == len(own) and each.text not in [r.name for r in radicals]
        ]
        new = [stroke.xy for stroke in alike[rng.integers(len(alike))].ink.strokes]
        for n, path in zip(own, new, strict=True):
            fitted = (path - np.vstack(new).min(axis=0)) / np.ptp(np.vstack(new), axis=0) * np.ptp(
                place, axis=0
            ) + place.min(axis=0)
            strokes[n] = fitted if kind == "wrong-radical" else strokes[n][:, :2] + shift
        return strokes, [n + 1 for n in own]
    return None


def recognition(number: int) -> Counter[tuple[str, str]]:
    text, _, strokes = samples()[number]
    rng, counts = np.random.default_rng(number), Counter()
    cases = [(name, strokes, {"matcher": name}) for name in MATCHERS]
    cases += [(kind, each[0], {}) for kind in ("order", "reversed") if (each := damaged(kind, text, strokes, rng))]
    cases.append(("the first three quarters", strokes[: -(-3 * len(strokes) // 4)], {"unfinished": True}))
    for name, own, options in cases:
        ranked = [each.text for each in database().recognize(Ink.from_arrays(own), **options)]
        counts.update({(name, "all"): 1, (name, "first"): text in ranked[:1], (name, "in five"): text in ranked[:5]})
    return counts


def feedback(number: int) -> Counter[tuple[str, str]]:
    text, native, strokes = samples()[number]
    rng, counts, writer = np.random.default_rng(number), Counter(), "native" if native else "learner"
    verdict = database().check(Ink.from_arrays(strokes), text).verdict
    counts.update([(writer, "all"), (writer, verdict)])
    for kind in ("order", "reversed", "missing", "extra", "misplaced-radical", "wrong-radical"):
        if each := damaged(kind, text, strokes, rng):
            found = database().check(Ink.from_arrays(each[0]), text).findings
            named = [
                finding.written if kind == "extra" else finding.strokes for finding in found if finding.kind == kind
            ]
            counts.update({(kind, "all"): 1, (kind, "named exactly"): each[1] in named})
    return counts


def report(title: str, results: list[Counter[tuple[str, str]]]) -> None:
    totals = sum(results, Counter())
    print(title)
    for name in dict.fromkeys(name for name, _ in totals):
        shares = (
            f"{what} {count / totals[name, 'all']:.1%}"
            for (own, what), count in totals.items()
            if own == name and what != "all"
        )
        print(f"  {name} ({totals[name, 'all']}):", ", ".join(shares))


def milliseconds(searched: Database) -> float:
    inks, times = [Ink.from_arrays(strokes) for *_, strokes in samples()[::2]], []
    for ink in inks * 2:
        start = time.process_time()
        searched.recognize(ink)
        times.append(1000 * (time.process_time() - start))
    return statistics.mean(times)


if __name__ == "__main__":
    numbers, characters = range(len(samples())), database().characters
    report("recognition", in_parallel(recognition, numbers))
    report("feedback", in_parallel(feedback, numbers))
    tenfold = Database(replace(each, text=f"{each.text}{copy}") for copy in range(10) for each in characters)
    small, large = milliseconds(database()), milliseconds(tenfold)
    print(f"a query takes {small:.1f} ms; against ten times the characters {large / small:.1f} times as long")
