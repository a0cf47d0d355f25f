"""Our sharper forms of the lemmas, audited like the paper's. docs/sharp.md has the proofs."""

import math
from fractions import Fraction as F

import sympy
from sympy import Eq

from kcp_ref.losses import d_inf_1, frobenius_squared
from kcp_ref.theory import sharp
from proofs_checks import test_concentration as concentration
from proofs_checks import test_decomposition as decomposition
from proofs_checks import test_frobenius as frobenius
from proofs_checks.kit.instances import all_pairs, any_pairs, root
from proofs_checks.kit.prover import AnySegmentation, Claim
from proofs_checks.kit.sources import PROVED, WHOLE, evidence, exhaustive, searched
from proofs_checks.kit.symbols import (
    LESS,
    MORE,
    A,
    L,
    d,
    longest,
    loss,
    m2,
    n,
    shortest,
    theta,
    x,
)
from proofs_checks.test_frobenius import p, q

A_LITTLE_LESS = F(999, 1000)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs()))
def test_sharp_eq_3_4(audit, pair):
    bound = pair[0].n_segments + pair[1].n_segments - 2
    audit.at_most(frobenius_squared(*pair), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(*frobenius.WITHIN_A_HALF)
def test_sharp_proposition_3_1__upper(audit, pair):
    bound = sharp.proposition_3_1_upper(pair[0], d_inf_1(*pair))
    audit.at_most(frobenius_squared(*pair), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(*frobenius.WITHIN_A_THIRD)
def test_sharp_proposition_3_1__lower(audit, pair):
    bound = sharp.proposition_3_1_lower(pair[0], d_inf_1(*pair))
    audit.at_least(frobenius_squared(*pair), bound, false={"0.1% more": bound / A_LITTLE_LESS})


@evidence(PROVED)
def test_sharp_proposition_3_1__proved_lower(audit):
    """In units of the loss, with the neighbouring changes anywhere within it, the entries on the
    two sides of the farthest move add up to the lower bound or more."""
    move, grown = sympy.symbols("move grown", nonnegative=True)
    for outward, inward in ((move, 0), (0, move)):
        # The segment of length p grows by 1 into that of length q. Each far end moves too.
        kept, new = p - inward, p + 1 + outward - inward
        left = 2 * kept / new**2 + 2 * inward * kept / p**2 + 2 * outward * (kept + 1) / new**2
        left += kept**2 * (1 / p - 1 / new) ** 2 + (1 / new - 1 / p) ** 2
        claim = Claim([p >= 3, move <= 1], left >= F(4, 3) / p)
        audit.proves(claim, false={"1% more on the left": left >= F(4, 3) / p * MORE})

        kept, new = q - 1 - inward, q - 1 + outward - inward
        right = 2 * kept / q**2 + 2 * inward * (kept + 1) / q**2 + 2 * outward * kept / new**2
        right += kept**2 * (1 / q - 1 / new) ** 2
        claim = Claim([q >= 3, move <= 1], right >= F(5, 3) / q)
        audit.proves(claim, false={"1% more on the right": right >= F(5, 3) / q * MORE})

    total = F(4, 3) / p - (1 / grown - 1 / p) ** 2 + (1 / grown - 1 / q) ** 2 + F(5, 3) / q
    bound = sharp.proposition_3_1_lower(AnySegmentation(n, d, shortest, longest), loss)
    given = [p >= 3, q >= 3, grown >= 3, p * loss <= longest, q * loss <= longest]
    audit.proves(Claim(given, total >= bound), false={"1% more": total >= bound * MORE})


@evidence(*decomposition.Q_INSTANCES)
def test_sharp_lemma_6_5(audit, case):
    bound = sharp.lemma_6_5(case.tau, m_n_squared=case.split.m_n_squared)
    audit.at_most(case.terms.Q, bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(*decomposition.L_INSTANCES)
def test_sharp_lemma_6_6(audit, case):
    jump, count = root(case.model.delta_max_squared), case.model.tau_star.n_segments
    bound = sharp.lemma_6_6(d_star=count, delta_max=jump, m_n=case.m_n)
    audit.at_most(abs(case.terms.L), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(concentration.FOR_L)
def test_sharp_lemma_6_7(audit, case):
    blocks, at = case
    a, m_squared = blocks.a, blocks.block.m_squared
    best = math.sqrt(m_squared * at / (2 * a))
    bound = sharp.lemma_6_7(a=a, theta=best, x=at, m_squared=m_squared)
    observed = concentration.quantile_of_l(audit, blocks, at)
    audit.at_most(observed, bound, false={"10% less": 0.9 * bound})


@evidence(PROVED)
def test_sharp_lemma_6_7__proved(audit):
    """Hoeffding's threshold M·√(2Ax) is at most the bound, for every θ."""
    bound = sharp.lemma_6_7(a=A, theta=theta, x=x, m_squared=m2)
    given = [L >= 0, Eq(L**2, 2 * m2 * A * x)]
    audit.proves(Claim(given, L <= bound), false={"1% less": L <= bound * LESS})


def quadratic(terms):
    return terms.Q


@evidence(concentration.FOR_Q)
def test_sharp_lemma_6_8(audit, case):
    blocks, at = case
    audit.on(blocks, x=at)
    values, allowed = {"d": blocks.d, "x": at, "m_squared": blocks.block.m_squared}, math.exp(-at)
    bound = sharp.quadratic_term(**values)
    audit.at_most(
        blocks.law(quadratic).upper_quantile(allowed), bound, false={"10% less": 0.9 * bound}
    )
    bound = sharp.lemma_6_8(**values)
    audit.at_most(
        blocks.law(concentration.excess).upper_quantile(allowed),
        bound,
        false={"1.3 for 8/3": bound * 1.3 * 3 / 8},
    )


@evidence(PROVED)
def test_sharp_lemma_6_8__proved_chord(audit):
    """For ‖Y‖ ≤ M, ‖w + Y‖² is at most a mixture of (‖w‖ + M)² and (‖w‖ − M)², whose weights are
    linear in Y."""
    r, m = sympy.symbols("‖w‖ M", positive=True)
    along, norm = sympy.Symbol("along", real=True), sympy.Symbol("‖Y‖", nonnegative=True)
    weight, square = (1 + along / m) / 2, r**2 + 2 * r * along + norm**2
    mixture = weight * (r + m) ** 2 + (1 - weight) * (r - m) ** 2
    claim = (square <= mixture) & (weight >= 0) & (weight <= 1)
    false = {"1% off the mixture": square <= mixture * LESS}
    audit.proves(Claim([abs(along) <= norm, norm <= m], claim), false=false)


@evidence(PROVED)
def test_sharp_lemma_6_8__proved_chernoff(audit):
    """Each bound makes the exponent of Chernoff's inequality −x or less, at the s of the docs."""
    root_x, root_d = sympy.symbols("√x √D", positive=True)
    values = {"d": root_d**2, "x": root_x**2, "m_squared": m2}

    s, bound = root_x / (root_d + 2 * root_x), sharp.quadratic_term(**values) / m2
    from_moments = root_d**2 * (s + s**2 / (1 - 2 * s))
    claim = Claim([], (2 * s < 1) & Eq(from_moments - s * bound, -(root_x**2)))
    false = {"1% less on Q": from_moments - s * bound * LESS <= -(root_x**2)}
    audit.proves(claim, false=false)

    s, bound = F(3, 8) * sympy.Min(1, root_x / root_d), sharp.lemma_6_8(**values) / m2
    from_moments = root_d**2 * (8 * s / 3) ** 2
    stronger = from_moments - s * bound * LESS <= -(root_x**2)
    false = {
        "1% less on Q − v for a small x": stronger | (root_x > root_d),
        "1% less on Q − v for a large x": stronger | (root_x < root_d),
    }
    audit.proves(Claim([], from_moments - s * bound <= -(root_x**2)), false=false)


@evidence(PROVED)
def test_sharp_remark_6_2__proved(audit):
    """The bound holds wherever our bound on L does."""
    concentration.prove_remark_6_2(audit, sharp)


@evidence(*concentration.UNIONS)
def test_sharp_union_bound(audit, case):
    if case[0] > 1:
        total = concentration.union_sum(audit, *case)
        audit.at_most(total, 0.218, false={"0.217 for 0.218": 0.217})


@evidence(WHOLE)
def test_sharp_omega__proved_whole(audit):
    """By the scan of the paper's union bound, for every n ≥ 2 and y > 0."""
    false = {"0.74·e^(−y)": concentration.union_claims(1, F(74, 100))}
    audit.proves_all(concentration.union_claims(1, 1), false=false)


@evidence(*concentration.UNIONS)
def test_sharp_omega(audit, case):
    if case[0] > 1:
        total = concentration.union_sum(audit, *case, level_less=1)
        audit.at_most(total, 0.75, false={"0.749 for 0.75": 0.749})
