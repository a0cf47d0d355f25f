"""Connects the audit to pytest: its options, its fixtures, and the table at the end."""

from collections.abc import Generator
from dataclasses import asdict
from typing import Any

import pytest
import sympy

from kcp_ref.display.grid import as_text
from kcp_ref.theory import bounds
from proofs_checks import ledger, report
from proofs_checks.evidence import Audit


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("audit").addoption
    add("--deep", action="store_true", help="20 times the instances, from fresh seeds")
    add("--write-docs", action="store_true", help="rewrite the pages that come from the ledger")


@pytest.fixture
def audit(request: pytest.FixtureRequest, source: Any, monkeypatch: pytest.MonkeyPatch) -> Audit:
    if source.kind == "SymPy":
        # The package's own formulas then run on symbols.
        monkeypatch.setattr(bounds, "log", sympy.log)
        monkeypatch.setattr(bounds, "sqrt", sympy.sqrt)
    return Audit(deep=request.config.getoption("--deep", False))


def _key(item: pytest.Item) -> str | None:
    is_check = hasattr(getattr(item, "function", None), "sources")
    return ledger.key_of(item.name) if is_check else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """``-k`` matches substrings, but lemma_6_1 should not bring lemma_6_10 with it."""
    owners = {name: s.key for s in ledger.STATEMENTS.values() for name in ledger.names_of(s)}
    for item in items:
        if (key := _key(item)) in ledger.STATEMENTS:
            item.extra_keyword_matches.update(ledger.names_of(ledger.STATEMENTS[key]))
    if wanted := owners.get(config.option.keyword):
        config.hook.pytest_deselected(items=[item for item in items if _key(item) != wanted])
        items[:] = [item for item in items if _key(item) == wanted]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item: pytest.Function) -> Generator[None, Any, Any]:
    result = yield
    if (key := _key(item)) and result.when == "call":
        seen: Any = item.funcargs["audit"]
        source: Any = item.funcargs["source"]
        counts = (seen.instances, seen.slack, sum(seen.refuted.values()))
        result.audit = asdict(report.Outcome(key, source.kind, result.passed, *counts))
    return result


def pytest_terminal_summary(terminalreporter: Any, config: pytest.Config) -> None:
    results = [r for status in ("passed", "failed") for r in terminalreporter.stats.get(status, [])]
    outcomes = [report.Outcome(**result.audit) for result in results if hasattr(result, "audit")]
    if not outcomes:
        return
    terminalreporter.section("audit of the paper")
    terminalreporter.line(as_text([report.HEADER, *report.rows(outcomes)], left=(0, 1, 5)))
    if config.getoption("--write-docs", False):
        if len(outcomes) < sum(len(c.kinds) for each in ledger.checks().values() for c in each):
            terminalreporter.line("The docs were not written: that takes a run of every check.")
            return
        docs = ledger.HERE.parent / "docs"
        (docs / "audit.md").write_text(report.audit_page(outcomes), "utf-8")
        (docs / "errata.md").write_text(report.errata_page(), "utf-8")
        symbols = (docs / "paper.md").read_text("utf-8").partition(report.MAP_START)[0]
        (docs / "paper.md").write_text(symbols + report.map_section(), "utf-8")
