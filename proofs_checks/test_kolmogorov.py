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
from proofs_checks.kit.scan import Move, Scan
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


reached, once_reached, not_yet, total = sympy.symbols("P once_reached not_yet Σv", nonnegative=True)
"""The chance that a partial sum has reached x; and E‖S‖² on that event, and on the rest."""
variance, leaving, carried = sympy.symbols("v_k leaving carried", nonnegative=True)
"""The chance of first reaching x at this point, and E‖S‖² on that event."""

# ε is centred and independent of the past, so it adds its variance to E‖S‖² on any past event.
FIRST_PASSAGE = Scan(
    start={reached: 0, once_reached: 0, not_yet: 0, total: 0},
    moves={
        "point": Move(
            {
                reached: reached + leaving,
                once_reached: once_reached + variance * reached + carried,
                not_yet: not_yet + variance * (1 - reached) - carried,
                total: total + variance,
            },
            [carried >= x**2 * leaving, carried <= not_yet + variance * (1 - reached)],
            [variance, leaving, carried],
        )
    },
    at_the_end=[],
)


@evidence(PROVED)
def test_lemma_6_10__proved(audit):
    """For every n, by a scan of the moments of the partial sums before and after they reach x."""
    invariant = sympy.Eq(not_yet + once_reached, total) & (once_reached >= x**2 * reached)
    bound = bounds.lemma_6_10(total_variance=total, x=x)
    false = {"1% less": FIRST_PASSAGE.claims(invariant, reached <= bound * LESS)}
    audit.proves_all(FIRST_PASSAGE.claims(invariant, reached <= bound), false=false)


@evidence(EVERY_OUTCOME)
def test_lemma_6_10__encoding(audit, model):
    square = attained(model)[len(attained(model)) // 2] * F(999, 1000)
    paths, steps = [(p, partial_squares(split)) for p, split in outcomes(model)], []
    for k, each in enumerate(model.variances):
        now = [(p, s[k]) for p, s in paths if max(s[:k], default=0) < square <= s[k]]
        free = {leaving: sum(p for p, _ in now), carried: sum(p * s for p, s in now)}
        steps.append(("point", free | {variance: each}))
    last = FIRST_PASSAGE.replay({x: root(square)}, steps)
    audit.equal(last[reached], chance(outcomes(model), lambda split: split.m_n_squared >= square))
    audit.equal(last[once_reached], F(sum(p * s[-1] for p, s in paths if max(s) >= square)))


@evidence(COUNTEREXAMPLE)
def test_remark_6_3__as_printed(audit):
    model = Model.of_means([0, 1])
    audit.equal(decompose(model, [0, 1]).m_n_squared, sum(model.variances), 0)


@evidence(EVERY_OUTCOME)
def test_remark_6_3__repaired(audit, model):
    summed = sum(model.variances)
    audit.holds(summed <= model.n * model.max_variance)
    for at in (F(21, 20), F(7, 5), F(2)):
        tail = chance(outcomes(model), lambda split, at=at: split.m_n_squared > at**2 * summed)
        audit.at_most(tail, at**-2, false={"10% less": at**-2 * F(9, 10)})


@evidence(PROVED)
def test_remark_6_3__proved(audit):
    """At x = y·√(nV), the bound of Lemma 6.10 is at most 1/y²."""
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
