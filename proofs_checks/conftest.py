"""Connects the audit to pytest: its options, the choice of statements, and the report."""

from collections.abc import Generator
from dataclasses import asdict

import pytest

from kcp_ref.display.grid import as_text
from proofs_checks.kit import ledger, pages, report
from proofs_checks.kit.audit import Audit, Findings
from proofs_checks.kit.plugin import audit as audit


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("audit").addoption
    add("--deep", action="store_true", help="20 times the instances, from fresh seeds")
    add("--write-docs", action="store_true", help="rewrite the pages that come from the ledger")


def _key(item: pytest.Item) -> str | None:
    is_check = hasattr(getattr(item, "function", None), "sources")
    return ledger.key_of(item.name) if is_check else None


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(config: pytest.Config, items: list[pytest.Item]) -> None:
    """``-k`` matches substrings, but lemma_6_1 should not bring lemma_6_10 with it."""
    for statement in ledger.STATEMENTS.values():
        for item in items:
            if _key(item) in (statement.key, *statement.runs):
                item.extra_keyword_matches.update(statement.names)
    if wanted := ledger.selection(config.option.keyword):
        config.hook.pytest_deselected(items=[item for item in items if _key(item) not in wanted])
        items[:] = [item for item in items if _key(item) in wanted]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Function,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    result = yield
    if _key(item) and result.when == "call":
        seen = item.funcargs["audit"]
        assert isinstance(seen, Audit)
        vars(result).update(check=item.name, findings=asdict(seen.found))
    return result


def pytest_terminal_summary(
    terminalreporter: pytest.TerminalReporter, config: pytest.Config
) -> None:
    outcomes = [
        report.Outcome(result.check, result.passed, Findings(**result.findings))
        for status in ("passed", "failed")
        for result in terminalreporter.stats.get(status, [])
        if hasattr(result, "findings")
    ]
    if not outcomes:
        return
    terminalreporter.section("audit of the paper")
    terminalreporter.line(as_text([report.HEADER, *report.rows(outcomes)], left=(0, 5)))
    if wanted := ledger.selection(config.option.keyword):
        terminalreporter.line(f"\n{report.in_full(ledger.STATEMENTS[wanted[0]], outcomes)}")
    if config.getoption("--write-docs", False):
        every_check = sum(map(len, ledger.checks().values()))
        if sum(outcome.passed for outcome in outcomes) == every_check:
            pages.write(outcomes)
        else:
            terminalreporter.line("The docs were not written: every check must run, and pass.")
