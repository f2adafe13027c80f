"""Times whole commands on the sample note, against a Python that only imports numpy, lxml and click."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

NOTE = Path(__file__).parents[1] / "samples/note.json"
ROUNDS = 25
PROGRAM = shutil.which("inkformats", path=Path(sys.executable).parent) or "inkformats"
COMMANDS = {
    "imports alone": [sys.executable, "-c", "import numpy, lxml.etree, click"],
    "annotate note.json note.upx": [PROGRAM, "annotate", NOTE, "new/note.upx"],
    "validate note.upx": [PROGRAM, "validate", "note.upx"],
    "validate note.json": [PROGRAM, "validate", NOTE],
    "render note.upx note.png": [PROGRAM, "render", "note.upx", "new/note.png"],
    "render note.upx note.svg": [PROGRAM, "render", "note.upx", "new/note.svg"],
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # pip compiles what it installs, so all are timed with their bytecode at hand. Our commands use one thread.
        settings = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
        settings |= {"PYTHONPYCACHEPREFIX": f"{folder}/bytecode", "OPENBLAS_NUM_THREADS": "1"}

        def seconds(command: list) -> float:
            shutil.rmtree(f"{folder}/new", ignore_errors=True)
            start = time.perf_counter()
            subprocess.run(command, cwd=folder, env=settings, check=True, capture_output=True)
            return time.perf_counter() - start

        seconds([PROGRAM, "annotate", NOTE, "note.upx"])
        rounds = [[seconds(command) for command in COMMANDS.values()] for _ in range(ROUNDS)]
    for number, title in enumerate(COMMANDS):
        # Each round is a ratio of its own, because the machine's speed drifts.
        ratio = statistics.median(times[number] / times[0] for times in rounds)
        print(f"{title:32}{ratio:6.2f}   ({1000 * statistics.median(times[number] for times in rounds):.0f} ms)")
