"""What is installed, and what the library may not do."""

import ast
import tomllib

from support import REPOSITORY

HOMES = {"inkformats": "inkformats", "converters": "inkformats.converters", "schemas": "inkformats.schemas"}


def test_every_package_is_listed_for_the_wheel():
    on_disk = {
        ".".join([name, *path.parent.relative_to(REPOSITORY / folder).parts])
        for folder, name in HOMES.items()
        for path in (REPOSITORY / folder).rglob("*.py")
    }
    assert set(tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]) == on_disk


def test_the_extra_all_has_every_extra_that_users_need():
    extras = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    (named,) = extras.pop("all")
    assert set(named.removeprefix("inkformats[").removesuffix("]").split(",")) == extras.keys() - {"dev", "docs"}


def test_the_library_neither_prints_nor_exits_nor_imports_the_application():
    for path in set((REPOSITORY / "inkformats").rglob("*.py")) - {REPOSITORY / "inkformats/__main__.py"}:
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Call):
                assert ast.unparse(node.func) not in ("print", "sys.exit"), path
            elif isinstance(node, ast.Import | ast.ImportFrom):
                names = [getattr(node, "module", None) or "", *(each.name for each in node.names)]
                assert not {"click", "rich", "converters"} & set(".".join(names).split(".")), path
