import subprocess
import sys

import pytest
from support import SAMPLES


@pytest.mark.parametrize("module", ["onnxruntime", "rapidocr", "wordfreq"])
def test_without_the_extra_the_install_command_is_given(module):
    program = f"import sys; sys.modules[{module!r}] = None; from inkformats.converters.cli import main; main()"
    command = [sys.executable, "-c", program, "transcribe", SAMPLES / "note.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and done.stderr.endswith("pip install 'inkformats[handwriting]'\n")
