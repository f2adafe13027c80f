"""Runs `annotate --preset spec` on every IAMonDo page, and checks each output against its input."""

import statistics
import tempfile
from collections import Counter
from pathlib import Path

from click.testing import CliRunner
from corpora import iamondo_classes, iamondo_pages, in_parallel

import inkformats
from inkformats.converters.cli import main
from inkformats.geometry.sheet import Sheet


def run_page(path: Path) -> tuple[Counter[str], float]:
    original = inkformats.read(path)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.upx")
        done = CliRunner().invoke(main, ["annotate", str(path), str(output), "--preset", "spec"]).exit_code == 0
        valid = not any(finding.severity == "error" for finding in inkformats.validate(output))
        result = inkformats.read(output)
    whole = result.nodes[: len(original.nodes)] == original.nodes and result.strokes == original.strokes
    counts = Counter({"pages": 1, "pages done": done, "pages valid": valid, "pages whole": whole})
    found = {i: node.text for node in result.nodes if node.level == "decoration" for i in node.stroke_indices}
    for index, truth in enumerate(iamondo_classes(original)):
        wanted = {"underline": ("underline",), "enclosure": ("box", "circle")}.get(
            truth, ("underline", "box", "circle")
        )
        counts[f"{truth} strokes"] += 1
        counts[f"{truth} strokes labelled"] += found.get(index) in wanted
    return counts, Sheet.of(original).writing_size


if __name__ == "__main__":
    results = in_parallel(run_page, iamondo_pages())
    for name, count in sorted(sum((counts for counts, _ in results), Counter()).items()):
        print(f"{name:28}{count:8}")
    twentieths = statistics.quantiles([size for _, size in results], n=20)
    print(f"writing size: median {twentieths[9]:.2f} mm; 5% {twentieths[0]:.2f}, 95% {twentieths[-1]:.2f}")
