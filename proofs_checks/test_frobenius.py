"""Section 3.2 and Appendix B.2: the Frobenius loss."""

import math
from fractions import Fraction as F

import numpy as np
import sympy
from sympy import Max, Min

from kcp_ref import Segmentation as S
from kcp_ref import losses, projection_matrix
from kcp_ref.losses import d_inf_1, frobenius_squared
from kcp_ref.theory import bounds
from proofs_checks.kit import instances
from proofs_checks.kit.extremes import shifted_by_a_third, shifted_by_one
from proofs_checks.kit.instances import all_close_pairs, all_pairs, any_pairs, close_pairs
from proofs_checks.kit.prover import AnySegmentation, Claim
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    PROVED,
    constructed,
    evidence,
    exhaustive,
    sampled,
    searched,
)
from proofs_checks.kit.symbols import LESS, MORE, d, longest, loss, n, shortest

p, q, overlap = sympy.symbols("p q overlap", positive=True)
"""The length of a segment of τ¹, that of its partner in τ², and what they share."""

WITHIN_A_HALF = (
    exhaustive(all_close_pairs(2), 13),
    constructed(shifted_by_one),
    searched(close_pairs()),
)
WITHIN_A_THIRD = (
    exhaustive(all_close_pairs(3), 15),
    constructed(shifted_by_a_third),
    searched(close_pairs(3)),
)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs(30)))
def test_eq_b_1(audit, pair):
    audit.equal(frobenius_squared(*pair), losses.frobenius_squared_by_definition(*pair))
    audit.equal(projection_matrix(pair[0], exact=True).trace(), pair[0].n_segments)
    audit.holds(math.isclose(losses.frobenius(*pair) ** 2, frobenius_squared(*pair), rel_tol=1e-14))


@evidence(exhaustive(all_pairs, 6), searched(any_pairs()))
def test_eq_3_4(audit, pair):
    first, second = (tau.n_segments for tau in pair)
    squared, apart = frobenius_squared(*pair), abs(first - second)
    audit.at_least(squared, apart, false={"1% more": apart * F(101, 100)})
    audit.at_most(squared, first + second, false={"D + D′ − 3": first + second - 3})


@evidence(PROVED)
def test_eq_3_4__proved(audit):
    """Each term of Eq. (B.1) that is not 0 is positive, and at most the overlap over a length."""
    term = overlap**2 / (p * q)
    claim = Claim([overlap <= p, overlap <= q], (term > 0) & (term <= overlap / p))
    audit.proves(claim, false={"1% less": term <= overlap / p * LESS})


@evidence(*WITHIN_A_HALF)
def test_eq_b_2(audit, pair):
    a, b = pair
    most = 2 * d_inf_1(a, b)
    for s, t, length, other in zip(a.segments, b.segments, a.lengths, b.lengths, strict=True):
        lost = length - (min(s.stop, t.stop) - max(s.start, t.start))
        audit.at_most(abs(length - other), most, false={"1% less for the lengths": 0.99 * most})
        audit.at_most(lost, most, false={"1% less for the overlap": 0.99 * most})


def with_ends_moved():
    """The moves of a segment's two ends, and what they make of its length and its overlap."""
    a, b = sympy.symbols("a b", real=True)
    given = [abs(a) <= loss, abs(b) <= loss, 2 * loss < shortest, p >= shortest]
    return a, b, [*given, sympy.Eq(q, p + b - a), sympy.Eq(overlap, p + Min(b, 0) - Max(a, 0))]


@evidence(PROVED)
def test_eq_b_2__proved(audit):
    """Both inequalities, for a segment whose ends each move by at most the loss."""
    false = {
        "1% less for the lengths": abs(p - q) <= 2 * loss * LESS,
        "1% less for the overlap": overlap >= p - 2 * loss * LESS,
    }
    claim = (abs(p - q) <= 2 * loss) & (overlap >= p - 2 * loss)
    audit.proves(Claim(with_ends_moved()[2], claim), false=false)


@evidence(*WITHIN_A_HALF)
def test_proposition_3_1__upper(audit, pair):
    first = pair[0]
    bound = bounds.proposition_3_1_upper(first, d_inf_1(*pair))
    false = {
        "3.9 for 12": bound * F(39, 120),
        "without D": bound / first.n_segments,
        "Λ max for Λ min, above": bound * first.lambda_min / first.lambda_max,
    }
    audit.at_most(frobenius_squared(*pair), bound, false=false)


@evidence(PROVED)
def test_proposition_3_1__proved_as_the_paper_does(audit):
    """By Eq. (B.2), each of the D matching pairs adds at most a D-th of the upper bound."""
    share = bounds.proposition_3_1_upper(AnySegmentation(n, d, shortest), loss) / d
    added = 2 * (1 - overlap**2 / (p * q))
    given = [2 * loss < shortest, p >= shortest, q <= p + 2 * loss, overlap >= p - 2 * loss]
    false = {"1% less above": added <= share * LESS}
    audit.proves(Claim(given, added <= share), false=false)


@evidence(*WITHIN_A_THIRD)
def test_proposition_3_1__lower_repaired(audit, pair):
    first = pair[0]
    bound = bounds.proposition_3_1_lower(first, d_inf_1(*pair))
    false = {
        "3.01 for 2/3": bound * F(903, 200),
        "Λ min for Λ max, below": bound * first.lambda_max / first.lambda_min,
    }
    audit.at_least(frobenius_squared(*pair), bound, false=false)


@evidence(PROVED)
def test_proposition_3_1__proved_lower(audit):
    """The entries beside the change that moves farthest add up to the lower bound or more."""
    bound = bounds.proposition_3_1_lower(AnySegmentation(n, d, shortest, longest), loss)
    entries = 2 * loss * overlap / p**2
    given = [3 * loss < shortest, shortest <= p, p <= longest, overlap >= p - 2 * loss]
    false = {"1% more below": entries >= bound * MORE}
    audit.proves(Claim(given, entries >= bound), false=false)


@evidence(COUNTEREXAMPLE)
def test_proposition_3_1__lower_step_as_printed(audit):
    a, b = S([0, 4, 8]), S([0, 5, 8])
    audit.holds(3 * d_inf_1(a, b) < min(a.lengths))
    printed = a.n * bounds.proposition_3_1_lower(a, d_inf_1(a, b))
    audit.equal([frobenius_squared(a, b), printed], [F(4, 5), F(4, 3)])


@evidence(COUNTEREXAMPLE)
def test_eq_3_5__as_printed(audit):
    case = instances.case([0, 1], [0, 0], [0, 2])
    estimate = case.model.tau_star
    audit.equal([case.terms.A, frobenius_squared(case.model.tau_star, estimate)], [F(1, 2), 0])


@evidence(
    exhaustive(instances.all_means, 5),
    constructed(lambda: [instances.case([-1, 1], [0, 0], [0, 2])]),
    sampled(instances.wide_case),
    searched(instances.cases()),
)
def test_eq_3_5__repaired(audit, case):
    """The middle member, with the operator norm, is checked in floating point."""
    model = case.model
    gram = model.kernel.exact_gram
    norm = sum(
        length * (np.array(law.probabilities) @ gram(law.values) @ law.probabilities)
        for law, length in zip(model.laws, model.segmentation.lengths, strict=True)
    )
    bound = frobenius_squared(model.tau_star, case.tau) * norm
    audit.at_most(case.terms.A, bound, false={"0.1% less": bound * F(999, 1000)})
    difference = projection_matrix(model.tau_star) - projection_matrix(case.tau)
    middle = np.linalg.norm(difference, 2) ** 2 * norm
    audit.holds(case.terms.A - 1e-9 <= middle <= bound + 1e-9)
