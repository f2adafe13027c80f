"""Commands, reviews, renames and copies in random order in one folder."""

import os
import random
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import inkml, pen_export, reviewer, save_review

import inkformats
from inkformats import InkError
from inkformats.converters.cli import main

STEMS = ("a", "b", "c")
COMMANDS = ("convert", "annotate", "filter", "filter --use-labels", "layout", "clean", "clean --undo")


def shape(stroke):
    return stroke.xy.round(6).tobytes()


def labels_of(ink):
    return {
        (label.source.name, label.text, frozenset(shape(ink.strokes[index]) for index in node.stroke_indices))
        for node in ink.walk()
        for label in node.labels
        if label.by_person
    }


class Folder:
    """Each public method is one thing that a user does. None deletes a file, or moves one onto another."""

    def __init__(self, rng):
        self.rng, self.sizes, self.labels, self.reviews = rng, {"a": 4, "b": 4}, set(), 0
        Path("c.inkml").write_bytes(inkml("".join(f'<trace xml:id="s{n}">{n} 0,{n} 9,{n} 4</trace>' for n in range(4))))
        self.strokes = set(map(shape, inkformats.read("c.inkml").strokes))
        for stem in self.sizes:
            self._export(stem)

    def _export(self, stem):
        path = pen_export(f"{stem}.json", strokes=self.sizes[stem], seed=ord(stem))
        self.strokes.update(map(shape, inkformats.read(path).strokes))

    def _any(self, *suffixes):
        return self.rng.choice(sorted(name for name in os.listdir() if name.endswith(suffixes)) or ["absent.upx"])

    def _run(self, *arguments):
        result = CliRunner().invoke(main, arguments, env={"INKFORMATS_DEBUG": "1"}, catch_exceptions=False)
        assert "a fault in inkformats" not in result.output

    def command(self):
        source, force = self._any(".json", ".upx", ".inkml"), ["--force"] * (self.rng.random() < 0.8)
        named = self.rng.choice(STEMS) + self.rng.choice([".upx", ".upx", ".reviewed.upx"])
        self._run(*self.rng.choice(COMMANDS).split(), source, self.rng.choice([named, named, source]), *force)

    def replace_ink(self):
        # Only a UPX file's ink: to name one's own output as DST is an order to replace it.
        if (upx := Path(self._any(".upx"))).exists() and b'"ink":"' + upx.stem.encode() + b".inkml" in upx.read_bytes():
            self._run("convert", self._any(".json"), f"{upx.stem}.inkml", "--force")

    def batch(self):
        sources = [self._any(".json"), self._any(".json", ".upx")]
        self._run("annotate", *sources, "./", "-j", "1", "--force", "--report", self._any(".upx", ".json"))

    def review(self):
        self.reviews += 1
        try:
            workspace = reviewer(self._any(".json", ".upx", ".inkml"), f"person {self.reviews}")
            page = workspace.actions["page"]({"file": 0, "page": 0})
            labels = [(each["kind"], each["strokes"]) for each in page["labels"] if each["settled"]]
            labels += [(f"mark {self.reviews}", [each["index"]]) for each in page["strokes"][-1:]]
            saved = save_review(workspace, labels)["saved"]
        except InkError:
            return
        self.labels |= labels_of(inkformats.read(saved))

    def export_again(self):
        self.sizes[stem := self.rng.choice("ab")] += 1
        self._export(stem)

    def rename_or_copy(self):
        old, new = self._any(".upx").removesuffix(".upx"), self.rng.choice([*STEMS, "d", "e", "f"])
        suffixes = self.rng.choice([(".upx", ".inkml"), (".upx", ".inkml"), (".upx",), (".inkml",)])
        move = self.rng.choice([os.rename, shutil.copy])
        if all(os.path.exists(old + each) and not os.path.exists(new + each) for each in suffixes):
            for suffix in suffixes:
                move(old + suffix, new + suffix)

    def check(self):
        strokes, labels = set(), set()
        for name in os.listdir():
            try:
                ink = inkformats.read(name)
            except InkError:
                continue
            strokes.update(map(shape, ink.strokes))
            labels |= labels_of(ink)
        assert self.strokes <= strokes and self.labels <= labels


STEPS = {"command": 6, "review": 4, "rename_or_copy": 4, "export_again": 1, "replace_ink": 1, "batch": 1}


@pytest.mark.parametrize("seed", range(int(os.environ.get("INKFORMATS_WALKS", 12))))
def test_every_stroke_and_every_saved_label_can_still_be_read(seed):
    rng = random.Random(seed)
    folder = Folder(rng)
    for step in rng.choices(list(STEPS), list(STEPS.values()), k=30):
        print(step, sorted(os.listdir()))
        getattr(folder, step)()
        folder.check()
    assert folder.labels
