"""The time of `recognize` and `clean` on IAMonDo pages, against an earlier revision, on one core.

    python benchmarks/recognize_and_clean.py [REVISION [CASE ...]]

Each version runs in a process of its own, and they take turns. A ratio of 0.5 is half the earlier processor time.
"""

import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
RELEASE = "7ca47dc"
SERVE = "--serve"
# The second process must import the earlier tree, whatever is installed.
if sys.argv[1:2] == [SERVE]:
    sys.path.insert(0, sys.argv[2])

import inkformats  # noqa: E402
from inkformats import Ink, Node, Span  # noqa: E402
from inkformats.analysis import cleanup, layout  # noqa: E402
from inkformats.recognition import symbols  # noqa: E402

STROKES, PAGE_STROKES = 6000, range(500, 701)
# Each case: its title, its parts and its rounds. The times of the parts are added up; of the rounds the least counts.
PAGES = 10
CASES = {
    "clean": ("clean, 10 pages, layout included", PAGES, 3),
    "page": ("recognize, 6,000 strokes on one page", 1, 1),
    "notebook": ("recognize, 6,000 strokes in a notebook", 1, 1),
    "laid-out": ("recognize, 3 laid-out pages", 3, 1),
}


def chosen_pages() -> list[Path]:
    """The first pages of 500 to 700 strokes, enough for every case."""
    from corpora import iamondo_pages

    paths, strokes = [], 0
    for path in iamondo_pages([2]):
        if (count := len(inkformats.read(path).strokes)) in PAGE_STROKES:
            paths.append(path)
            if (strokes := strokes + count) >= STROKES and len(paths) >= PAGES:
                break
    return paths


def notebook(pages: list[Ink]) -> Ink:
    strokes, nodes = [], []
    for page in pages:
        first = len(strokes)
        strokes += page.strokes[: STROKES - first]
        nodes.append(Node("page", spans=tuple(map(Span, range(first, len(strokes))))))
    return Ink(tuple(strokes), tuple(nodes))


def one_page(pages: list[Ink]) -> Ink:
    """The pages side by side, three across."""
    step = 1.1 * np.max([np.ptp(np.vstack([stroke.xy for stroke in page.strokes]), axis=0) for page in pages], axis=0)
    placed = [stroke.xy + step * (n % 3, n // 3) for n, page in enumerate(pages) for stroke in page.strokes]
    return Ink.from_arrays(placed[:STROKES])


def serve(paths: list[str]) -> None:
    """For each line that names a case and a part, print the seconds and a digest of the result."""
    if not Path(inkformats.__file__).is_relative_to(sys.path[0]):
        sys.exit(f"{inkformats.__file__} was imported in place of the tree in {sys.path[0]}")
    pages, recognizer = [Ink(inkformats.read(path).strokes) for path in paths], symbols.Recognizer.load()
    inputs: dict[str, Callable[[int], Ink]] = {
        "clean": pages.__getitem__,
        "page": lambda _: one_page(pages),
        "notebook": lambda _: notebook(pages),
        "laid-out": cache(lambda part: layout.analyze(pages[part])),
    }
    symbols.transcribe(cleanup.clean(Ink(pages[0].strokes[:50])).ink, recognizer)
    print("ready", flush=True)
    for case, part in map(str.split, sys.stdin):
        ink, start = inputs[case](int(part)), time.process_time()
        result = cleanup.clean(ink).ink if case == "clean" else symbols.transcribe(ink, recognizer)
        seconds = time.process_time() - start
        print(seconds, digest(result), flush=True)


def digest(ink: Ink) -> str:
    nodes = [(node.level, node.spans, [label.alternates for label in node.labels]) for node in ink.walk()]
    return hashlib.sha256(
        b"".join([repr(nodes).encode(), *(each.values.tobytes() for each in ink.strokes)])
    ).hexdigest()


def answer(server: subprocess.Popen[str], request: str) -> list[str]:
    assert server.stdin and server.stdout
    server.stdin.write(request)
    server.stdin.flush()
    return server.stdout.readline().split() or sys.exit("a version could not be timed")


def compare(servers: list[subprocess.Popen[str]], case: str) -> None:
    title, parts, rounds = CASES[case]
    seconds, digests = np.empty((rounds, parts, len(servers))), [set(), set()]
    for turn, part, version in np.ndindex(seconds.shape):
        seconds[turn, part, version], found = answer(servers[version], f"{case} {part}\n")
        digests[version].add(found)
    now, before = seconds.min(axis=0).sum(axis=0)
    verdict = "the same results" if digests[0] == digests[1] else "OTHER RESULTS"
    print(f"{title:44}{now / before:6.2f}   ({now:.2f} s, {before:.2f} s), {verdict}", flush=True)


def main(revision: str = RELEASE, *cases: str) -> None:
    paths, one_thread = chosen_pages(), os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    with tempfile.TemporaryDirectory() as earlier, ExitStack() as running:
        archive = subprocess.run(["git", "archive", revision], cwd=ROOT, stdout=subprocess.PIPE, check=True)
        subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
        servers = []
        for tree in (ROOT.resolve(), earlier):
            command = [sys.executable, __file__, SERVE, tree, *paths]
            server = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=one_thread)
            servers.append(running.enter_context(server))
            answer(server, "")
        print(f"this tree against {revision}")
        for case in cases or CASES:
            compare(servers, case)


if __name__ == "__main__":
    serve(sys.argv[3:]) if sys.argv[1:2] == [SERVE] else main(*sys.argv[1:])
