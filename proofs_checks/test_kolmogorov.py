"""Lemma 6.10 and its proof, by going through every outcome of small models."""

import math
from fractions import Fraction as F
from functools import cache
from itertools import product

import sympy

import kcp_ref as kcp
from kcp_ref.theory import Finite, Model, bounds, decompose
from proofs_checks.kit.instances import SUPPORTS, chance, coins, root
from proofs_checks.kit.prover import Claim
from proofs_checks.kit.sources import COUNTEREXAMPLE, PROVED, evidence, tail_sums
from proofs_checks.kit.symbols import LESS, n, v, x, y


@cache
def outcomes(model):
    """(probability, decomposition) for every sample that the model can give."""
    lengths = model.segmentation.lengths
    laws = [law for law, length in zip(model.laws, lengths, strict=True) for _ in range(length)]
    each = [
        [pair for pair in zip(law.probabilities, law.values, strict=True) if pair[0]]
        for law in laws
    ]
    return [
        (math.prod(p for p, _ in draws), decompose(model, [value for _, value in draws]))
        for draws in product(*each)
    ]


@cache
def small_models(i):
    """Fair coins, where Lemma 6.10 is attained, and two-point laws under each kernel."""
    size = 2 + i % 4
    listed = [coins(F(0), 1 + (i - 1) % 3, size=i)]
    for kernel, support in SUPPORTS:
        laws = [Finite(support[:2], [F(1, i + 2), F(i + 1, i + 2)]), Finite(support[-2:])]
        listed.append(Model(kernel, laws, kcp.Segmentation([0, 1, size]), exact=True))
    return listed


EVERY_OUTCOME = tail_sums(small_models, 3, needed=33)


def attained(model):
    """Each positive value of M_n². Between them P(M_n ≥ x) is flat, and the bound only larger."""
    return sorted({s.m_n_squared for _, s in outcomes(model) if s.m_n_squared > 1e-40})


@evidence(EVERY_OUTCOME)
def test_lemma_6_10(audit, model):
    for square in attained(model):
        tail = chance(outcomes(model), lambda split, least=square: split.m_n_squared >= least)
        bound = bounds.lemma_6_10(total_variance=sum(model.variances), x=root(square))
        false = {"0.1% less": bound * F(999, 1000), "V for the sum": model.max_variance / square}
        audit.at_most(tail, bound, false=false)


@evidence(PROVED)
def test_lemma_6_10__proved(audit):
    """The last line: if E‖ε_1 + … + ε_n‖² is at least x²·P(M_n ≥ x), the bound holds."""
    tail, total = sympy.symbols("P total", positive=True)
    bound = bounds.lemma_6_10(total_variance=total, x=x)
    given = [total >= x**2 * tail, tail <= 1]
    audit.proves(Claim(given, tail <= bound), false={"1% less": tail <= bound * LESS})


@evidence(COUNTEREXAMPLE)
def test_remark_6_3__as_printed(audit):
    model = Model.of_means([0, 1])
    audit.equal(decompose(model, [0, 1]).m_n_squared, sum(model.variances), 0)


@evidence(EVERY_OUTCOME)
def test_remark_6_3__repaired(audit, model):
    total = sum(model.variances)
    audit.holds(total <= model.n * model.max_variance)
    for at in (F(21, 20), F(7, 5), F(2)):
        tail = chance(outcomes(model), lambda split, at=at: split.m_n_squared > at**2 * total)
        audit.at_most(tail, at**-2, false={"10% less": at**-2 * F(9, 10)})


@evidence(PROVED)
def test_remark_6_3__proved(audit):
    """At x = y·√(nV), the bound of Lemma 6.10 is at most 1/y²."""
    total = sympy.Symbol("total", nonnegative=True)
    bound = bounds.lemma_6_10(total_variance=total, x=y * sympy.sqrt(n * v))
    audit.proves(Claim([total <= n * v], bound <= y**-2), false={"1% less": bound <= LESS / y**2})


def partial_squares(split):
    return [k * split.segment(0, k).Q for k in range(1, split.model.n + 1)]


@evidence(EVERY_OUTCOME)
def test_eq_b_8(audit, model):
    for square in attained(model)[:: 1 + len(attained(model)) // 4]:
        by_first_time = {}
        for p, split in outcomes(model):
            squares = partial_squares(split)
            first = next((k for k, value in enumerate(squares) if value >= square), None)
            by_first_time.setdefault(first, []).append((p, squares[-1]))
        by_first_time.pop(None, None)
        tail = chance(outcomes(model), lambda split, least=square: split.m_n_squared >= least)
        audit.equal(tail, sum(p for event in by_first_time.values() for p, _ in event))
        for event in by_first_time.values():
            mean = sum(p * final for p, final in event) / sum(p for p, _ in event)
            audit.at_least(mean, square, false={"0.1% more": square * F(1001, 1000)})


@evidence(EVERY_OUTCOME)
def test_remark_b_1(audit, model):
    for tau in kcp.segmentations(model.n):
        mean = sum(p * split.terms(tau).Q for p, split in outcomes(model))
        audit.equal(mean, outcomes(model)[0][1].terms(tau).v)
