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
from proofs_checks.kit.sources import PROVED, evidence, exhaustive, searched
from proofs_checks.kit.symbols import (
    LESS,
    MORE,
    A,
    L,
    Q,
    d,
    d_star,
    delta_max,
    level,
    longest,
    loss,
    m2,
    m_n,
    n,
    shortest,
    theta,
    x,
)
from proofs_checks.test_frobenius import overlap, p, q

A_LITTLE_LESS = F(999, 1000)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs()))
def test_sharp_eq_3_4(audit, pair):
    bound = pair[0].n_segments + pair[1].n_segments - 2
    audit.at_most(frobenius_squared(*pair), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(*frobenius.WITHIN_A_HALF)
def test_sharp_proposition_3_1__upper(audit, pair):
    bound = sharp.proposition_3_1_upper(pair[0], d_inf_1(*pair))
    audit.at_most(frobenius_squared(*pair), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(PROVED)
def test_sharp_proposition_3_1__proved_upper(audit):
    """A pair whose ends move by a and b adds at most 2(|a| + |b|)/p; 2(D − 1) such moves in all
    make the upper bound."""
    a, b, given = frobenius.with_ends_moved()
    per_point = sharp.proposition_3_1_upper(AnySegmentation(n, d, shortest), loss) / (2 * (d - 1))
    added, moves = 2 * (1 - overlap**2 / (p * q)), abs(a) + abs(b)
    step = Claim(given, added <= 2 * moves / p)
    audit.proves(step, false={"1% less for one pair": added <= 2 * moves / p * LESS})
    total = Claim([d >= 2, p >= shortest], 2 * loss / p <= per_point)
    audit.proves(total, false={"1% less": 2 * loss / p <= per_point * LESS})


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


@evidence(PROVED)
def test_sharp_lemma_6_5__proved(audit):
    """The first segment's noise is itself a partial sum; Lemma 6.4 then leads from D to D + 1."""
    first, step = decomposition.first_segment, decomposition.one_more_segment
    audit.proves(first(sharp, m_n), false={"1% less for one segment": first(sharp, m_n, LESS)})
    audit.proves(step(sharp), false={"1% less": step(sharp, LESS)})


@evidence(*decomposition.L_INSTANCES)
def test_sharp_lemma_6_6(audit, case):
    jump, count = root(case.model.delta_max_squared), case.model.tau_star.n_segments
    bound = sharp.lemma_6_6(d_star=count, delta_max=jump, m_n=case.m_n)
    audit.at_most(abs(case.terms.L), bound, false={"0.1% less": bound * A_LITTLE_LESS})


@evidence(PROVED)
def test_sharp_lemma_6_6__proved(audit):
    """The bound is 0 for one true segment, and each further jump keeps L within it."""
    s, t, e = sympy.symbols("S_s S_t S_e", real=True)
    jump, alpha = sympy.symbols("jump α", nonnegative=True)
    # The jump is at t, in the segment (s, e]. Each S is a partial sum, taken along the jump.
    added = jump * ((1 - alpha) * (e - t) - alpha * (t - s))

    def step(factor):
        first, before, after = (
            factor * sharp.lemma_6_6(d_star=count, delta_max=delta_max, m_n=m_n)
            for count in (1, d_star, d_star + 1)
        )
        given = [abs(L) <= before, jump <= delta_max, alpha <= 1]
        given += [abs(each) <= m_n for each in (s, t, e)]
        return Claim(given, Eq(first, 0) & (abs(L + added) <= after))

    audit.proves(step(1), false={"1% less": step(LESS)})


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


@evidence(concentration.FOR_PSI)
def test_sharp_lemma_6_9(audit, case):
    concentration.audit_lemma_6_9(audit, case, sharp, 8, 3)


@evidence(PROVED)
def test_sharp_lemma_6_9__proved(audit):
    """Where our bounds on L and on Q hold, so does this one."""
    on_q = Q <= sharp.quadratic_term(d=d, x=level * d, m_squared=m2)
    bound, psi = sharp.lemma_6_9(a=A, d=d, level=level, m_squared=m2), concentration.PSI
    false = {
        "7.99 for 8": psi >= bound + level * d * m2 / 100,
        "0.34·A for A/3": psi >= bound + A / 150,
    }
    audit.proves(
        Claim([concentration.on_omega_1(sharp), on_q, level > 1], psi >= bound), false=false
    )


@evidence(PROVED)
def test_sharp_remark_6_2__proved(audit):
    """The bound holds wherever our bound on L does."""
    concentration.prove_remark_6_2(audit, sharp)


@evidence(*concentration.UNIONS)
def test_sharp_union_bound(audit, case):
    if case[0] > 1:
        total = concentration.union_sum(audit, *case)
        audit.at_most(total, 0.218, false={"0.217 for 0.218": 0.217})
