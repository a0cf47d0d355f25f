"""The ledger: each statement of the paper, what it rests on, and the code that stands for it.

The statements are in ledger.toml. A check belongs to the statement that its name begins with, so
``test_lemma_6_2__stronger`` is a check of ``lemma_6_2``. No status is stored: it comes from a run.
"""

import importlib
import tomllib
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).parent


@dataclass(frozen=True)
class Erratum:
    """What is wrong as printed. Its statement needs a counterexample and a check of the repair."""

    wrong: str
    counterexample: str
    repair: str
    survives: str


@dataclass(frozen=True)
class Statement:
    key: str
    title: str
    says: str
    code: list[str]
    assumes: str = ""
    uses: list[str] = field(default_factory=list)
    equations: list[str] = field(default_factory=list)
    """The printed numbers of the equations that are part of this statement."""
    erratum: Erratum | None = None


@dataclass(frozen=True)
class Check:
    module: str
    name: str
    kinds: tuple[str, ...]


def _load() -> dict[str, Statement]:
    entries, errata = (
        tomllib.loads((HERE / name).read_text("utf-8")) for name in ("ledger.toml", "errata.toml")
    )
    for key, erratum in errata.items():
        entries[key]["erratum"] = Erratum(**erratum)
    return {key: Statement(key, **entry) for key, entry in entries.items()}


STATEMENTS = _load()


def key_of(test_name: str) -> str:
    """The statement that a test's name points to."""
    return test_name.removeprefix("test_").partition("[")[0].partition("__")[0]


def names_of(statement: Statement) -> list[str]:
    """What ``pytest -k`` may call the statement: its key, and those of its equations."""
    return [statement.key, *(f"eq_{e.lower().replace('.', '_')}" for e in statement.equations)]


def checks() -> dict[str, list[Check]]:
    """The checks in this folder, by statement."""
    found: dict[str, list[Check]] = {}
    for path in sorted(HERE.glob("test_*.py")):
        for name, test in vars(importlib.import_module(f"{__package__}.{path.stem}")).items():
            if name.startswith("test_") and hasattr(test, "sources"):
                kinds = tuple(source.kind for source in test.sources)
                found.setdefault(key_of(name), []).append(Check(path.name, name, kinds))
    return found
