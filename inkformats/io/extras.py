"""Optional packages, and the message for one that is absent."""

from importlib.util import find_spec

from ..errors import InkError

# By the name of the extra: the module that it brings, and what needs it.
_EXTRAS = {
    "dask": ("distributed", "--scheduler needs Dask"),
    "learn": ("lightgbm", "training needs LightGBM"),
    "parquet": ("pyarrow", "Parquet needs pyarrow"),
    "remarkable": ("rmscene", "reMarkable's version 6 needs rmscene"),
}


def is_installed(extra: str) -> bool:
    return extra in _EXTRAS and find_spec(_EXTRAS[extra][0]) is not None


def require(extra: str) -> None:
    if not is_installed(extra):
        raise InkError(f"{_EXTRAS[extra][1]}: pip install 'inkformats[{extra}]'", "missing-extra")
