"""The ledger is whole, and the machinery of the audit can fail."""

import pkgutil
from graphlib import TopologicalSorter

import pytest
import sympy

from proofs_checks import ledger, report
from proofs_checks.evidence import Audit, upper_limit
from proofs_checks.ledger import STATEMENTS

PRINTED = {
    "theorem_3": 2, "proposition_3": 1, "corollary_3": 1, "lemma_3": 1, "lemma_6": 10, "lemma_b": 1,
    "remark_6": 4, "remark_b": 1, "example_2": 1, "assumption": 2,
    "eq_2": 6, "eq_3": 7, "eq_6": 11, "eq_a": 1, "eq_b": 8,
}  # fmt: skip


def test_every_numbered_item_has_exactly_one_entry():
    names = [name for statement in STATEMENTS.values() for name in ledger.names_of(statement)]
    for prefix, count in PRINTED.items():
        assert [names.count(f"{prefix}_{i + 1}") for i in range(count)] == [1] * count, prefix


def test_every_entry_has_a_check_and_every_check_an_entry():
    assert set(ledger.checks()) == set(STATEMENTS)


def test_no_link_is_dead_or_circular():
    for statement in STATEMENTS.values():
        assert [pkgutil.resolve_name(f"kcp_ref.{name}") for name in statement.code]
    order = TopologicalSorter({key: s.uses for key, s in STATEMENTS.items()}).static_order()
    assert set(order) == set(STATEMENTS)


def test_each_erratum_has_a_counterexample_and_a_checked_repair():
    for key, checks in ledger.checks().items():
        refuted = any("counterexample" in check.kinds for check in checks)
        repaired = any("repaired" in check.name for check in checks)
        assert refuted == repaired == (STATEMENTS[key].erratum is not None), key


def test_the_pages_are_current(request):
    if request.config.getoption("--write-docs", False):
        pytest.skip("they are being rewritten")
    docs = ledger.HERE.parent / "docs"
    assert (docs / "errata.md").read_text("utf-8") == report.errata_page()
    assert (docs / "audit.md").read_text("utf-8").endswith(report.ledger_section())
    assert (docs / "paper.md").read_text("utf-8").endswith(report.map_section())


X = sympy.Symbol("x", positive=True)


@pytest.mark.parametrize(
    "check",
    [
        lambda audit: None,
        lambda audit: audit.at_most(2, 1, false={"less": 0}),
        lambda audit: audit.at_least(1, 2, false={"more": 3}),
        lambda audit: audit.at_most(1, 3, false={"still true": 2}),
        lambda audit: audit.at_most(1, 3, false={}),
        lambda audit: audit.at_most(0, 0, false={"less": -1}),
        lambda audit: audit.equal(1, 1, 2),
        lambda audit: audit.equal(X, X + 1),
        lambda audit: audit.holds(None),
        lambda audit: audit.never_negative(X - 1, false={"less": -X}),
        lambda audit: audit.never_negative(X, false={"still true": X / 2}),
        lambda audit: audit.rarely([False] * 5, 0.3, false={"always": [True] * 5}),
        lambda audit: audit.rarely([False, True] * 50, 0.3, false={"always": [True] * 100}),
    ],
)
def test_a_wrong_or_empty_check_fails(check):
    audit = Audit()
    with pytest.raises(AssertionError):
        audit.run(check)
        audit.conclude(needed=1)


def test_the_confidence_limit():
    assert upper_limit(0, 20) == pytest.approx(1 - 0.001 ** (1 / 20))
    assert upper_limit(19, 20) == pytest.approx(0.999 ** (1 / 20))


def test_the_verdict_comes_from_the_outcomes():
    good, bad = (report.Outcome("eq_2_1", "SymPy", passed, 1, None, 0) for passed in (True, False))
    verdicts = [report.verdict(seen, 2) for seen in ([good, good], [good], [good, bad])]
    assert verdicts == ["checked", "partly run", "FAILED"]
