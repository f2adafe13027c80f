"""Parquet, a row for each sample. docs/machine-learning.md gives the schema."""

from importlib.util import find_spec

from ...errors import InkError

VERSION = 1
MAGIC = b"PAR1"


def require_pyarrow() -> None:
    if find_spec("pyarrow") is None:
        raise InkError("Parquet needs pyarrow: pip install 'inkformats[parquet]'", "missing-extra")
