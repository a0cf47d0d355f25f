"""A package that comes only with another may go when that one changes."""

import ast
import re
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
SITE_MODULES = {path.stem for path in ROOT.glob("docs/_build_site/*.py")}
OURS = {"docs", "kcp_ref", "proofs_checks", "tests", *SITE_MODULES}
DISTRIBUTIONS = {
    "PIL": "pillow",
    "dateutil": "python-dateutil",
    "importlinter": "import-linter",
    "typing_extensions": "typing-extensions",
    "z3": "z3-solver",
}


def imported(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("folder", "extras"),
    [
        ("kcp_ref/explore", ["explore"]),
        ("kcp_ref", ["explore", "files", "lint", "test"]),
        ("docs", ["docs"]),
        ("proofs_checks", ["test"]),
        ("tests", ["test"]),
    ],
)
def test_every_imported_package_is_declared(folder, extras):
    requirements = [*PROJECT["dependencies"]]
    for extra in extras:
        requirements += PROJECT["optional-dependencies"][extra]
    declared = {re.match(r"[\w-]+", requirement)[0] for requirement in requirements}
    others = set(imported(folder)) - OURS - sys.stdlib_module_names
    assert {DISTRIBUTIONS.get(name, name) for name in others} - declared == set()
