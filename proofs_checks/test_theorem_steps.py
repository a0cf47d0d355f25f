"""Sections 6.4 and 6.5: the deterministic steps of both theorems, and their constants.

On Ω, every τ has ψ_τ ≥ A_τ/3 − K·D_τ with K = (74/3)·λM². That K is too large to say anything at a
small n, so the steps are checked with the least K that works for the sample at hand. SymPy then
checks that the paper's K gives the paper's constants.
"""

from fractions import Fraction as F
from functools import lru_cache

import pytest
import sympy
from hypothesis import strategies as st

import kcp_ref as kcp
from kcp_ref.losses import d_inf_1
from kcp_ref.theory import Model, bounds, decompose
from proofs_checks.evidence import COUNTEREXAMPLE, SYMBOLIC, evidence, exhaustive, searched
from proofs_checks.instances import Case, all_samples, cases, root

n, y, d_star, delta2, m2, shortest = sympy.symbols("n y d delta2 m2 shortest", positive=True)
SIGNAL = {"d_star": d_star, "delta_squared": delta2, "m_squared": m2}


@lru_cache(maxsize=1)
def least_k(split):
    """The largest (A_τ/3 − ψ_τ)/D_τ. Both terms add over segments, so a recursion finds it."""
    size, best, k = split.model.n, {0: F(0)}, F(0)
    parts = {(s, t): split.segment(s, t) for t in range(size + 1) for s in range(t)}
    gain = {place: terms.A / 3 - terms.psi for place, terms in parts.items()}
    for d in range(1, size + 1):
        best = {
            t: max(v + gain[s, t] for s, v in best.items() if s < t) for t in range(d, size + 1)
        }
        k = max(k, best[size] / d)
    return k


def fitted(case, **request):
    """The case with an optimum for its τ, so that it is no worse than τ*."""
    tau = kcp.search.by_textbook(case.x, case.model.kernel, exact=True, **request)
    return Case(case.model, case.x, case.split, tau)


def as_good_as_truth(size):
    """Every case with D* ≥ 2 segments and no more risk than τ*."""
    for case in all_samples(size):
        truth = case.model.tau_star
        if (
            case.tau.n_segments == truth.n_segments > 1
            and case.terms.psi <= case.split.terms(truth).psi
        ):
            yield case


RIGHT_COUNT = (
    exhaustive(as_good_as_truth, 3, needed=20),
    searched(cases().map(lambda case: fitted(case, n_segments=case.model.tau_star.n_segments)), 40),
)


@evidence(
    exhaustive(lambda size: ((case, 2) for case in all_samples(size)), 3),
    searched(
        st.tuples(cases(), st.sampled_from([0.25, 1, 4])).map(
            lambda c: (fitted(c[0], penalty=c[1]), F(c[1]))
        ),
        40,
    ),
)
def test_eq_6_8(audit, drawn):
    case, penalty = drawn
    truth, terms, d = case.model.tau_star, case.terms, case.tau.n_segments
    if terms.psi + penalty * d <= case.split.terms(truth).psi + penalty * truth.n_segments:
        k, right = least_k(case.split), penalty * truth.n_segments
        audit.at_most(terms.A / 3 + (penalty - k) * d, right, false={"K = 0": right - k * d})


@evidence(*RIGHT_COUNT)
def test_eq_6_9(audit, case):
    bound = 3 * least_k(case.split) * case.tau.n_segments
    audit.at_most(case.terms.A, bound, false={"3 → 1/10": bound / 30})


def capped_loss(case):
    truth = case.model.tau_star
    return min(truth.lambda_min, F(d_inf_1(truth, case.tau), truth.n))


@evidence(*RIGHT_COUNT)
def test_eq_6_10(audit, case):
    bound = (
        6 * least_k(case.split) * case.tau.n_segments / case.model.delta_min_squared / case.tau.n
    )
    audit.at_most(capped_loss(case), bound, false={"6 → 1/10": bound / 60})


@st.composite
def open_windows(draw):
    """Two long segments with faint noise, and one point beside the change pulled across."""
    left, right = draw(st.integers(13, 15)), draw(st.integers(13, 15))
    means = [0] * left + [20] * right
    x = [mean + draw(st.integers(-1, 1)) for mean in means]
    x[left - 1] = draw(st.sampled_from([11, 12, 0]))
    model = Model.of_means(means)
    return model, x, decompose(model, x), draw(st.sampled_from([F(1, 64), F(1, 2), F(63, 64)]))


@evidence(searched(open_windows(), 20))
def test_theorem_3_1__deterministic_core(audit, drawn):
    model, x, split, position = drawn
    truth, k = model.tau_star, least_k(split)
    signal = {"lambda_min": truth.lambda_min, "delta_squared": model.delta_min_squared}
    low, high = 3 * k, bounds.c_max(n=model.n, d_star=2, m_squared=1, **signal)
    if low < high:
        for min_size in (1, min(truth.lengths)):
            penalty = float(low + position * (high - low))
            tau = kcp.detect(x, model.kernel, penalty=penalty, min_size=min_size).segmentation
            audit.equal(tau.n_segments, 2)
            bound = 6 * k * 2 / model.delta_min_squared
            audit.at_most(d_inf_1(truth, tau), bound, false={"6 → 3/2": bound / 4})


def paper_k():
    return -bounds.lemma_6_9(a=0, d=1, level=bounds.union_level(n=n, y=y), m_squared=m2)


@evidence(SYMBOLIC)
def test_theorem_3_1__constants(audit):
    k, penalty = paper_k(), bounds.c_min(n=n, y=y, d_star=d_star) * m2
    # At Cmin, Eq. (6.8) just allows D* + 1 segments.
    audit.equal(penalty * d_star, (penalty - k) * (d_star + 1))
    # At Cmax, it just allows the error of Lemma 6.2.
    c_max = bounds.c_max(n=n, lambda_min=shortest, **SIGNAL)
    too_few = n * bounds.lemma_6_2(lambda_min=shortest, delta_squared=delta2)
    audit.equal(3 * c_max * m2 * d_star, too_few)


@evidence(SYMBOLIC)
def test_eq_6_9__constant(audit):
    audit.equal(3 * paper_k() * d_star, 74 * (y + sympy.log(n) + 1) * d_star * m2)


@evidence(SYMBOLIC)
def test_eq_6_10__constant(audit):
    audit.equal(6 * paper_k() * d_star / (n * delta2), bounds.v1(n=n, y=y, **SIGNAL))


@evidence(SYMBOLIC)
def test_known_count__condition(audit):
    """Cmin < Cmax says exactly that (D* + 1)·v1 < Λ."""
    ratio = bounds.c_min(n=n, y=y, d_star=d_star) / bounds.c_max(n=n, lambda_min=shortest, **SIGNAL)
    audit.equal(ratio, (d_star + 1) * bounds.v1(n=n, y=y, **SIGNAL) / shortest)


@evidence(SYMBOLIC)
def test_corollary_3_1__constants(audit):
    tau = kcp.Segmentation([0, 3, 7, 12])
    signal = SIGNAL | {"d_star": 3}
    squared = bounds.proposition_3_1_upper(tau, 12 * bounds.v1(n=12, y=y, **signal))
    printed = bounds.corollary_3_1(n=12, y=y, lambda_min=tau.lambda_min, **signal)
    audit.equal(squared / printed**2, F(1776, 43**2))
    audit.never_negative(43 - sympy.sqrt(1776), false={"43 → 42": 42 - sympy.sqrt(1776)})


@evidence(*RIGHT_COUNT)
def test_eq_6_11(audit, case):
    """The inequality is strict unless the noise is zero, so v2 ≤ Λ is enough for Theorem 3.2."""
    model, d = case.model, case.tau.n_segments
    linear = bounds.lemma_6_6(d=d, d_star=d, delta_max=root(model.delta_max_squared), m_n=case.m_n)
    quadratic = bounds.lemma_6_5(case.tau, m_n_squared=case.split.m_n_squared)
    bound = 2 * (2 * linear + quadratic) / (model.n * model.delta_min_squared)
    audit.at_most(capped_loss(case), bound, false={"a 500th": bound / 500})
    audit.holds(capped_loss(case) < bound or bound < 1e-20)


@evidence(SYMBOLIC)
def test_eq_6_11__is_v2(audit):
    tau, (v, jump) = kcp.Segmentation([0, 3, 7, 12]), sympy.symbols("v jump", positive=True)
    m_n = y * sympy.sqrt(12 * v)
    linear = bounds.lemma_6_6(d=3, d_star=3, delta_max=jump, m_n=m_n)
    quadratic = bounds.lemma_6_5(tau, m_n_squared=m_n**2)
    v2 = bounds.v2(
        n=12, y=y, delta_n=tau.lambda_min, d_star=3, delta_squared=delta2, delta_max=jump, v=v
    )
    audit.equal(2 * (2 * linear + quadratic) / (12 * delta2), v2)


def v2_at(level, delta_n):
    return bounds.v2(n=n, y=level, delta_n=delta_n, d_star=2, delta_squared=1, delta_max=1, v=1)


@evidence(COUNTEREXAMPLE)
def test_consistency__as_printed(audit):
    delta_n, root_n = 1 / sympy.sqrt(n), sympy.sqrt(n)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(bounds, "sqrt", sympy.sqrt)
        v2 = v2_at(root_n + sympy.sqrt(n * delta_n), delta_n)
    audit.holds(sympy.limit(v2, n, sympy.oo) == sympy.oo)


@evidence(SYMBOLIC)
def test_consistency__repaired(audit):
    for delta_n in (1 / sympy.sqrt(n), 1 / sympy.log(n), sympy.log(n) / n):
        level = (n * delta_n) ** sympy.Rational(1, 4)
        audit.holds(sympy.limit(level, n, sympy.oo) == sympy.oo)
        audit.equal(sympy.limit(v2_at(level, delta_n), n, sympy.oo), 0)
    audit.equal(v2_at(y, 1 / sympy.sqrt(n)) * sympy.sqrt(n), 96 * y + 16 * y**2)
