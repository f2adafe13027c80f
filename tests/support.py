"""Paths and small builders that the tests share."""

import json
import os
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import inkformats
from inkformats.analysis.decorations.detection import Detector
from inkformats.converters.review.workspace import Workspace
from inkformats.synthetic.lettering import write_word

REPOSITORY = Path(__file__).parent.parent
SAMPLES = REPOSITORY / "samples"
_DATA = Path(os.environ.get("INK_DATA", REPOSITORY.parent / "shared" / "data"))
_CORPORA = Path(os.environ.get("INK_CORPORA", "~/.cache/ink-corpora")).expanduser()


def _or_skip(path):
    if not path.exists():
        pytest.skip(f"{path.name} is not on this machine")
    return path


def real(name):
    return _or_skip(_DATA / name)


def corpus(name):
    return _or_skip(_CORPORA / name)


def inkml(body):
    return f'<ink xmlns="http://www.w3.org/2003/InkML">{body}</ink>'.encode()


def read_inkml(body, **options):
    return inkformats.read(inkml(body), **options)


def upx(body, before=""):
    namespaces = 'xmlns="http://unipen.nici.ru.nl/upx" xmlns:inkml="http://www.w3.org/2003/InkML"'
    return f'<upx {namespaces} schemaVersion="0.9.5">{before}<hwData>{body}</hwData></upx>'.encode()


def codes(records):
    return [record.code for record in records]


def errors(path, **options):
    return [finding for finding in inkformats.validate(path, **options) if finding.severity == "error"]


def points_of(ink, node):
    return [ink.strokes[s.stroke].values[s.start : s.stop].tolist() for each in node.walk() for s in each.spans]


def line(*corners, count=20):
    """A polyline through the corners, with `count` points on each side."""
    return np.concatenate([np.linspace(a, b, count) for a, b in pairwise(corners)])


def oval(x, y, across, down, start=0, end=360, count=60):
    angles = np.radians(np.linspace(start, end, count))
    return np.column_stack([x + across * np.cos(angles), y + down * np.sin(angles)])


def millimetres(*strokes):
    return inkformats.Ink.from_arrays(strokes, unit="mm")


def written(text, x=10.0, baseline=20.0, size=3.0, seed=0):
    """The strokes of a line of synthetic handwriting."""
    rng, strokes = np.random.default_rng(seed), []
    for word in text.split():
        strokes += write_word(word, x, baseline, size, rng)
        x = max(stroke[:, 0].max() for stroke in strokes) + 1.4 * size
    return strokes


def bounds(strokes, margin=0.0):
    points = np.vstack(strokes)
    return (*(points.min(axis=0) - margin), *(points.max(axis=0) + margin))


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in sorted(folder.rglob("*")) if p.is_file()}


def reviewer(path, name="tester", **options):
    """What the review page talks to, without a server."""
    return Workspace(Path(path), Detector.configured(None, None, None), name, {}, **options)


def save_review(workspace, labels, page=0, file=0):
    """Shows a page, and saves these (kind, strokes) as all its labels."""
    place = {"file": file, "page": page}
    version = workspace.actions["page"](place)["version"]
    records = [{"kind": kind, "strokes": strokes} for kind, strokes in labels]
    return workspace.actions["save"](place | {"version": version, "labels": records})


def persons_labels(path):
    ink = inkformats.read(path)
    return sorted((node.text, node.stroke_indices) for node in ink.walk() if node.label and node.label.by_person)


def pen_export(path, pages=1, strokes=None, seed=0):
    """Pen JSON with a line of synthetic writing on each page, or only the first `strokes` of them."""
    records = [
        {
            "pageInfo": {"section": 3, "owner": 27, "book": 1, "page": page + 1},
            "startTime": 1000 * number,
            "dotArray": [{"x": x, "y": y, "f": 500, "timestamp": 1000 * number} for x, y in points.round(2).tolist()],
        }
        for page in range(pages)
        for number, points in enumerate(written("some plain ink", seed=100 * seed + page)[:strokes])
    ]
    Path(path).write_text(json.dumps(records))
    return Path(path)
