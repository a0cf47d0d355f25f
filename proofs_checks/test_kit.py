"""The machinery of the audit can fail, and reports what it saw."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F

import pytest
import sympy

from kcp_ref import Segmentation
from kcp_ref.theory import bounds, decompose
from proofs_checks.kit import ledger, report, tails
from proofs_checks.kit.audit import Audit, Findings, lower_limit, upper_limit
from proofs_checks.kit.prover import Claim, has_counterexample, holds_for_all
from proofs_checks.kit.scan import Move, Scan
from proofs_checks.kit.sources import EXAMPLE, PROVED, WHOLE, constructed, evidence
from proofs_checks.kit.symbols import L, d, n, x, y

PASSES, FAILS = [0.5] * 100, [True] * 100


@pytest.mark.parametrize(
    "check",
    [
        lambda audit: None,
        lambda audit: audit.at_most(2, 1, false={"less": 0.5}),
        lambda audit: audit.at_least(1, 2, false={"more": 3}),
        lambda audit: audit.at_most(1, 3, false={"still true": 2}),
        lambda audit: audit.at_most(1, 3, false={"far too strong": 0.003}),
        lambda audit: audit.at_least(3, 1, false={"far too strong": 1000}),
        lambda audit: audit.at_most(1, 3, false={}),
        lambda audit: audit.at_most(0, 0, false={"less": -1}),
        lambda audit: audit.equal(1, 1, 2),
        lambda audit: audit.equal(x, x + 1),
        lambda audit: audit.holds(None),
        lambda audit: audit.rarely(PASSES[:5], 0.3, false={}),
        lambda audit: audit.rarely([0.5, 2] * 50, 0.3, false={}),
        lambda audit: audit.rarely([0] * 100, 0.3, false={}),
        lambda audit: audit.rarely(PASSES, 0.3, false={"not shown": FAILS[:35] + [False] * 65}),
        lambda audit: audit.proves(Claim([], x > 0), false={"not a proof's check": x > 1}),
    ],
)
def test_a_wrong_or_empty_check_fails(check):
    with pytest.raises(AssertionError):
        evidence(EXAMPLE)(check)(Audit())


@pytest.mark.parametrize(
    "check",
    [
        lambda audit: audit.holds(True),
        lambda audit: audit.proves(Claim([], x >= 1), false={"more": x >= 2}),
        lambda audit: audit.proves(Claim([x >= 2], x >= 1), false={"still true": x >= 2}),
        lambda audit: audit.proves(Claim([x >= 2], x >= 1), false={}),
        lambda audit: audit.proves(Claim([x > 2, x < 1], x > 9), false={"v": Claim([], x > 1)}),
        lambda audit: audit.proves(Claim([], sympy.true), false={"no symbol": sympy.false}),
        lambda audit: audit.proves(Claim([], sympy.Eq(x, x)), false={"a real one": x > 1}),
        lambda audit: bounds.lemma_6_5(Segmentation([0, 2, 4]), m_n_squared=x),
    ],
)
def test_a_wrong_or_empty_proof_fails(check):
    with pytest.raises(AssertionError):
        evidence(PROVED)(check)(Audit())


count, total = sympy.symbols("count total", nonnegative=True)
ADDING = Scan(
    start={count: 0, total: 0},
    moves={"add": Move({count: count + 1, total: total + x}, [x <= 2], free=[x])},
    at_the_end=[count >= 1],
)


def prove(claims, stronger):
    evidence(WHOLE)(lambda audit: audit.proves_all(claims, false={"less": stronger}))(Audit())


@pytest.mark.parametrize(
    ("scan", "invariant", "conclusion", "failing"),
    [
        (ADDING, total <= 2 * count - 1, total <= 2 * count, "the start"),
        (ADDING, total <= count, total <= 2 * count, "add"),
        (ADDING, total <= 3 * count, total <= 2 * count, "the end"),
        # The sign of a symbol must not be assumed after a move that may break it.
        (
            replace(ADDING, moves={"take": Move({total: total - x}, free=[x])}),
            count >= 0,
            count > 0,
            "take",
        ),
    ],
)
def test_a_scan_fails_where_its_proof_does(scan, invariant, conclusion, failing):
    stronger = ADDING.claims(total <= 2 * count, total <= count)
    prove(ADDING.claims(total <= 2 * count, total <= 2 * count + 1), stronger)
    with pytest.raises(AssertionError, match=f"z3 found that {failing} fails at"):
        prove(scan.claims(invariant, conclusion), stronger)


def test_a_scan_refuses_symbols_that_would_make_the_induction_unsound():
    with pytest.raises(AssertionError, match="frees a lasting symbol"):
        ADDING.claims(sympy.Eq(total, count * x), total <= 2 * count)
    for assumed in ("nonpositive", "positive", "integer"):
        with pytest.raises(AssertionError, match="assumes more"):
            Scan({sympy.Symbol("s", **{assumed: True}): 0}, {}, []).claims(x > 1, x > 0.5)


def test_a_replay_holds_real_values_to_the_conditions():
    assert ADDING.replay({}, [("add", {x: 2}), ("add", {x: F(1, 3)})]) == {count: 2, total: F(7, 3)}
    for steps in ([("add", {x: 3})], [("add", {x: 0})], []):
        with pytest.raises(AssertionError):
            ADDING.replay({}, steps)


def test_a_failure_shows_its_instance():
    pair = (Segmentation([0, 2, 9]), Segmentation([0, 3, 9]))
    with pytest.raises(AssertionError) as caught:
        evidence(constructed(lambda: [pair]))(lambda audit, _: audit.equal(1, 2))(Audit())
    assert caught.value.__notes__ == ["on Segmentation([0, 2, 9]) and Segmentation([0, 3, 9])"]


def test_the_prover_takes_nothing_for_granted():
    assert holds_for_all(Claim([x > 1], sympy.sqrt(x) < x))
    assert holds_for_all(Claim([d < n], d + 1 <= n))
    assert not holds_for_all(Claim([x < y], x + 1 <= y))
    assert not holds_for_all(Claim([], sympy.Ne(sympy.sqrt(L - 1) + x, 0, evaluate=False)))
    assert not holds_for_all(Claim([L >= 1], sympy.Ge(1 / (L - 1) ** 2, 0, evaluate=False)))
    assert holds_for_all(Claim([x < F(2718, 1000)], x < sympy.E))
    assert not holds_for_all(Claim([x < F(2719, 1000)], x < sympy.E))


def test_a_counterexample_is_whole_where_it_must_be():
    assert has_counterexample(Claim([2 * x > 9, 2 * x < 10], sympy.false))
    assert not has_counterexample(Claim([2 * d > 9, 2 * d < 10], sympy.false))
    assert not has_counterexample(Claim([sympy.log(n) > n], sympy.false))


def test_the_confidence_limits():
    assert upper_limit(0, 20) == pytest.approx(1 - 0.001 ** (1 / 20))
    assert upper_limit(19, 20) == pytest.approx(0.999 ** (1 / 20))
    assert lower_limit(20, 20) == pytest.approx(0.001 ** (1 / 20))


def test_a_law_by_convolution():
    """Two fair coins of norm 5 have Q = 0 or 50, so Q/50 is binomial over the segments."""
    block = next(each.block for each in tails.with_no_jump() if each.block.n == 2)
    assert decompose(block, [(3, 4), (3, 4)]).segment(0, 2).Q == pytest.approx(50)
    law = tails.Blocks("", block, 3).law(lambda terms: terms.Q)
    assert law.values == pytest.approx([0, 50, 100, 150])
    assert law.probabilities == pytest.approx([1 / 8, 3 / 8, 3 / 8, 1 / 8])
    assert [law.upper_quantile(p) for p in (0.1, 0.2, 0.9)] == pytest.approx([150, 100, 0])


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("lemma_6_2", "proved whole"),
        ("theorem_3_1", "proved whole, given lemma_6_9"),
        ("lemma_6_9", "steps proved"),
        ("lemma_6_7", "checked"),
        ("eq_3_5", "checked; typo"),
        ("lemma_3_1", "false as stated; repair: steps proved"),
    ],
)
def test_the_verdict_follows_the_outcomes_and_the_grade(key, expected):
    good = [report.Outcome(check.name, True, Findings()) for check in ledger.checks()[key]]
    bad = report.Outcome(good[0].name, False, Findings())
    runs = (good, good[1:], [bad, *good[1:]])
    verdicts = [report.verdict(ledger.STATEMENTS[key], seen) for seen in runs]
    assert verdicts == [expected, "partly run", "FAILED"]


def run_pytest(*arguments):
    command = [sys.executable, "-X", "utf8", "-m", "pytest", "-q", "proofs_checks", *arguments]
    done = subprocess.run(command, cwd=ledger.FOLDER.parent, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout
    return done.stdout


def test_one_statement_is_printed_in_full():
    text = " ".join(run_pytest("-k", "eq_b_2").split())
    assert "Says Matching segments differ in length" in text
    assert "Assumes As the upper bound of Proposition 3.1." in text
    assert "Proved Both inequalities" in text
    assert "D: 2 to 50" in text
    assert "Tightest observed/bound = 1 ([0, " in text
    assert "Refuted 1% less for the lengths" in text


def test_a_theorem_brings_its_constants_and_nothing_else():
    listed = run_pytest("-k", "theorem_3_2", "--collect-only")
    keys = {ledger.key_of(line.partition("::")[2]) for line in listed.splitlines() if "::" in line}
    assert keys == {"theorem_3_2", "eq_6_11", "remark_6_3"}
