"""Trains on more and more of IAMonDo sets 0 and 1, scores on set 2, and draws docs/pictures/learning-curve.svg."""

import random
import statistics
from functools import partial
from pathlib import Path

from corpora import iamondo_pages
from timing import seconds, tiled

import inkformats
from inkformats import evaluation, learning
from inkformats.analysis import decorations, layout
from inkformats.drawing.scene import PALETTE

SIZES = (5, 20, 100, 400)
MEASURES = ("Writing or not", "Underlines", "Enclosures", "Words", "Lines")
PICTURE = Path(__file__).parents[1] / "docs" / "pictures" / "learning-curve.svg"
PANEL_WIDTH, LOWEST = 176, 0.4


def scores(model: learning.Model | None) -> list[float]:
    """Those of `MEASURES`, and then text lost."""
    score = partial(evaluation.evaluate, iamondo_pages([2]), mapping="iamondo", model=model, jobs=None)
    marks, groups = score().as_dict(), score(levels=["word", "line"]).as_dict()
    return [
        groups["writing_or_not"]["value"],
        *(marks["classes"][name]["strict"]["f1"]["value"] for name in ("underline", "enclosure")),
        *(groups["levels"][name]["f1"]["value"] for name in ("word", "line")),
        marks["text_lost"]["value"],
    ]


def panel(number: int, rules: float, values: list[float]) -> str:
    def y(value: float) -> float:
        return round(200 - 160 * (value - LOWEST) / (1 - LOWEST), 1)

    points = [(22 + 38 * place, y(value)) for place, value in enumerate(values)]
    parts = [f'<text x="80" y="18" font-weight="bold">{MEASURES[number]}</text>']
    parts += [f'<path d="M0 {y(tenth / 10)}h158" stroke="#ddd"/>' for tenth in range(round(10 * LOWEST), 11)]
    parts.append(f'<path d="M0 {y(rules)}h158" stroke="#555" stroke-dasharray="5 4"/>')
    corners = " ".join(f"{x},{height}" for x, height in points)
    parts.append(f'<polyline points="{corners}" fill="none" stroke="{PALETTE[0]}" stroke-width="2"/>')
    for (x, height), size in zip(points, SIZES, strict=True):
        parts.append(f'<circle cx="{x}" cy="{height}" r="3.5" fill="{PALETTE[0]}"/><text x="{x}" y="218">{size}</text>')
    return f'<g transform="translate({40 + number * PANEL_WIDTH})">{"".join(parts)}</g>'


def picture(rules: list[float], curve: list[list[float]]) -> str:
    width = 32 + PANEL_WIDTH * len(MEASURES)
    ticks = range(round(10 * LOWEST), 11)
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} 250" width="{width}" height="250"',
            ' font-family="sans-serif" font-size="13" text-anchor="middle">',
            f'<rect width="{width}" height="250" fill="white"/>',
            *(f'<text x="20" y="{204 - 160 * (t / 10 - LOWEST) / (1 - LOWEST):.0f}">{t / 10}</text>' for t in ticks),
            *(panel(number, rules[number], [each[number] for each in curve]) for number in range(len(MEASURES))),
            f'<text x="{width // 2}" y="242">Pages of training. The dashed line is the rules.</text></svg>\n',
        ]
    )


def print_times(model: learning.Model) -> None:
    pages = (inkformats.Ink(inkformats.read(path).strokes) for path in iamondo_pages([2]))
    inks = [ink for ink in pages if 500 <= len(ink.strokes) <= 700]
    for name, work in (("detect", decorations.detect), ("layout", layout.analyze)):
        with_model = partial(work, model=model)
        median = statistics.median(seconds(with_model, ink) for ink in inks)
        one, ten = (sum(seconds(with_model, tiled(ink, n), repeats=2) for ink in inks[:3]) for n in (1, 10))
        print(f"{name}: median {median:.3f} s for 500 to 700 strokes; ten times the strokes take {ten / one:.1f} times")


if __name__ == "__main__":
    paths = iamondo_pages([0, 1])
    random.Random(0).shuffle(paths)
    print("Pages", *MEASURES, "Text lost", sep=" | ")
    rules, curve = scores(None), []
    print("rules", *(f"{each:.5f}" for each in rules), sep=" | ", flush=True)
    for size in SIZES:
        model = learning.train(paths[:size], mapping="iamondo", jobs=None)
        curve.append(scores(model))
        print(size, *(f"{each:.5f}" for each in curve[-1]), sep=" | ", flush=True)
    PICTURE.write_text(picture(rules, curve))
    print_times(model)
