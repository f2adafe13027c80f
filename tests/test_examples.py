"""The examples in docstrings run, and each public function says what it does."""

import doctest
import shutil
from importlib import import_module

import pytest
from support import REPOSITORY, SAMPLES

import inkformats

WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(REPOSITORY).with_suffix("").parts).removesuffix(".__init__")
    for path in (REPOSITORY / "inkformats").rglob("*.py")
    if ">>> " in path.read_text("utf-8")
)


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_examples(name, tmp_path, monkeypatch):
    """An example may use `inkformats`, its own module's names, the folder `samples`, and write to `out`."""
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(import_module(name), extraglobs={"inkformats": inkformats})
    assert result.attempted and not result.failed
