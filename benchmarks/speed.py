"""Reading, writing and validating against their yardsticks, on one core. Usage: speed.py [NAME...]"""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from corpora import corpus, formulas, iamondo_pages
from lxml import etree
from timing import compared, seconds

import inkformats
from inkformats.formats.unipen.includes import RECENT

REPOSITORY = Path(__file__).parent.parent
WACOM = REPOSITORY / ".venv-wacom"
READING_ROUNDS = 7


def each(work: Callable[[Any], object], items: Sequence[Any]) -> Callable[[], None]:
    def run() -> None:
        for item in items:
            work(item)

    return run


def read_and_touch(path: Path) -> None:
    """Asks for every stroke's points and every node's text, so that work which a reader puts off counts too."""
    ink = inkformats.read(path)
    for stroke in ink.strokes:
        _ = stroke.xy
    for node in ink.walk():
        _ = node.text


def crohme(scratch: Path) -> None:
    """Wacom's library runs in its own environment and times itself, so that starting it does not count.

    It only parses. Both sides read the files that it can read, and have read them once before they are timed.
    """
    if not (WACOM / ".installed").exists():
        print("Wacom's library / read: skipped; `make wacom` installs it")
        return
    command = [WACOM / "bin" / "python", REPOSITORY / "tests" / "wacom_oracle.py", "seconds"]
    paths, theirs, ours = formulas(40), [], []
    for _ in range(READING_ROUNDS):
        answer = json.loads(subprocess.run([*command, *paths], capture_output=True, check=True).stdout)
        paths = list(map(Path, answer["read"]))
        theirs.append(answer["seconds"])
        each(read_and_touch, paths)()
        ours.append(seconds(each(read_and_touch, paths), repeats=1))
    title = f"Wacom's library / read and touch, {len(paths)} CROHME files"
    print(f"{title:60}{min(theirs) / min(ours):7.2f}   ({min(theirs):.3f} s, {min(ours):.3f} s)", flush=True)


def iamondo(scratch: Path) -> None:
    paths, parser = iamondo_pages()[::10], etree.XMLParser(collect_ids=False)
    bare_parse = each(lambda name: etree.parse(name, parser), list(map(str, paths)))
    compared("read and touch IAMonDo / lxml", each(read_and_touch, paths), bare_parse, READING_ROUNDS)
    compared("read IAMonDo, touching nothing / lxml", each(inkformats.read, paths), bare_parse, READING_ROUNDS)


def _written(scratch: Path, suffix: str, sources: Sequence[Path]) -> list[Path]:
    paths = [scratch / f"{number}{suffix}" for number in range(len(sources))]
    for source, path in zip(sources, paths, strict=True):
        inkformats.write(inkformats.read(source), path)
    return paths


def write(scratch: Path) -> None:
    for name, paths in (("CROHME", formulas(40)), ("IAMonDo", iamondo_pages()[::20])):
        inks = list(map(inkformats.read, paths))
        for suffix in (".inkml", ".upx"):
            serial = iter(range(10**9))

            def save(
                ink: inkformats.Ink, stem: str = f"{name}{suffix[1:]}", suffix: str = suffix, serial: Any = serial
            ) -> None:
                inkformats.write(ink, scratch / f"{stem}{next(serial)}{suffix}")

            compared(f"write {name} as {suffix} / read its source", each(save, inks), each(inkformats.read, paths))
            outputs = _written(Path(tempfile.mkdtemp(dir=scratch)), suffix, paths)
            compared(f"write {name} as {suffix} / read it back", each(save, inks), each(inkformats.read, outputs))


def plain_unipen(path: Path) -> list[list[list[float]]]:
    strokes: list[list[list[float]]] = []
    in_ink = False
    with open(path, encoding="latin-1") as file:
        for line in file:
            words = line.split()
            if line.startswith(".") and line[1:2].isalpha():
                if in_ink := words[0] in (".PEN_DOWN", ".PEN_UP"):
                    strokes.append([])
                elif words[0] == ".INCLUDE":
                    included = path.parent / words[1]
                    strokes += plain_unipen(included if included.exists() else corpus("unipen") / "include" / words[1])
            elif in_ink and words:
                strokes[-1].append([float(word) for word in words])
    return strokes


def unipen(scratch: Path) -> None:
    def afresh(path: Path) -> None:
        RECENT.forget()
        inkformats.read(path)

    paths = sorted((corpus("unipen") / "data").rglob("*.dat"))[::200]
    compared("a plain loop / read UNIPEN, includes parsed anew", each(plain_unipen, paths), each(afresh, paths))


def pen_json(scratch: Path) -> None:
    for shape in ("dots", "page", "export"):
        paths = [scratch / f"{shape}{number}.json" for number in range(12)]
        for source, path in zip(iamondo_pages(), paths, strict=False):
            ink = inkformats.read(source)
            arrays = (np.column_stack([stroke.xy, stroke.t]).round(2) for stroke in ink.strokes)
            inkformats.write(inkformats.Ink.from_arrays(arrays, "mm"), path, shape=shape)
        compared(
            f"read pen JSON ({shape}) / json.load",
            each(inkformats.read, paths),
            each(lambda path: json.loads(path.read_bytes()), paths),
        )


def validate(scratch: Path) -> None:
    for suffix in (".inkml", ".upx", ".json", ".unp"):
        paths = _written(scratch, suffix, iamondo_pages()[::60])
        compared(f"validate {suffix} / read", each(inkformats.validate, paths), each(inkformats.read, paths))


if __name__ == "__main__":
    for measure in (crohme, iamondo, write, unipen, pen_json, validate):
        if measure.__name__ in (sys.argv[1:] or [measure.__name__]):
            with tempfile.TemporaryDirectory() as folder:
                measure(Path(folder))
