"""Section 6.5: the deterministic steps of Theorem 3.2, and the consistency that follows."""

import math
from fractions import Fraction as F

import sympy
from sympy import Eq, Min

from kcp_ref.theory import Terms, bounds
from proofs_checks.kit import instances
from proofs_checks.kit.extremes import pulled_changes
from proofs_checks.kit.instances import as_good_as_truth, cases, wide_case, with_true_count
from proofs_checks.kit.prover import AnySegmentation, Claim, on_symbols
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    PROVED,
    WHOLE,
    constructed,
    evidence,
    exhaustive,
    sampled,
    searched,
)
from proofs_checks.kit.symbols import (
    LESS,
    A,
    L,
    Q,
    d_star,
    delta2,
    delta_max,
    loss,
    m_n,
    n,
    psi,
    shortest,
    v,
    y,
)
from proofs_checks.test_bounded_kernel import no_worse_than_truth

delta_n, own_shortest = sympy.symbols("δ_n own_shortest", positive=True)


def v2(formulas, level=y, least=delta_n, size=n):
    signal = {"d_star": d_star, "delta_squared": delta2, "delta_max": delta_max, "v": v}
    return formulas.v2(n=size, y=level, delta_n=least, **signal)


def key_argument(formulas, linear_bound):
    """τ̂ has D* segments of n·δ_n points or more, and no more risk than τ*; and the lemmas hold."""
    return [
        d_star >= 2,
        own_shortest >= n * delta_n,
        no_worse_than_truth(penalty=0),
        Eq(psi, Terms(A=A, L=L, Q=Q, v=0).psi),
        abs(L) <= linear_bound,
        Q <= formulas.lemma_6_5(AnySegmentation(n, d_star, own_shortest), m_n_squared=m_n**2),
        A / n >= bounds.lemma_6_3(n=n, lambda_min=shortest / n, loss=loss, delta_squared=delta2),
    ]


def lemma_6_6():
    return bounds.lemma_6_6(d=d_star, d_star=d_star, delta_max=delta_max, m_n=m_n)


def with_each_term_less(formulas, observed):
    """The bound with 1% off one of its two terms. They are told apart by their powers of y."""
    linear = (v2(formulas) - v2(formulas, -y)) / 2
    return {
        "1% off the first term": observed <= v2(formulas) - linear / 100,
        "1% off the second term": observed <= v2(formulas) * LESS + linear / 100,
    }


@evidence(PROVED)
def test_eq_6_11__proved(audit):
    """Lemmas 6.3, 6.5 and 6.6 give the inequality, whose right side is v2 at M_n = y·√(nV)."""
    given = [*key_argument(bounds, lemma_6_6()), Eq(m_n, y * sympy.sqrt(n * v))]
    capped = Min(shortest, loss) / n
    audit.proves(Claim(given, capped <= v2(bounds)), false=with_each_term_less(bounds, capped))


def prove_theorem_3_2(audit, formulas, linear_bound):
    given = [*key_argument(formulas, linear_bound), v2(formulas) <= shortest / n]
    edge, claim = y * sympy.sqrt(n * v), loss / n <= v2(formulas)
    false = with_each_term_less(formulas, loss / n)
    false["M_n ≤ y·√(nV) at v2 = Λ"] = Claim([*given, m_n <= edge], claim)
    audit.proves(Claim([*given, m_n < edge], claim), false=false)
    # With V = 0 that event is empty, but M_n = 0, and the loss must be 0 as v2 is.
    lemmas = key_argument(formulas, linear_bound)
    false = {"no loss, whatever the noise": Claim(lemmas, Eq(loss, 0))}
    audit.proves(Claim([*lemmas, Eq(m_n, 0)], Eq(loss, 0)), false=false)


@evidence(WHOLE)
def test_theorem_3_2__proved_whole(audit):
    """Where M_n < y·√(nV), or there is no noise, Lemmas 6.1, 6.3, 6.5 and 6.6 give the bound."""
    prove_theorem_3_2(audit, bounds, lemma_6_6())


@evidence(PROVED)
def test_theorem_3_2__proved_on_the_printed_event(audit):
    """So do they where M_n ≤ y·√(nV), with the D* − 1 that the proof of Lemma 6.6 gives."""
    given = [
        *key_argument(bounds, lemma_6_6() * (d_star - 1) / d_star),
        v2(bounds) <= shortest / n,
        m_n <= y * sympy.sqrt(n * v),
    ]
    false = {"1% off v2": loss / n <= v2(bounds) * LESS}
    audit.proves(Claim(given, loss / n <= v2(bounds)), false=false)


RIGHT_COUNT = (
    exhaustive(as_good_as_truth, 3, needed=20),
    constructed(pulled_changes),
    sampled(lambda rng: with_true_count(wide_case(rng)), 8),
    searched(cases().map(with_true_count), 40),
)


def v2_of_the_sample(formulas, case):
    """v2, at the y for which y·√(nV) is the sample's own M_n."""
    model = case.model
    return formulas.v2(
        n=model.n,
        y=case.split.m_n / math.sqrt(model.n * 7),
        delta_n=case.tau.lambda_min,
        d_star=case.tau.n_segments,
        delta_squared=model.delta_min_squared,
        delta_max=model.delta_max,
        v=7,
    )


@evidence(*RIGHT_COUNT)
def test_eq_6_11(audit, case):
    bound = v2_of_the_sample(bounds, case)
    audit.at_most(instances.capped_loss(case), bound, false={"a 30th": bound / 30})


@evidence(COUNTEREXAMPLE)
def test_consistency__as_printed(audit):
    size = sympy.Symbol("n", positive=True)
    least = 1 / sympy.sqrt(size)
    with on_symbols():
        bound = v2(bounds, sympy.sqrt(size) + sympy.sqrt(size * least), least, size)
    audit.holds(sympy.limit(bound, size, sympy.oo) == sympy.oo)


@evidence(PROVED)
def test_consistency__proved_as_repaired(audit):
    """For any δ_n ≤ 1, y = (n·δ_n)^(1/4) ≥ 1 gives v2 ≤ c/y, where c is v2 at n = y = δ_n = 1."""
    bound, c = v2(bounds, size=y**4 / delta_n), v2(bounds, 1, 1, 1)
    claim = Claim([delta_n <= 1, y >= 1], bound <= c / y)
    audit.proves(claim, false={"1% less": bound <= c / y * LESS})


@evidence(PROVED)
def test_consistency__proved_rate(audit):
    """With δ_n = n^(−1/2) and y = √ℓ_n ≥ 1, v2 is at most c·ℓ_n/√n."""
    bound, c = v2(bounds, least=1 / sympy.sqrt(n)), v2(bounds, 1, 1, 1)
    claim = Claim([y >= 1], bound <= c * y**2 / sympy.sqrt(n))
    audit.proves(claim, false={"y = ℓ_n": bound <= c * y / sympy.sqrt(n) * F(101, 100)})
