"""Reads every real file, takes it to UPX + InkML and back to its own format, and validates each output.

Usage: read_everything.py [--every N] [data] [crohme] [unipen] [iamondo]
"""

import argparse
import tempfile
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
import xmlschema
from corpora import DATA, corpus, in_parallel
from lxml import etree

import inkformats
from inkformats import Ink, InkError
from inkformats.io.source import Journal, ReadOptions, Source
from inkformats.validation.xml_schema import against_bundled

NOT_INK = (".set", ".lg", ".txt")
FOLDERS = {
    "data": lambda: [DATA / name for name in ("inkml", "upx", "unipen", "neonotes")],
    "crohme": lambda: [corpus("crohme")],
    "unipen": lambda: [corpus("unipen/data")],
    "iamondo": lambda: [corpus("iamondo")],
}


@cache
def w3c_schema() -> xmlschema.XMLSchema:
    with warnings.catch_warnings(action="ignore"):
        return xmlschema.XMLSchema(DATA / "spec" / "inkml.xsd", validation="lax", allow="local")


def same_verdict(path: Path) -> bool:
    source = Source.open(path, ReadOptions(), Journal())
    root = source.parsed.root
    roots = list(root) if root.tag == "several-roots" else [root]
    theirs = all(etree.QName(each).namespace is not None and w3c_schema().is_valid(each) for each in roots)
    return theirs == (not against_bundled(source, "inkml.xsd"))


def same(first: Ink, second: Ink) -> bool:
    def labels(ink: Ink) -> list[object]:
        return [(node.level, [label.alternates for label in node.labels], node.spans) for node in ink.walk()]

    def points(ink: Ink) -> list[np.ndarray]:
        columns = [np.concatenate([s.values for s in ink.strokes] or [[]], axis=None)]
        return [
            *columns,
            np.concatenate([s.xy for s in ink.strokes] or [[]], axis=None),
            np.array([len(s) for s in ink.strokes]),
        ]

    alike = all(np.array_equal(a, b, equal_nan=True) for a, b in zip(points(first), points(second), strict=True))
    return alike and labels(first) == labels(second)


def check(path: Path) -> list[str]:
    """What happened to a file. Entries with a colon name the file."""
    try:
        ink = inkformats.read(path)
    except InkError as error:
        return [f"not read: {path.parent.name}/{path.name}: {error.message}"]
    events = ["read", *(f"warning {code}" for code in {warning.code for warning in ink.warnings})]
    with tempfile.TemporaryDirectory() as folder:
        current = ink
        for name in ["pair.upx", *{"inkml": ["back.inkml"], "unipen": ["back.unp"]}.get(ink.format or "", [])]:
            output = Path(folder, name)
            events += (f"{name} lost {loss.code}" for loss in inkformats.write(current, output))
            current = inkformats.read(output)
            faults = [finding.message for finding in inkformats.validate(output) if finding.severity == "error"]
            events.append(f"{name} invalid: {path.name}: {faults[0]}" if faults else f"{name} valid")
            events.append(f"{name} same" if same(ink, current) else f"{name} differs: {path.name}")
    if ink.format == "inkml" and DATA.exists():
        events.append("schemas agree" if same_verdict(path) else f"schemas disagree: {path.name}")
    return events


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(FOLDERS))
    parser.add_argument("--every", type=int, default=1)
    arguments = parser.parse_args()
    for name in arguments.names:
        found = (path for folder in FOLDERS[name]() for path in folder.rglob("*"))
        paths = sorted(path for path in found if path.is_file() and (name == "data" or path.suffix not in NOT_INK))[
            :: arguments.every
        ]
        print(f"{name}: {len(paths)} files", flush=True)
        for event, count in sorted(Counter(event for events in in_parallel(check, paths) for event in events).items()):
            print(f"{count:8}  {event}", flush=True)
