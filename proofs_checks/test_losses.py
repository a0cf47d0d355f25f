"""Section 3.2 and Appendices B.1 and B.2: the losses between segmentations."""

from fractions import Fraction as F

import numpy as np
import sympy

from kcp_ref import Segmentation as S
from kcp_ref import losses, projection_matrix
from kcp_ref.losses import d_inf_1, d_inf_2, d_inf_3, frobenius_squared, hausdorff_1, hausdorff_2
from kcp_ref.theory import bounds
from proofs_checks import instances
from proofs_checks.evidence import (
    COUNTEREXAMPLE,
    EXAMPLE,
    SYMBOLIC,
    evidence,
    exhaustive,
    searched,
)
from proofs_checks.instances import all_equal_count_pairs, all_pairs, any_pairs, close_pairs


def five_losses(a, b):
    return [loss(a, b) for loss in (d_inf_1, d_inf_2, d_inf_3, hausdorff_1, hausdorff_2)]


def shortest(*taus):
    return min(min(tau.lengths) for tau in taus)


def all_close_pairs(parts):
    """Every pair with equal counts and a loss in (0, the shortest segment / parts)."""

    def of_size(n):
        for a in instances.segmentations(n, min_size=parts + 1):
            for b in instances.segmentations(n, a.n_segments):
                if 0 < parts * d_inf_1(a, b) < shortest(a):
                    yield a, b

    return of_size


@evidence(EXAMPLE)
def test_figure_3(audit):
    a, b = S([0, 8, 17, 19]), S([0, 7, 14, 19])
    audit.equal(d_inf_1(a, b), d_inf_1(b, a), d_inf_2(b, a), d_inf_3(a, b), 3)
    audit.equal(d_inf_2(a, b), 2)


@evidence(COUNTEREXAMPLE)
def test_lemma_3_1__i_as_printed(audit):
    for a, b, loss in ((S([0, 1, 3]), S([0, 1, 2, 3]), 0), (S([0, 4, 9]), S([0, 3, 6, 9]), 1)):
        audit.equal(d_inf_1(a, b), loss)
        audit.holds(2 * loss < shortest(a, b) and a.n_segments != b.n_segments)


@evidence(exhaustive(all_pairs, 7), exhaustive(all_close_pairs(2), 13), searched(close_pairs(4)))
def test_lemma_3_1__i_repaired(audit, pair):
    a, b = pair
    if 2 * hausdorff_1(a, b) < shortest(a, b):
        audit.equal(a.n_segments, b.n_segments)
        audit.equal(*five_losses(a, b))


@evidence(
    exhaustive(all_equal_count_pairs, 7),
    exhaustive(all_close_pairs(2), 13),
    searched(close_pairs()),
)
def test_lemma_3_1__ii(audit, pair):
    a, b = pair
    if 2 * d_inf_1(a, b) < shortest(a):
        audit.equal(d_inf_1(b, a), *five_losses(a, b))


@evidence(exhaustive(all_equal_count_pairs, 7))
def test_lemma_3_1__ii_needs_its_strict_inequality(audit, pair):
    a, b = pair
    if 2 * d_inf_1(a, b) <= shortest(a):
        symmetric = d_inf_1(a, b) == d_inf_1(b, a)
        audit.holds(symmetric or 2 * d_inf_1(a, b) == shortest(a))
        audit.refutes("≤ for <", not symmetric)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs(30)))
def test_eq_b_1(audit, pair):
    audit.equal(frobenius_squared(*pair), losses.frobenius_squared_by_definition(*pair))
    audit.equal(projection_matrix(pair[0], exact=True).trace(), pair[0].n_segments)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs()))
def test_eq_3_4(audit, pair):
    """The upper bound holds with 2 to spare, which covers the corollary's "obvious" bound."""
    d, e = (tau.n_segments for tau in pair)
    squared = frobenius_squared(*pair)
    audit.at_least(squared, abs(d - e), false={"1% more": abs(d - e) * F(101, 100)})
    audit.at_most(squared, d + e - 2, false={"D + D′ − 3": d + e - 3})


@evidence(exhaustive(all_close_pairs(2), 13), searched(close_pairs()))
def test_eq_b_2(audit, pair):
    a, b = pair
    loss = d_inf_1(a, b)
    for s, t, length, other in zip(a.segments, b.segments, a.lengths, b.lengths, strict=True):
        audit.at_most(abs(length - other), 2 * loss, false={"2 → 1": loss})
        overlap = min(s.stop, t.stop) - max(s.start, t.start)
        audit.at_least(overlap, length - 2 * loss, false={"2 → 1": length - loss})


@evidence(exhaustive(all_close_pairs(2), 13), searched(close_pairs()))
def test_proposition_3_1__upper(audit, pair):
    bound = bounds.proposition_3_1_upper(pair[0], d_inf_1(*pair))
    audit.at_most(frobenius_squared(*pair), bound, false={"12 → 2": bound / 6})


@evidence(exhaustive(all_close_pairs(3), 15), searched(close_pairs(3)))
def test_proposition_3_1__lower_repaired(audit, pair):
    bound = bounds.proposition_3_1_lower(pair[0], d_inf_1(*pair))
    audit.at_least(frobenius_squared(*pair), bound, false={"2/3 → 4": 6 * bound})


@evidence(COUNTEREXAMPLE)
def test_proposition_3_1__lower_step_as_printed(audit):
    a, b = S([0, 4, 8]), S([0, 3, 8])
    audit.holds(3 * d_inf_1(a, b) < shortest(a))
    printed = a.n * bounds.proposition_3_1_lower(a, d_inf_1(a, b))
    audit.equal([frobenius_squared(a, b), printed], [F(4, 5), F(4, 3)])


@evidence(SYMBOLIC)
def test_proposition_3_1__step(audit):
    x = sympy.Symbol("x", nonnegative=True)
    ratio = (1 - x) ** 2 / (1 + x)
    audit.never_negative(ratio - (1 - 3 * x), false={"3 → 2": (ratio - 1 + 2 * x).subs(x, F(1, 9))})


@evidence(COUNTEREXAMPLE)
def test_eq_3_5__as_printed(audit):
    case = instances.case([0, 1], [0, 0], [0, 2])
    estimate = case.model.tau_star
    audit.equal([case.terms.A, frobenius_squared(case.model.tau_star, estimate)], [F(1, 2), 0])


@evidence(exhaustive(instances.all_means, 5), searched(instances.cases()))
def test_eq_3_5__repaired(audit, case):
    """The middle member, with the operator norm, is checked in floating point."""
    model = case.model
    gram = model.kernel.exact_gram
    norm = sum(
        length * (np.array(law.probabilities) @ gram(law.values) @ law.probabilities)
        for law, length in zip(model.laws, model.segmentation.lengths, strict=True)
    )
    bound = frobenius_squared(model.tau_star, case.tau) * norm
    audit.at_most(case.terms.A, bound, false={"an eighth": bound / 8})
    difference = projection_matrix(model.tau_star) - projection_matrix(case.tau)
    middle = np.linalg.norm(difference, 2) ** 2 * norm
    audit.holds(case.terms.A - 1e-9 <= middle <= bound + 1e-9)
