"""Scores the handwriting recogniser. Usage: handwriting.py lines|pages|time|kanji [SET...]; the default is set 2."""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import statistics
import sys
import time
from collections import Counter
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import wordfreq
from corpora import iamondo_pages, in_parallel
from kanji import samples

import inkformats
from inkformats import Ink, Node
from inkformats.analysis import cleanup, decorations
from inkformats.evaluation import edit_distance, evaluate, word_counts
from inkformats.geometry.sheet import Sheet
from inkformats.model.editing import just
from inkformats.recognition import handwriting

# IAMonDo's mark for a sign that has no character.
PLACEHOLDER = "<Symbol/>"
DECORATIONS = ("Marking_Underline", "Marking_Encircling")
# The slower comparisons use one page in so many.
SAMPLE_STEP = 4
KANJI_PER_LINE = 5


def true_lines(ink: Ink) -> list[Node]:
    return [node for node in ink.walk() if node.level == "Textline" and text_of(node).strip()]


def text_of(line: Node) -> str:
    return (line.text or "").replace(PLACEHOLDER, "")


def read(ink: Ink, strokes: frozenset[int], language: str = "en") -> str:
    found = handwriting.Recognizer(language).recognize(just(ink, sorted(strokes)))
    return found[0].text if found else ""


def decorations_of(ink: Ink, lines: list[Node]) -> list[set[int]]:
    """Each true underline or enclosure goes to the line whose box, made twice as high, it overlaps most."""
    boxes = np.array([Sheet.of(ink, line.stroke_indices).bounds for line in lines])
    boxes += np.outer(boxes[:, 3] - boxes[:, 1], [0, -0.5, 0, 0.5])
    found: list[set[int]] = [set() for _ in lines]
    for node in ink.walk():
        if node.level in DECORATIONS or (node.level == "Structure" and node.text in ("underline", "box", "circle")):
            box = Sheet.of(ink, node.stroke_indices).bounds
            shared = (np.minimum(boxes[:, 2:], box[2:]) - np.maximum(boxes[:, :2], box[:2])).clip(0).prod(axis=1)
            if shared.any():
                found[shared.argmax()].update(node.stroke_indices)
    return found


def count_lines(sampled: set[Path], path: Path) -> Counter:
    """Errors and totals, by the name of a row."""
    ink, counts = inkformats.read(path), Counter()
    lines, reading = true_lines(ink), cache(partial(read, ink))
    if not lines:
        return counts
    bare, cleaned = replace(ink, nodes=()), cleanup.clean(ink)
    filtered = {"no filter": set()} | {
        preset: {index for each in decorations.detect(bare, preset) for index in each.stroke_indices}
        for preset in ("spec", "default")
    }

    def add(row: str, truth: str, text: str) -> None:
        counts[row, "errors"] += edit_distance("".join(truth.split()), "".join(text.split()))
        counts[row, "of"] += len("".join(truth.split()))

    changed = {index for edit in cleaned.edits for index in edit.replaced}
    for line, tidy, marks in zip(lines, true_lines(cleaned.ink), decorations_of(ink, lines), strict=True):
        truth, strokes = text_of(line), frozenset(line.stroke_indices)
        text = reading(strokes)
        add("true lines", truth, text)
        add("after clean", truth, read(cleaned.ink, frozenset(tidy.stroke_indices)) if strokes & changed else text)
        for name, removed in filtered.items():
            add(f"all lines with their decorations, {name}", truth, reading((strokes | marks) - removed))
            if marks:
                add(f"decorated lines, {name}", truth, reading((strokes | marks) - removed))
        if marks:
            add("decorated lines, decorations taken out by the truth", truth, text)
        for language in ("en", "none") if path in sampled else ():
            text = reading(strokes) if language == "en" else reading(strokes, language)
            add(f"sample, language {language}", truth, text)
            missed = word_counts(truth) - word_counts(text)
            for word, count in word_counts(truth).items():
                if word.isdigit() or (word.isalpha() and not wordfreq.word_frequency(word, "en")):
                    row = f"sample, language {language}, {'numbers' if word.isdigit() else 'unlisted words'} missed"
                    counts.update({(row, "errors"): missed[word], (row, "of"): count})
    return counts


def score_lines(pages: list[Path]) -> None:
    counts = sum(in_parallel(partial(count_lines, set(pages[::SAMPLE_STEP])), pages), Counter())
    for row in sorted({row for row, _ in counts}):
        print(f"{row:60}{counts[row, 'errors'] / counts[row, 'of']:7.1%} of {counts[row, 'of']}", flush=True)


def transcribed(preset: str, path: Path) -> Ink:
    return handwriting.transcribe(replace(inkformats.read(path), nodes=()), preset=preset)


def score_pages(pages: list[Path]) -> None:
    def report(title: str, paths: list[Path], inks: list[Ink]) -> None:
        scores = evaluate(paths, inks, text=True).as_dict()
        errors, found = scores["error_rates"], scores["words_found"]["f1"]
        rates = f"characters {errors['characters_spaces_aside']['value']:.1%}, words {errors['words']['value']:.1%}"
        print(f"{title:24}F1 {found['value']:.3f} {found['interval']}; errors: {rates}", flush=True)

    sample, read_pages = pages[::SAMPLE_STEP], in_parallel(partial(transcribed, "default"), pages)
    report("all pages, default", pages, read_pages)
    report("sample, default", sample, read_pages[::SAMPLE_STEP])
    for preset in ("spec", "none"):
        report(f"sample, {preset}", sample, in_parallel(partial(transcribed, preset), sample))


def time_pages(pages: list[Path]) -> None:
    recognizer, times = handwriting.Recognizer(), []
    for path in pages[::SAMPLE_STEP]:
        ink, start = replace(inkformats.read(path), nodes=()), time.perf_counter()
        handwriting.transcribe(ink, recognizer)
        times.append(time.perf_counter() - start)
    print(f"a page: median {statistics.median(times):.1f} s, longest {max(times):.1f} s, of {len(times)} pages")


def score_kanji(_: list[Path]) -> None:
    native = [(text, [stroke[:, :2] for stroke in strokes]) for text, is_native, strokes in samples() if is_native]
    step = max(np.ptp(np.vstack(strokes)[:, 0]) for _, strokes in native)
    for length in (1, KANJI_PER_LINE):
        errors = 0
        for first in range(0, len(native), length):
            texts, shapes = zip(*native[first : first + length], strict=True)
            line = Ink.from_arrays(
                [np.add(each, (step * place, 0)) for place, shape in enumerate(shapes) for each in shape]
            )
            errors += edit_distance(
                "".join(texts), read(line, frozenset(range(len(line.strokes))), "ja").replace(" ", "")
            )
        print(f"kanji, {length} to a line: {errors} errors in {len(native)} characters")


if __name__ == "__main__":
    run = {"lines": score_lines, "pages": score_pages, "time": time_pages, "kanji": score_kanji}[sys.argv[1]]
    run(iamondo_pages(map(int, sys.argv[2:] or [2])))
