"""The ledger: each statement, what it rests on, and the code that stands for it.

The paper's statements are in ledger.toml, ours in sharp.toml, and the errata in errata.toml. A
check belongs to the statement that its name begins with, so ``test_lemma_6_2__proved`` is a check
of ``lemma_6_2``. No status is stored: it comes from a run.
"""

import importlib
import inspect
import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from kcp_ref.inputs.types import Json
from proofs_checks.kit.audit import PROVED, WHOLE

FOLDER = Path(__file__).parent.parent

GRADES = {
    "false": "False as stated",
    "slip in prose": "A slip in the prose",
    "slip in a proof": "Slips inside proofs of true statements",
    "typo": "Typos",
    "convention": "A convention",
    "terminology": "Terminology",
    "degenerate case": "A degenerate case",
}
"""Each grade of erratum, the gravest first, with its heading."""


@dataclass(frozen=True)
class Erratum:
    """What is amiss in print. Its statement needs a counterexample and a check of the repair."""

    grade: str
    where: str
    printed: str
    """The few printed symbols at issue."""
    trouble: str
    counterexample: str
    repair: str
    survives: str


@dataclass(frozen=True)
class Statement:
    key: str
    title: str
    says: str
    code: list[str]
    """Names in `kcp_ref`, each of which the statement's own checks must call."""
    assumes: str = ""
    uses: list[str] = field(default_factory=list)
    runs: list[str] = field(default_factory=list)
    """Statements that are audited whenever this one is: they derive its constants or terms."""
    equations: list[str] = field(default_factory=list)
    """The printed numbers of the equations that are part of this statement."""
    by_hand: str = ""
    """What joins the proved steps into the statement. No machine has settled it."""
    trusts: str = ""
    """For a statement that is proved whole: the facts that its proof takes for granted."""
    given: list[str] = field(default_factory=list)
    """For the same: the statements whose conclusions are that proof's hypotheses."""
    erratum: Erratum | None = None

    @property
    def names(self) -> list[str]:
        """What ``pytest -k`` may call the statement: its key, and those of its equations."""
        return [self.key, *(f"eq_{e.lower().replace('.', '_')}" for e in self.equations)]


@dataclass(frozen=True)
class Check:
    module: str
    name: str
    kinds: tuple[str, ...]
    summary: str
    """The first paragraph of its docstring. For a proof, that says which step is proved."""

    @property
    def is_proof(self) -> bool:
        return PROVED in self.kinds or self.is_whole

    @property
    def is_whole(self) -> bool:
        return WHOLE in self.kinds


def _read(name: str) -> Json:
    return tomllib.loads((FOLDER / name).read_text("utf-8"))


def _statements(name: str) -> dict[str, Statement]:
    errata = {key: Erratum(**entry) for key, entry in _read("errata.toml")["errata"].items()}
    entries = _read(name).items()
    return {key: Statement(key, **entry, erratum=errata.get(key)) for key, entry in entries}


PRINTED = _statements("ledger.toml")
OURS = _statements("sharp.toml")
STATEMENTS = PRINTED | OURS
GAPS: list[dict[str, str]] = _read("errata.toml")["gaps"]


def key_of(test_name: str) -> str:
    """The statement that a test's name points to."""
    return test_name.removeprefix("test_").partition("__")[0]


def is_proved_whole(key: str) -> bool:
    """Whether the statement has a proof that leaves nothing to the hand."""
    return any(check.is_whole for check in checks()[key])


def still_given(key: str) -> list[str]:
    """The statements that a whole proof rests on, at any depth, and that have no such proof."""
    below = (still_given(k) if is_proved_whole(k) else [k] for k in STATEMENTS[key].given)
    return list(dict.fromkeys(each for keys in below for each in keys))


def selection(name: str) -> list[str]:
    """The statements that ``pytest -k name`` audits; none if the name is not in the ledger."""
    return [key for s in STATEMENTS.values() if name in s.names for key in (s.key, *s.runs)]


@cache
def checks() -> dict[str, list[Check]]:
    """The checks in this folder, by statement."""
    found: dict[str, list[Check]] = {}
    for path in sorted(FOLDER.glob("test_*.py")):
        for name, test in vars(importlib.import_module(f"{FOLDER.name}.{path.stem}")).items():
            if name.startswith("test_") and hasattr(test, "sources"):
                kinds = tuple(source.kind for source in test.sources)
                summary = (inspect.getdoc(test) or "").partition("\n\n")[0].replace("\n", " ")
                found.setdefault(key_of(name), []).append(Check(path.name, name, kinds, summary))
    return found
