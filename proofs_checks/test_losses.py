"""Section 3.2 and Appendix B.1: the losses that measure how far apart the change points are."""

import math

from kcp_ref import Segmentation as S
from kcp_ref.losses import d_inf_1, d_inf_2, d_inf_3, hausdorff_1, hausdorff_2
from proofs_checks.kit.instances import (
    all_close_pairs,
    all_equal_count_pairs,
    all_pairs,
    any_pairs,
    close_pairs,
)
from proofs_checks.kit.sources import (
    COUNTEREXAMPLE,
    EXAMPLE,
    evidence,
    exhaustive,
    searched,
)


def five_losses(a, b):
    return [each(a, b) for each in (d_inf_1, d_inf_2, d_inf_3, hausdorff_1, hausdorff_2)]


def least_length(*taus):
    return min(min(tau.lengths) for tau in taus)


@evidence(exhaustive(all_pairs, 6), searched(any_pairs()))
def test_five_losses(audit, pair):
    """Each is held to its max and min, written out."""

    def as_printed(a, b, first, last):
        distances = [
            [abs(a.boundaries[i] - b.boundaries[j]) for j in range(first, b.n_segments + last + 1)]
            for i in range(1, a.n_segments)
        ]
        return max((min(row, default=math.inf) for row in distances), default=0)

    a, b = pair
    audit.equal(d_inf_1(a, b), as_printed(a, b, 1, -1))
    audit.equal(d_inf_2(a, b), as_printed(a, b, 0, 0))
    audit.equal(hausdorff_1(a, b), max(as_printed(a, b, 1, -1), as_printed(b, a, 1, -1)))
    audit.equal(hausdorff_2(a, b), max(as_printed(a, b, 0, 0), as_printed(b, a, 0, 0)))
    if a.n_segments == b.n_segments:
        moves = [abs(a.boundaries[i] - b.boundaries[i]) for i in range(1, a.n_segments)]
        audit.equal(d_inf_3(a, b), max(moves, default=0))


@evidence(EXAMPLE)
def test_figure_3(audit):
    a, b = S([0, 8, 17, 19]), S([0, 7, 14, 19])
    audit.equal(d_inf_1(a, b), d_inf_1(b, a), d_inf_2(b, a), d_inf_3(a, b), 3)
    audit.equal(d_inf_2(a, b), 2)


@evidence(COUNTEREXAMPLE)
def test_lemma_3_1__i_as_printed(audit):
    for a, b, size in ((S([0, 1, 3]), S([0, 1, 2, 3]), 0), (S([0, 4, 9]), S([0, 3, 6, 9]), 1)):
        audit.equal(d_inf_1(a, b), size)
        audit.holds(2 * size < least_length(a, b) and a.n_segments != b.n_segments)


@evidence(exhaustive(all_pairs, 7), exhaustive(all_close_pairs(2), 13), searched(close_pairs(4)))
def test_lemma_3_1__i_repaired(audit, pair):
    a, b = pair
    if 2 * hausdorff_1(a, b) < least_length(a, b):
        audit.equal(a.n_segments, b.n_segments)
        audit.equal(*five_losses(a, b))


@evidence(
    exhaustive(all_equal_count_pairs, 7),
    exhaustive(all_close_pairs(2), 13),
    searched(close_pairs()),
)
def test_lemma_3_1__ii(audit, pair):
    a, b = pair
    if 2 * d_inf_1(a, b) < least_length(a):
        audit.equal(d_inf_1(b, a), *five_losses(a, b))
    elif 2 * d_inf_1(a, b) == least_length(a):
        audit.refutes("≤ for <", d_inf_1(a, b) != d_inf_1(b, a))
