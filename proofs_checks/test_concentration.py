"""Lemmas 6.7 to 6.9 and the union bound, by sums over every outcome."""

import math
from fractions import Fraction as F
from itertools import product

import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.theory import Terms, bounds, decompose, sharp
from proofs_checks.kit import instances, tails
from proofs_checks.kit.instances import coins
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.scan import Move, Scan
from proofs_checks.kit.sources import (
    COMPARED,
    COUNTEREXAMPLE,
    PROVED,
    WHOLE,
    evidence,
    exhaustive,
    sampled,
    searched,
    tail_sums,
)
from proofs_checks.kit.symbols import LESS, A, L, Q, d, level, m2, n, theta, x

THIRD = F(1, 3)

FOR_L = tail_sums(lambda i: product(tails.with_a_jump(), [tails.level(i)]), 8, needed=50)
FOR_Q = tail_sums(
    lambda i: product(tails.with_no_jump() + tails.with_a_jump(), [tails.level(i)]), 8, needed=100
)
FOR_PSI = tail_sums(
    lambda i: [
        (blocks, 1.1 + tails.level(i) / blocks.d)
        for blocks in tails.with_no_jump() + tails.with_a_jump()
        # Beyond that, e^(−λD) is too small for a double.
        if blocks.d <= 100
    ],
    8,
    needed=100,
)


def linear(terms):
    return terms.L


def excess(terms):
    return terms.Q - terms.v


def shortfall(terms):
    return terms.A / 3 - terms.psi


def quantile_of_l(audit, blocks, at):
    """What |L| exceeds with probability at most 2e^(−x)."""
    audit.on(blocks, x=at)
    law = blocks.law(linear)
    return tails.Distribution.of(abs(law.values), law.probabilities).upper_quantile(
        2 * math.exp(-at)
    )


@evidence(FOR_L)
def test_lemma_6_7(audit, case):
    """The bound holds for every θ at once if it holds at the θ that minimises it."""
    blocks, at = case
    a, m_squared = blocks.a, blocks.block.m_squared
    best = math.sqrt(m_squared * at / (2 * a))
    bound = bounds.lemma_6_7(a=a, theta=best, x=at, m_squared=m_squared)
    false = {
        "without M²": bounds.lemma_6_7(a=a, theta=best / m_squared**0.5, x=at, m_squared=1),
        "without x": bounds.lemma_6_7(a=a, theta=best / at**0.5, x=1, m_squared=m_squared),
        "without θA and 1/2θ": 4 / 3 * m_squared * at,
        "half the bound": bound / 2,
    }
    audit.at_most(quantile_of_l(audit, blocks, at), bound, false=false)


@evidence(COMPARED)
def test_lemma_6_7__beside_ours(audit):
    """The bound is our sharp one plus (4/3)·M²x, and so is least at θ = √(M²x/2A)."""
    best = sympy.Symbol("best", positive=True)
    values = {"a": m2 * x / (2 * best**2), "x": x, "m_squared": m2}
    bound, least = (bounds.lemma_6_7(theta=each, **values) for each in (theta, best))
    ours = sharp.lemma_6_7(theta=theta, **values)
    claim = sympy.Eq(bound, ours + F(4, 3) * m2 * x) & (bound >= least)
    audit.proves(Claim([], claim), false={"1% less still covers ours": bound * LESS >= ours})


@evidence(FOR_Q)
def test_lemma_6_8(audit, case):
    blocks, at = case
    audit.on(blocks, x=at)
    m_squared = blocks.block.m_squared
    bound = bounds.lemma_6_8(d=blocks.d, x=at, m_squared=m_squared)
    false = {
        "1.2 for 14/3": bound * 1.2 * 3 / 14,
        "without D": bounds.lemma_6_8(d=1, x=at, m_squared=m_squared),
        "without M²": bound / m_squared,
        "M for M²": bound / m_squared**0.5,
        "without the lone x": bound - 14 / 3 * m_squared * at,
    }
    audit.at_most(blocks.law(excess).upper_quantile(math.exp(-at)), bound, false=false)


@evidence(COMPARED)
def test_lemma_6_8__beside_ours(audit):
    """The bound is at least 7/4 of our sharp one, and at most 7√2/4 of it."""
    bound, ours = (each.lemma_6_8(d=d, x=x, m_squared=m2) for each in (bounds, sharp))
    least, most = F(7, 4) * ours, F(7, 4) * sympy.sqrt(2) * ours
    false = {"1% more than 7/4": bound * LESS >= least, "1% less than 7√2/4": bound <= most * LESS}
    audit.proves(Claim([], (least <= bound) & (bound <= most)), false=false)


@evidence(FOR_PSI)
def test_lemma_6_9(audit, case):
    """The statement is that A/3 − ψ seldom exceeds the rest of the bound."""
    blocks, at = case
    audit.on(blocks, λ=at)
    m_squared = blocks.block.m_squared
    bound = blocks.a / 3 - bounds.lemma_6_9(a=blocks.a, d=blocks.d, level=at, m_squared=m_squared)
    false = {
        "3 for 74/3": bound * 9 / 74,
        "without D": bound / blocks.d,
        "without λ": bound / at,
        "without M²": bound / m_squared,
    }
    observed = blocks.law(shortfall).upper_quantile(3 * math.exp(-at * blocks.d))
    audit.at_most(observed, bound, false=false)


def on_omega_1(formulas):
    """The event of Lemma 6.7, at θ = 1/3 and x = λD."""
    return abs(L) <= formulas.lemma_6_7(a=A, theta=THIRD, x=level * d, m_squared=m2)


PSI = Terms(A=A, L=L, Q=Q, v=0).psi


@evidence(PROVED)
def test_lemma_6_9__proved(audit):
    """Where the bounds of Lemmas 6.7 and 6.8 hold, with v_τ ≤ D·M², so does this one."""
    mean = sympy.Symbol("v_τ", nonnegative=True)
    on_omega_2 = Q - mean <= bounds.lemma_6_8(d=d, x=level * d, m_squared=m2)
    given = [on_omega_1(bounds), on_omega_2, mean <= d * m2, level > 1]
    bound = bounds.lemma_6_9(a=A, d=d, level=level, m_squared=m2)
    false = {
        "24.5 for 74/3": PSI >= bound + level * d * m2 / 6,
        "0.34·A for A/3": PSI >= bound + A / 150,
    }
    audit.proves(Claim(given, PSI >= bound), false=false)


@evidence(COUNTEREXAMPLE)
def test_remark_6_2__as_printed(audit):
    terms, at = decompose(coins(F(3, 8), 8), [-1] * 8 + [1] * 8).segment(0, 16), F(21, 20)
    audit.holds(terms.Q - terms.v <= bounds.lemma_6_8(d=1, x=at, m_squared=1))
    bound = bounds.remark_6_2(a=terms.A, d=1, level=at, m_squared=1)
    audit.equal([terms.psi, bound], [F(39, 4), F(97, 10)])


def prove_remark_6_2(audit, formulas):
    bound = formulas.remark_6_2(a=A, d=d, level=level, m_squared=m2)
    false = {
        "1.66·A for 5A/3": PSI <= bound - A / 150,
        "0.01 off the constant": PSI <= bound - level * d * m2 / 100,
    }
    audit.proves(Claim([on_omega_1(formulas)], PSI <= bound), false=false)


@evidence(PROVED)
def test_remark_6_2__proved(audit):
    """The bound holds on Ω⁽¹⁾, the event about L."""
    prove_remark_6_2(audit, bounds)


@evidence(sampled(instances.wide_case), searched(instances.cases()))
def test_remark_6_2__repaired(audit, case):
    """At the least λ for which the sample lies in Ω⁽¹⁾."""
    terms, count, m_squared = case.terms, case.tau.n_segments, case.model.m_squared
    per_level = bounds.lemma_6_7(a=0, theta=THIRD, x=count, m_squared=m_squared)
    at = max(0, abs(terms.L) - terms.A / 3) / per_level
    bound = bounds.remark_6_2(a=terms.A, d=count, level=at, m_squared=m_squared)
    audit.at_most(terms.psi, bound, false={"10% less": bound * F(9, 10)})


total, points = sympy.symbols("Σq^D points", nonnegative=True)
q, allowed = sympy.symbols("q e^(−y)", positive=True)

# Each further point joins the last segment, or starts a new one, which brings a factor q.
ALL_SEGMENTATIONS = Scan(
    start={total: q, points: 1},
    moves={"point": Move({total: total + total * q, points: points + 1})},
    at_the_end=[sympy.Eq(points, n), n >= 2],
)


def union_claims(level_less, most):
    """The sum of q^D over all τ is at most ``most``·e^(−y), for q = e^(``level_less`` − λ)."""
    at = bounds.union_level(n=n, y=-sympy.log(allowed)) - level_less
    given = (allowed < 1) & sympy.Eq(q, sympy.expand(sympy.exp(-at)))
    invariant = total * (1 - (points - 1) * q) <= q
    return ALL_SEGMENTATIONS.claims(invariant, sympy.Implies(given, total <= most * allowed))


@evidence(WHOLE)
def test_union_bound__proved_whole(audit):
    """By a scan over all the segmentations at once, for every n ≥ 2 and y > 0."""
    false = {"0.21 for 0.27": union_claims(0, F(21, 100))}
    audit.proves_all(union_claims(0, F(27, 100)), false=false)


@evidence(PROVED)
def test_union_bound__proved_as_the_paper_does(audit):
    """For n ≥ 2 and y > 0, (n − 1)·e^(−λ) ≤ 1/e, and e^(−λ)·exp(1/e) ≤ 0.27·e^(−y)."""
    each = sympy.expand(sympy.exp(-bounds.union_level(n=n, y=-sympy.log(allowed))))
    bound, given = each * sympy.exp(1 / sympy.E), [n >= 2, allowed < 1]
    false = {
        "0.265 for 0.27": bound <= F(265, 1000) * allowed,
        "n ≥ 1": Claim([allowed < 1], bound <= F(27, 100) * allowed),
    }
    claim = ((n - 1) * each <= 1 / sympy.E) & (bound <= F(27, 100) * allowed)
    audit.proves(Claim(given, claim), false=false)


@evidence(exhaustive(lambda size: [size + 1], 8, needed=8))
def test_union_bound__encoding(audit, size):
    last = ALL_SEGMENTATIONS.replay({q: F(2, 7), n: size}, [("point", {})] * (size - 1))
    counts = (kcp.count_segmentations(size, k) * F(2, 7) ** k for k in range(1, size + 1))
    audit.equal(last[total], sum(counts))


UNIONS = (
    exhaustive(lambda size: [(size, y) for y in (0.001, 1, 9)], 40),
    searched(st.tuples(st.integers(2, 60), st.floats(0.001, 30))),
)


def union_sum(audit, size, y, level_less=0):
    """The sum of e^(−λD) over all segmentations, times e^y. Our λ is less by 1."""
    audit.on(None, n=size, y=y)
    each = math.exp(level_less - bounds.union_level(n=size, y=y))
    return math.exp(y) * sum(kcp.count_segmentations(size, k) * each**k for k in range(1, size + 1))


@evidence(*UNIONS)
def test_union_bound(audit, case):
    observed = union_sum(audit, *case)
    if case[0] == 1:
        audit.refutes("n ≥ 1", observed > 0.27)
    else:
        audit.at_most(observed, 0.27, false={"0.21 for 0.27": 0.21})
