"""Section 6.4: the deterministic steps of Theorem 3.1, and of what the paper draws from it.

On Ω, every τ has ψ_τ ≥ A_τ/3 − K·D_τ with K = (74/3)·λM². The proofs use that K. It is too large to
say anything at a small n, so instances use the least K that works for the sample at hand.
"""

from fractions import Fraction as F
from functools import lru_cache

import numpy as np
import sympy
from hypothesis import strategies as st
from sympy import Eq, Implies, Min

import kcp_ref as kcp
from kcp_ref import kernels
from kcp_ref.losses import d_inf_1
from kcp_ref.theory import Model, bounds, sharp, theorem_3_1
from proofs_checks.kit import instances
from proofs_checks.kit.extremes import blurred_changes
from proofs_checks.kit.instances import all_samples, as_good_as_truth, cases, fitted, wide_case
from proofs_checks.kit.prover import AnySegmentation, Claim
from proofs_checks.kit.sources import (
    PROVED,
    SYMBOLIC,
    WHOLE,
    constructed,
    evidence,
    exhaustive,
    sampled,
    searched,
)
from proofs_checks.kit.symbols import (
    LESS,
    MORE,
    SIGNAL,
    A,
    d,
    d_star,
    delta2,
    loss,
    m2,
    n,
    psi,
    shortest,
    y,
)

C = sympy.Symbol("C", positive=True)
SIZES = [d_star >= 2, shortest >= 1, d_star * shortest <= n]


def c_max(formulas):
    return formulas.c_max(n=n, lambda_min=shortest / n, **SIGNAL)


def v1(formulas):
    return formulas.v1(n=n, y=y, **SIGNAL)


def window_is_open(formulas):
    return formulas.c_min(n=n, y=y, d_star=d_star) < c_max(formulas)


def on_omega(formulas):
    """Lemma 6.9 for τ̂, at the level of the union bound; or our bound on ψ, at that of ours."""
    level = bounds.union_level(n=n, y=y)
    if formulas is sharp:
        return psi >= sharp.psi_lower(a=A, d=d, x=(level - 1) * d, m_squared=m2)
    return psi >= bounds.lemma_6_9(a=A, d=d, level=level, m_squared=m2)


def no_worse_than_truth(penalty):
    """τ̂ minimises n·crit. Lemma 6.1 gives n times each risk, and Eq. (6.3) the sign of ψ at τ*."""
    risk, true_risk, true_psi, noise = sympy.symbols("n·R n·R* ψ* ‖ε‖²", real=True)
    return sympy.And(
        risk + penalty * d <= true_risk + penalty * d_star,
        Eq(risk, psi + noise),
        Eq(true_risk, true_psi + noise),
        true_psi <= 0,
    )


NO_WORSE_THAN_TRUTH = no_worse_than_truth(C * m2)


def approximation_lemmas():
    return [
        Implies(
            d < d_star, A / n >= bounds.lemma_6_2(lambda_min=shortest / n, delta_squared=delta2)
        ),
        A / n >= bounds.lemma_6_3(n=n, lambda_min=shortest / n, loss=loss, delta_squared=delta2),
    ]


def prove_theorem_3_1(audit, formulas):
    def theorem(on_c_min=1, on_c_max=1, on_v1=1):
        window = [
            on_c_min * formulas.c_min(n=n, y=y, d_star=d_star) < C,
            C < on_c_max * c_max(formulas),
        ]
        given = [*SIZES, *window, on_omega(formulas), NO_WORSE_THAN_TRUTH, *approximation_lemmas()]
        return Claim(given, Eq(d, d_star) & (loss / n <= on_v1 * v1(formulas)))

    false = {
        "1% off Cmin": theorem(on_c_min=LESS),
        "1% on Cmax": theorem(on_c_max=MORE),
        "1% off v1": theorem(on_v1=LESS),
    }
    audit.proves(theorem(), false=false)


@evidence(WHOLE)
def test_theorem_3_1__proved_whole(audit):
    """On Ω, Lemmas 6.1 to 6.3 give D̂ = D* and the bound v1, for every n, D* ≥ 2 and C."""
    prove_theorem_3_1(audit, bounds)


def prove_one_true_segment(audit, formulas):
    def theorem(factor):
        above = factor * formulas.c_min(n=n, y=y, d_star=d_star) < C
        return Claim([Eq(d_star, 1), above, on_omega(formulas), NO_WORSE_THAN_TRUTH], Eq(d, 1))

    audit.proves(theorem(1), false={"1% off Cmin": theorem(LESS)})


@evidence(PROVED)
def test_theorem_3_1__proved_for_one_segment(audit):
    """On Ω, with D* = 1, any C above Cmin gives one segment."""
    prove_one_true_segment(audit, bounds)


def paper_k():
    return F(74, 3) * (y + sympy.log(n) + 1) * m2


@evidence(PROVED)
def test_eq_6_8__proved(audit):
    """On Ω, a criterion no worse than that of τ* gives the inequality."""

    def key(k):
        return A / 3 + (C * m2 - k) * d <= C * m2 * d_star

    claim = Claim([on_omega(bounds), NO_WORSE_THAN_TRUTH], key(paper_k()))
    audit.proves(claim, false={"1% off K": key(paper_k() * LESS)})


@evidence(PROVED)
def test_eq_6_9__proved(audit):
    """With D̂ = D*, it gives A ≤ 74·λD*·M²."""
    bound = 74 * (y + sympy.log(n) + 1) * d_star * m2
    claim = Claim([on_omega(bounds), NO_WORSE_THAN_TRUTH, Eq(d, d_star)], A <= bound)
    audit.proves(claim, false={"1% less": A <= bound * LESS})


@evidence(PROVED)
def test_eq_6_10__proved(audit):
    """Eq. (6.9) and Lemma 6.3 give the inequality, with v1 as printed."""
    given = [*SIZES, A <= 3 * paper_k() * d_star, approximation_lemmas()[1]]
    capped = Min(shortest, loss) / n
    audit.proves(Claim(given, capped <= v1(bounds)), false={"1% less": capped <= v1(bounds) * LESS})


@evidence(PROVED)
def test_known_count__proved(audit):
    """On Ω, any τ with D* segments and no more risk than τ* obeys the bound, if Λ > v1."""
    given = [*SIZES, Eq(d, d_star), psi <= 0, on_omega(bounds), approximation_lemmas()[1]]
    claim = loss / n <= v1(bounds)
    false = {
        "1% off v1": loss / n <= v1(bounds) * LESS,
        "Λ ≥ v1 for Λ > v1": Claim([*given, shortest / n >= v1(bounds)], claim),
    }
    audit.proves(Claim([*given, shortest / n > v1(bounds)], claim), false=false)


@evidence(PROVED)
def test_other_losses__proved(audit):
    """Cmin < Cmax gives (D* + 1)·v1 < Λ, and so the hypothesis of Lemma 3.1(ii), at every n."""
    margin = (d_star + 1) * v1(bounds)
    claim = (margin < shortest / n) & (2 * loss < shortest)
    given = [*SIZES, window_is_open(bounds), loss / n <= v1(bounds)]
    audit.proves(Claim(given, claim), false={"1% more margin": margin * MORE < shortest / n})


def prove_corollary_3_1(audit, formulas, weaker, factor):
    squared = formulas.proposition_3_1_upper(AnySegmentation(n, d_star, shortest), loss)
    bound = formulas.corollary_3_1(n=n, y=y, lambda_min=shortest / n, **SIGNAL)
    given = [*SIZES, window_is_open(formulas), loss / n <= v1(formulas)]
    claim = (2 * loss < shortest) & (squared <= bound**2) & (bound >= 0)
    audit.proves(Claim(given, claim), false={weaker: squared <= (bound * factor) ** 2})


@evidence(PROVED)
def test_corollary_3_1__proved(audit):
    """Theorem 3.1's conclusion meets the hypothesis of Proposition 3.1, which gives the bound."""
    prove_corollary_3_1(audit, bounds, "42 for 43", F(42, 43))


@evidence(SYMBOLIC)
def test_rescaling__formulas(audit):
    """Multiplying both Δ² and M² by any c > 0 leaves Cmax and v1 as they were."""
    c = sympy.Symbol("c", positive=True)
    scaled = {"d_star": d_star, "delta_squared": c * delta2, "m_squared": c * m2}
    audit.equal(bounds.c_max(n=n, lambda_min=shortest / n, **scaled), c_max(bounds))
    audit.equal(bounds.v1(n=n, y=y, **scaled), v1(bounds))


@evidence(searched(st.tuples(cases(), st.sampled_from([F(1, 4), 8]), st.sampled_from([1, 4])), 20))
def test_rescaling(audit, drawn):
    """The model's Δ² and M² do grow together, and the same C then has the same minimum."""
    case, c, constant = drawn
    model = case.model
    kernel = kernels.Custom(lambda a, b: c * model.kernel.exact(a, b))
    scaled = Model(kernel, model.laws, model.segmentation, exact=True)
    audit.equal(
        scaled.delta_min_squared / scaled.m_squared, model.delta_min_squared / model.m_squared
    )
    audit.equal(theorem_3_1(scaled).c_max, theorem_3_1(model).c_max)

    def least_criterion(each):
        penalty = constant * float(each.m_squared) / 8
        tau = kcp.search.by_textbook(case.x, each.kernel, penalty=penalty, exact=True)
        risk = kcp.risk_from_gram(each.kernel.exact_gram(case.x), tau)
        return risk + F(penalty) * tau.n_segments / tau.n

    audit.equal(least_criterion(scaled), c * least_criterion(model))


@lru_cache(maxsize=256)
def least_k(split):
    """The largest (A_τ/3 − ψ_τ)/D_τ. Both terms add over segments, so a recursion finds it."""
    size, k = split.model.n, F(0)
    parts = {(s, t): split.segment(s, t) for t in range(size + 1) for s in range(t)}
    gain = {place: terms.A / 3 - terms.psi for place, terms in parts.items()}
    while True:
        # best[t] is the most that a τ of the first t points gains over k·D, and that τ's D.
        best = [(F(0), 0)]
        for t in range(1, size + 1):
            best.append(
                max((top + gain[s, t] - k, count + 1) for s, (top, count) in enumerate(best))
            )
        surplus, count = best[size]
        if surplus <= 0:
            return k
        k += surplus / count


def with_penalty(drawn):
    return fitted(drawn[0], penalty=drawn[1]), F(drawn[1])


@evidence(
    exhaustive(lambda size: ((case, 2) for case in all_samples(size)), 3),
    constructed(lambda: ((case, 1000) for case in blurred_changes())),
    sampled(lambda rng: with_penalty((wide_case(rng), 1)), 4),
    searched(st.tuples(cases(), st.sampled_from([0.25, 1, 4])).map(with_penalty), 40),
)
def test_eq_6_8(audit, drawn):
    case, penalty = drawn
    truth, terms, count = case.model.tau_star, case.terms, case.tau.n_segments
    if terms.psi + penalty * count <= case.split.terms(truth).psi + penalty * truth.n_segments:
        bound = least_k(case.split) * count
        observed = terms.A / 3 + penalty * (count - truth.n_segments)
        audit.at_most(observed, bound, false={"K/2 for K": bound / 2})


RIGHT_COUNT = (
    exhaustive(as_good_as_truth, 3, needed=20),
    constructed(blurred_changes),
    sampled(lambda rng: instances.with_true_count(wide_case(rng)), 4),
    searched(cases().map(instances.with_true_count), 40),
)


@evidence(*RIGHT_COUNT)
def test_eq_6_9(audit, case):
    bound = 3 * least_k(case.split) * case.tau.n_segments
    false = {"2 for 3": bound * 2 / 3, "without D*": bound / case.tau.n_segments}
    audit.at_most(case.terms.A, bound, false=false)


@evidence(*RIGHT_COUNT)
def test_eq_6_10(audit, case):
    model, count = case.model, case.tau.n_segments
    bound = 6 * least_k(case.split) * count / model.delta_min_squared / model.n
    false = {"2 for 6": bound / 3, "without D*": bound / count}
    audit.at_most(instances.capped_loss(case), bound, false=false)


@evidence(constructed(blurred_changes))
def test_theorem_3_1__step_with_the_least_k(audit, case):
    """The whole window, with and without a least length, and with M² taken into the penalty."""
    model, truth, k = case.model, case.model.tau_star, least_k(case.split)
    signal = {"d_star": truth.n_segments, "delta_squared": model.delta_min_squared, "m_squared": 1}
    low = (truth.n_segments + 1) * k
    high = bounds.c_max(n=model.n, lambda_min=truth.lambda_min, **signal)
    audit.holds(low < high)
    bound = 6 * k * truth.n_segments / model.delta_min_squared
    for penalty in np.linspace(float(low), float(high), 66)[[1, 32, 64]]:
        for min_size in (1, min(truth.lengths) - 1):
            found = kcp.detect(case.x, model.kernel, penalty=penalty, min_size=min_size)
            audit.equal(found.segmentation.n_segments, truth.n_segments)
            audit.at_most(
                d_inf_1(truth, found), bound, false={"2 for 6, at the least K": bound / 3}
            )
