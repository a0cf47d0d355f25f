"""Lemmas 6.7 to 6.9 and the union bound, by exact sums, since sampling never meets a tail."""

import math
from fractions import Fraction as F
from functools import cache
from itertools import product

import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.theory import Finite, Model, Terms, bounds, decompose
from proofs_checks import instances
from proofs_checks.evidence import (
    COUNTEREXAMPLE,
    SYMBOLIC,
    evidence,
    exhaustive,
    searched,
    tail_sums,
)
from proofs_checks.instances import chance, coins

THIRD = F(1, 3)


def binomial(n, k, p):
    return math.comb(n, k) * p**k * (1 - p) ** (n - k)


def signs(half, agreeing, sign):
    return [sign] * agreeing + [-sign] * (half - agreeing)


@cache
def law_of_terms(bias, half, n_segments):
    """(probability, terms) for `coins`, with τ the whole series or its halves.

    The terms depend only on how many coins of each half agree in sign with their mean.
    """
    model, p = coins(bias, half), (1 + bias) / 2
    tau = kcp.Segmentation(range(0, 2 * half + 1, 2 * half // n_segments))
    return [
        (
            binomial(half, j, p) * binomial(half, k, p),
            decompose(model, signs(half, j, -1) + signs(half, k, 1)).terms(tau),
        )
        for j, k in product(range(half + 1), repeat=2)
    ]


@cache
def law_of_l(bias, half):
    """The same for one segment, where L depends only on the total, so n can be large."""
    exact = coins(bias, half)
    model = Model(exact.kernel, exact.laws, exact.segmentation, exact=False)
    return [
        (
            binomial(2 * half, k, (1 + bias) / 2),
            decompose(
                model, [float(v) for v in signs(half, k // 2, -1) + signs(half, k - k // 2, 1)]
            ).segment(0, 2 * half),
        )
        for k in range(2 * half + 1)
    ]


@evidence(
    tail_sums(lambda i: product([F(3, 10), F(1, 2)], [500], [1 + i * 12.34 % 39]), 40, needed=30)
)
def test_lemma_6_7(audit, case):
    """The bound holds for every θ at once if it holds at the θ that minimises it."""
    bias, half, x = case
    law = law_of_l(bias, half)
    a = law[0][1].A
    bound = bounds.lemma_6_7(a=a, theta=math.sqrt(x / (2 * a)), x=x, m_squared=1)
    tail = chance(law, lambda terms: abs(terms.L) > bound)
    weaker = 4 * x / 3 + 2 * math.sqrt(0.16 * a * x)
    audit.refutes(
        "1/2θ → 0.16/θ", chance(law, lambda terms: abs(terms.L) > weaker) > 2 * math.exp(-x)
    )
    if tail:
        # In logarithms, since tails this small would count as zero.
        exponent = math.log(tail.denominator) - math.log(tail.numerator)
        audit.at_least(exponent, x - math.log(2), false={"e^(−3x)": 3 * x})


@evidence(SYMBOLIC)
def test_lemma_6_7__best_theta(audit):
    a, x, m2, theta = sympy.symbols("a x m2 theta", positive=True)
    best = bounds.lemma_6_7(a=a, theta=sympy.sqrt(m2 * x / (2 * a)), x=x, m_squared=m2)
    gap = (sympy.sqrt(theta * a) - sympy.sqrt(m2 * x / (2 * theta))) ** 2
    audit.equal(bounds.lemma_6_7(a=a, theta=theta, x=x, m_squared=m2) - best, gap)


SHAPES = [(F(0), 20, 1), (F(0), 20, 2), (F(1, 2), 20, 1)]


@evidence(tail_sums(lambda i: [(*shape, 12 / i) for shape in SHAPES], 45, needed=30))
def test_lemma_6_8(audit, case):
    *shape, x = case
    law, bound = law_of_terms(*shape), bounds.lemma_6_8(d=shape[2], x=x, m_squared=1)
    tail = chance(law, lambda terms: terms.Q - terms.v > bound)
    audit.refutes("14/3 → 1/2", chance(law, lambda t: t.Q - t.v > bound * 3 / 28) > math.exp(-x))
    if tail:
        audit.at_most(tail, math.exp(-x), false={"never": 0})


@evidence(tail_sums(lambda i: [(*shape, 1 + F(1, i + 1)) for shape in SHAPES], 45, needed=15))
def test_lemma_6_9(audit, case):
    *shape, level = case
    law, d = law_of_terms(*shape), shape[2]
    allowed = 3 * math.exp(-level * d)

    def tail(m_squared):
        return chance(
            law, lambda t: t.psi < bounds.lemma_6_9(a=t.A, d=d, level=level, m_squared=m_squared)
        )

    audit.refutes("74/3 → 1/2", tail(F(3, 148)) > allowed)
    if tail(1):
        audit.at_most(tail(1), allowed, false={"never": 0})


@cache
def skewed_law():
    """Twenty coins that seldom show +1. Their tail is far heavier than that of fair coins."""
    model = Model(
        kcp.kernels.Linear(), [Finite([1, -1], [F(1, 5), F(4, 5)])], kcp.Segmentation([0, 20])
    )
    return [
        (binomial(20, k, F(1, 5)), decompose(model, signs(20, k, 1)).segment(0, 20))
        for k in range(21)
    ]


LEVELS = tail_sums(lambda i: [1 + 1 / (i + 1), 33 + 1 / (i + 1)], 40, needed=15)


@evidence(LEVELS)
def test_lemma_6_8__skewed_coins(audit, x):
    bound, allowed = bounds.lemma_6_8(d=1, x=x, m_squared=1), math.exp(-x)
    tail, weaker = (
        chance(skewed_law(), lambda t, b=b: t.Q - t.v > b) for b in (bound, bound * 3 / 14)
    )
    audit.refutes("14/3 → 1", weaker > allowed)
    if tail:
        audit.at_most(tail, allowed, false={"never": 0})


@evidence(LEVELS)
def test_lemma_6_9__skewed_coins(audit, level):
    bound, allowed = bounds.lemma_6_9(a=0, d=1, level=level, m_squared=1), 3 * math.exp(-level)
    tail, weaker = (
        chance(skewed_law(), lambda t, b=b: t.psi < b) for b in (bound, bound * 9 / 148)
    )
    audit.refutes("74/3 → 3/2", weaker > allowed)
    if tail:
        audit.at_most(tail, allowed, false={"never": 0})


def worst_terms(a, d, level, m2, sign):
    """The terms at the edge of Lemmas 6.7 and 6.8, with v_τ at its largest."""
    linear = bounds.lemma_6_7(a=a, theta=THIRD, x=level * d, m_squared=m2)
    quadratic = d * m2 + bounds.lemma_6_8(d=d, x=level * d, m_squared=m2)
    return Terms(A=a, L=sign * linear, Q=quadratic if sign < 0 else 0, v=d * m2)


@evidence(SYMBOLIC)
def test_lemma_6_9__from_the_two_before(audit):
    a, d, m2 = sympy.symbols("a d m2", positive=True)
    above_one = sympy.Symbol("s", nonnegative=True)
    level = (1 + above_one) ** 2
    margin = worst_terms(a, d, level, m2, -1).psi - bounds.lemma_6_9(
        a=a, d=d, level=level, m_squared=m2
    )
    for coefficient in sympy.Poly(sympy.expand(margin / (d * m2)), above_one).all_coeffs():
        audit.holds(coefficient > 0)
    constant = sympy.Rational(34, 3) + 28 * sympy.sqrt(2) / 3
    audit.equal(margin.subs(above_one, 0), (F(74, 3) - constant) * d * m2)
    audit.never_negative(F(74, 3) - constant, false={"74/3 → 73/3": F(73, 3) - constant})


@evidence(COUNTEREXAMPLE)
def test_remark_6_2__as_printed(audit):
    terms, level = decompose(coins(F(3, 8), 8), [-1] * 8 + [1] * 8).segment(0, 16), F(21, 20)
    audit.holds(terms.Q - terms.v <= bounds.lemma_6_8(d=1, x=level, m_squared=1))
    bound = bounds.remark_6_2(a=terms.A, d=1, level=level, m_squared=1)
    audit.equal([terms.psi, bound], [F(39, 4), F(97, 10)])


@evidence(SYMBOLIC)
def test_remark_6_2__repaired_in_symbols(audit):
    a, d, level, m2 = sympy.symbols("a d level m2", positive=True)
    audit.equal(
        worst_terms(a, d, level, m2, 1).psi, bounds.remark_6_2(a=a, d=d, level=level, m_squared=m2)
    )


@evidence(searched(instances.cases()))
def test_remark_6_2__repaired(audit, case):
    """At the least λ for which the sample lies in Ω⁽¹⁾."""
    terms, d, m2 = case.terms, case.tau.n_segments, case.model.m_squared
    per_level = bounds.lemma_6_7(a=0, theta=THIRD, x=d, m_squared=m2)
    level = max(0, abs(terms.L) - terms.A / 3) / per_level
    bound = bounds.remark_6_2(a=terms.A, d=d, level=level, m_squared=m2)
    audit.at_most(terms.psi, bound, false={"ψ ≤ 0": 0})


@evidence(SYMBOLIC)
def test_union_bound__in_symbols(audit):
    """The binomial sum, then 1 + q ≤ e^q at n = 2, where the last bound is largest."""
    q, y, n = sympy.symbols("q y n", positive=True)
    for size in range(1, 9):
        total = sum(kcp.count_segmentations(size, d) * q**d for d in range(1, size + 1))
        audit.equal(total, q * (1 + q) ** (size - 1))
    audit.equal(sympy.exp(-bounds.union_level(n=n, y=y)), sympy.exp(-y) / (n * sympy.E))
    worst = sympy.exp(1 / sympy.E) / (2 * sympy.E)
    audit.never_negative(F(27, 100) - worst, false={"0.26": F(26, 100) - worst})
    audit.holds(3 * F(27, 100) < 1)


@evidence(
    exhaustive(lambda n: [(n, y) for y in (0.01, 1, 9)], 40),
    searched(st.tuples(st.integers(2, 60), st.floats(0.001, 30))),
)
def test_union_bound(audit, case):
    n, y = case
    q = math.exp(-bounds.union_level(n=n, y=y))
    total = sum(kcp.count_segmentations(n, d) * q**d for d in range(1, n + 1))
    if n == 1:
        audit.refutes("n ≥ 1", total * math.exp(y) > 0.27)
    else:
        audit.at_most(total * math.exp(y), 0.27, false={"0.27 → 0.18": 0.18})
