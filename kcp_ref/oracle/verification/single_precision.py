"""How far rounding can lead a careful solver astray in single precision, where u = 2⁻²⁴.

Such a solver rounds every operation to float32, and sums each segment's kernel values, or their
distances, within that segment alone. Take a segment of L points whose k(x, x) sum to T. Since
|k(a, b)| ≤ (k(a, a) + k(b, b))/2, both terms of its cost in Eq. (2.1) are at most T.

- A kernel value on p columns has an error of e = 2p + 8 roundings, times the polynomial's degree.
  That moves each term by at most e·u·T.
- The sum over the diagonal takes L additions, and the sum over the pairs 2L: along each row, and
  then over the rows. Four more operations finish the cost.

So the cost is off by at most (2e + 3L + 4)·u·T, to first order in u. Each segment then adds its
cost and the penalty, itself rounded, to a running total: three errors of at most u·n·crit(τ).

Running sums over the whole Gram matrix round at the scale of n² instead, and are not allowed for.
"""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from kcp_ref.oracle.problem import column_count
from kcp_ref.oracle.verification.reference import Reference, unshared
from kcp_ref.segmentation import Segmentation

UNIT_ROUNDOFF = 2.0**-24


def gap_tolerance(reference: Reference, tau: Segmentation) -> float:
    """For n times the gap between τ and the optimum. The costs of shared segments cancel."""
    best = reference.optimum
    in_costs = _in_costs(reference, [*unshared(tau, best), *unshared(best, tau)])
    return in_costs + _in_totals(reference, tau.n_segments + best.n_segments)


def criterion_tolerance(reference: Reference, tau: Segmentation) -> float:
    """For crit(τ) itself. It is doubled, since a least risk may come from a near tie with τ."""
    in_costs = _in_costs(reference, pairwise(tau.boundaries))
    return 2 * (in_costs + _in_totals(reference, tau.n_segments + 1)) / tau.n


def _in_costs(reference: Reference, segments: Iterable[tuple[int, int]]) -> float:
    problem, diagonal = reference.problem, np.abs(reference.distances.finite_diagonal())
    columns = column_count(problem)
    in_a_value = (2 * columns + 8) * int(getattr(problem.kernel, "degree", 1))
    return UNIT_ROUNDOFF * sum(
        (2 * in_a_value + 3 * (stop - start) + 4) * float(diagonal[start:stop].sum())
        for start, stop in segments
    )


def _in_totals(reference: Reference, segments: int) -> float:
    return 3 * segments * UNIT_ROUNDOFF * reference.problem.n * abs(reference.least_criterion)
