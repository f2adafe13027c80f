"""Draws the synthetic samples in this folder. Run: python samples/draw.py [FOLDER]"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import inkformats
from inkformats import Label, LabelSource, Node
from inkformats.model.context import MM_PER_NCODE_UNIT
from inkformats.model.editing import add_to_pages
from inkformats.model.tree import DECORATION, whole_strokes
from inkformats.recognition.kanji import Database
from inkformats.recognition.symbols import Recognizer
from inkformats.synthetic.lettering import waver, write_word

PAGE = {"section": 3, "owner": 1012, "book": 3017, "page": 42}
TRUTH = LabelSource("synthetic: samples/draw.py", "machine", settings={"synthetic": True})
SIZE_MM = 2.6


class Sketch:
    """Strokes in millimetres, and the true label of each."""

    def __init__(self, seed: int):
        self.rng = np.random.default_rng(seed)
        self.strokes: list[np.ndarray] = []
        self.nodes: list[Node] = []
        self.pauses_before: set[int] = set()

    def add(self, strokes: list[np.ndarray], level: str, text: str) -> Node:
        first = len(self.strokes)
        self.strokes += strokes
        label = Label.of(text, DECORATION if level == DECORATION else "truth", TRUTH)
        return Node(level, (label,), spans=whole_strokes(range(first, len(self.strokes))))

    def line(self, text: str, x: float, baseline: float) -> list[np.ndarray]:
        """Write a line, and give each word's left, top, right and bottom."""
        words, boxes = [], []
        for word in text.split():
            strokes = write_word(word, x, baseline, SIZE_MM, self.rng)
            words.append(self.add(strokes, "word", word))
            boxes.append(np.concatenate([np.vstack(strokes).min(axis=0), np.vstack(strokes).max(axis=0)]))
            x = boxes[-1][2] + 1.4 * SIZE_MM
        self.nodes.append(Node("line", (Label.of(text, source=TRUTH),), tuple(words)))
        return boxes

    def mark(self, level: str, text: str, *paths: Any, shake: float = 0.12) -> None:
        strokes = [waver(np.array(path, dtype=float), 0.6, shake, 12, self.rng) for path in paths]
        self.pauses_before |= {len(self.strokes), len(self.strokes) + len(strokes)}
        self.nodes.append(self.add(strokes, level, text))

    def underline(self, first: np.ndarray, last: np.ndarray, y: float) -> None:
        self.mark(DECORATION, "underline", [(first[0] - 1, y), (last[2] + 1, y + 0.15)], shake=0.04)

    def box(self, first: np.ndarray, last: np.ndarray, baseline: float) -> None:
        left, top, right, bottom = first[0] - 2, baseline - 6.6, last[2] + 2, baseline + 3.2
        three_sides = [(left, top), (left, bottom), (left + 0.2, top), (right, top), (right, bottom)]
        self.mark(DECORATION, "box", three_sides, [(left, bottom), (right, bottom)])

    def circle(self, word: np.ndarray, level: str = DECORATION, text: str = "circle") -> None:
        angles = np.radians(np.linspace(70, 432, 60))
        radii = (word[2:] - word[:2]) / 2 + 2.4
        self.mark(level, text, (word[:2] + word[2:]) / 2 + radii * np.column_stack([np.cos(angles), -np.sin(angles)]))


def note_page() -> Sketch:
    page = Sketch(seed=7)
    words = page.line("Team notes 12 may", 16, 22)
    page.underline(words[0], words[1], 23.9)
    page.line("Order paper and ten pens", 16, 36)
    words = page.line("call the bank", 18, 51)
    page.box(words[0], words[2], 51)
    page.circle(page.line("before 10 am", 64, 51)[1])
    words = page.line("send the draft on friday", 16, 66)
    page.underline(words[4], words[4], 68.6)
    words = page.line("lunch at noon one", 16, 80)
    page.mark("near-miss", "strike-through", [(words[2][0] - 0.5, 78.9), (words[2][2] + 0.5, 78.4)])
    page.mark("near-miss", "empty box", [(16, 89), (16, 95), (22, 95)], [(16, 89), (22, 89), (22, 95)])
    page.circle(page.line("book room 4b", 26, 95)[2])
    page.circle(np.array([92.0, 90.0, 95.0, 93.0]), "near-miss", "empty circle")
    page.line("cost =", 16, 112)
    page.line("96", 39, 108.5)
    page.mark("near-miss", "fraction bar", [(37, 110.3), (47, 110.4)])
    page.line("12", 39, 116.5)
    words = page.line("ask for help", 68, 112)
    page.box(words[0], words[2], 112)
    return page


def as_dots(page: Sketch) -> list[dict[str, Any]]:
    records, time = [], 1765313505000
    for index, points in enumerate(page.strokes):
        time += 6000 * (index in page.pauses_before)
        pressure = 420 + 160 * np.sin(np.linspace(0.3, 2.8, len(points)))
        dots = [
            {"x": x, "y": y, "f": round(f), "timestamp": time + 11 * n}
            for n, ((x, y), f) in enumerate(zip((points / MM_PER_NCODE_UNIT).round(2).tolist(), pressure, strict=True))
        ]
        records.append({"pageInfo": PAGE, "startTime": time, "endTime": dots[-1]["timestamp"], "dotArray": dots})
        time = dots[-1]["timestamp"] + int(page.rng.integers(90, 260))
    return records


def labelled(page: Sketch) -> inkformats.Ink:
    return add_to_pages(inkformats.read(json.dumps(as_dots(page)).encode()), [page.nodes])


def write_small_samples(folder: Path) -> None:
    """Two words in every format."""
    page = Sketch(seed=1)
    page.line("hello ink", 10, 15)
    ink = labelled(page)
    for name, shape in (("hello.dots.json", "dots"), ("hello.page.json", "page"), ("hello.export.json", "export")):
        inkformats.write(ink, folder / name, shape=shape)
    inkformats.write(ink, folder / "hello.upx")
    inkformats.write(ink, folder / "hello.unp")
    inkformats.write(ink, folder / "hello-differences.inkml", coding="second")
    strokes = json.loads((folder / "hello.export.json").read_text())["strokes"]
    blocks = [{"version": "1.0", "pageInfo": PAGE}, {"chunkIndex": 0, "strokes": strokes}]
    fenced = "".join(f"- ```json\n  {json.dumps(block)}\n  ```\n" for block in blocks)
    (folder / "hello.md").write_text(f"book:: 3017\npage:: 42\n\n{fenced}")


def write_form(folder: Path) -> None:
    """The filling of form.toml, and alternates as an outside recogniser might give them."""
    page = Sketch(seed=3)
    page.line("third street", 12, 19)
    page.line("ann@post.org", 12, 34)
    page.line("12", 64, 19)
    page.line("tea", 76, 19)
    for box, digit in enumerate("90210"):
        page.line(digit, 12.5 + 8 * box, 49)
    inkformats.write(labelled(page), folder / "form.json")
    words = [word for line in page.nodes for word in line.children]
    groups = [
        *((word.text or "", word.stroke_indices) for word in words[:-5]),
        ("90210", [i for word in words[-5:] for i in word.stroke_indices]),
    ]
    found = [{"text": text, "strokes": strokes, "score": 0.8} for text, strokes in groups]
    found.append({"text": "gO2lO", "strokes": groups[-1][1], "score": 0.9})
    lines = ",\n".join(map(json.dumps, found))
    (folder / "form-alternates.json").write_text(
        f'{{"recognizer": "synthetic example", "alternates": [\n{lines}\n]}}\n'
    )


def write_kanji(folder: Path) -> None:
    """The sample database, and a shaky 東 with strokes 4 and 6 exchanged and stroke 8 backwards."""
    database, rng = Database.load(), np.random.default_rng(2)
    database.save(folder / "kanji.upx")
    strokes = [waver(stroke.xy * (0.2, 0.22), 0.6, 0.2, 9, rng).round(2) for stroke in database["東"].ink.strokes]
    written = [strokes[number] for number in (0, 1, 2, 5, 4, 3, 6)] + [strokes[7][::-1]]
    inkformats.write(inkformats.Ink.from_arrays(written, "mm"), folder / "east.inkml")


def write_untidy(folder: Path) -> None:
    """Words with a loop drawn twice, a stroke gone over, a correction, a letter put in, and a late dot and bar."""
    rng = np.random.default_rng(4)
    hold, deal, bend, hello, think = (
        write_word(word, 10 + 21 * n, 15, 3, rng) for n, word in enumerate(["hold", "deal", "band", "hello", "think"])
    )
    hold[1] = np.vstack([hold[1], hold[1] + 0.1])
    deal.append(deal[3][2:] + 0.1)
    bend += write_word("e", bend[1][:, 0].min(), 15, 3.1, rng)
    hello.append(hello.pop(1))
    think += [think.pop(1), think.pop(3)]
    inkformats.write(
        inkformats.Ink.from_arrays([each.round(2) for each in hold + deal + bend + hello + think], "mm"),
        folder / "untidy.inkml",
    )


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    truth = labelled(note_page())
    inkformats.write(replace(truth, dataset={"name": "Synthetic note page"}), folder / "note-truth.upx")
    inkformats.write(truth, folder / "note.json")
    write_small_samples(folder)
    write_form(folder)
    write_kanji(folder)
    write_untidy(folder)
    Recognizer.load().save(folder / "symbols.upx")
    sums = Sketch(seed=5)
    sums.line("3 * 4 + 58", 10, 15)
    sums.line("sin 90 - 7", 10, 27)
    inkformats.write(labelled(sums), folder / "sums.json")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent)
