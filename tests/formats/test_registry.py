import json
import subprocess
import sys

import pytest
from support import SAMPLES

from inkformats.io import extras


def test_the_list_says_what_each_format_does_and_needs(cli, monkeypatch):
    monkeypatch.setattr(extras, "find_spec", lambda module: None)
    rows = {row["name"]: row for row in json.loads(cli("formats", "--json").stdout)}
    assert [rows["png"][key] for key in ("read", "write", "needs")] == [False, True, None]
    assert (rows["parquet"]["needs"], rows["parquet"]["installed"]) == ("parquet", False)
    assert "[parquet], absent" in cli("formats").stdout


@pytest.mark.parametrize(
    ("sample", "own"),
    [("hello.inkml", "inkml"), ("hello.upx", "inkml upx"), ("note.json", "penjson"), ("hello.unp", "unipen")],
)
def test_reading_one_format_loads_no_other(sample, own):
    program = "import sys, inkformats; inkformats.read(sys.argv[1]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program, SAMPLES / sample], text=True).split()
    loaded = {name.split(".")[2] for name in modules if name.startswith("inkformats.formats.")}
    assert loaded == {"registry", *own.split()} and not {"pypdf", "svgelements", "rmscene", "scipy"} & set(modules)
