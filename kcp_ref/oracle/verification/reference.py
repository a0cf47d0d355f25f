"""Our own work on one problem, kept apart from the `Problem` that a solver gets to see."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from kcp_ref.engine.costs import segment_cost
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.numerics import EPS
from kcp_ref.engine.numerics.rounding import relative_rounding, rounding_error
from kcp_ref.inputs.types import Number
from kcp_ref.kernels.base import embed
from kcp_ref.oracle.problem import Problem, sizes_of
from kcp_ref.search.fast.search import Search
from kcp_ref.segmentation import Segmentation

_WHOLE_GRAM = 5_000
"""Up to this n, a solver may well keep running sums over the whole Gram matrix."""


@dataclass(frozen=True)
class Difference:
    """How a candidate compares with a rival, on the segments that they do not share."""

    rival: Segmentation
    gap: Number
    """n times the candidate's criterion less the rival's."""
    size: Number
    """The smaller of their two totals on those segments. A close call rounds at this scale."""
    points: int
    """How many observations those segments hold."""


def unshared(tau: Segmentation, other: Segmentation) -> list[tuple[int, int]]:
    """The start and the stop of each segment of τ that is not one of ``other``."""
    return sorted(set(pairwise(tau.boundaries)) - set(pairwise(other.boundaries)))


class Reference:
    """The problem in floating point. Nothing is computed until it is asked for."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.penalty = problem, problem.penalty or 0.0
        self._costs: dict[tuple[int, int], float] = {}

    @cached_property
    def distances(self) -> KernelDistances:
        return embed(self.problem.x, self.problem.kernel)[1]

    @cached_property
    def search(self) -> Search:
        return Search(self.distances, sizes_of(self.problem))

    def variant(self, problem: Problem) -> "Reference":
        """The same for another count or penalty, sharing the work that was done."""
        other = Reference(problem)
        other.distances, other.search, other._costs = self.distances, self.search, self._costs
        return other

    @property
    def optimum(self) -> Segmentation:
        return self.search.best(self.problem.n_segments, self.penalty).segmentation

    @property
    def least_criterion(self) -> float:
        found = self.search.best(self.problem.n_segments, self.penalty)
        return (found.cost + self.penalty * found.segmentation.n_segments) / self.problem.n

    @cached_property
    def doubts(self) -> list[slice]:
        """The segments of the optimum that rounding may have chosen, where that matters."""
        found = self.search.best(self.problem.n_segments, self.penalty)
        return self.search.doubts(found, self.problem.n_segments, self.penalty)

    def cost(self, tau: Segmentation) -> float:
        """n times the risk."""
        return math.fsum(map(self.segment_cost, tau.boundaries, tau.breakpoints))

    def segment_cost(self, start: int, stop: int) -> float:
        if (start, stop) not in self._costs:
            self._costs[start, stop] = segment_cost(self.distances, slice(start, stop))
        return self._costs[start, stop]

    def criterion(self, tau: Segmentation) -> float:
        return self.cost(tau) / tau.n + self.penalty / tau.n * tau.n_segments

    def difference(self, tau: Segmentation, rival: Segmentation) -> Difference:
        own = unshared(tau, rival)
        mine = [self.segment_cost(*each) for each in own]
        theirs = [self.segment_cost(*each) for each in unshared(rival, tau)]
        extra = self.penalty * (len(mine) - len(theirs))
        gap = math.fsum([*mine, *(-cost for cost in theirs), extra])
        size = min(math.fsum(costs) + self.penalty * len(costs) for costs in (mine, theirs))
        return Difference(rival, gap, size, sum(stop - start for start, stop in own))

    def best_rival(self, tau: Segmentation) -> Segmentation:
        """The segmentation that beats τ by most, beyond the rounding of the segments it gives up.

        It keeps each huge segment of τ that cannot be told from the best, so that a miss next to
        one is not lost in its rounding.
        """
        discount = 1 - 4 * relative_rounding(self.distances)
        factors = dict.fromkeys(pairwise(tau.boundaries), discount)
        return self.search.with_factors(factors, self.problem.n_segments, self.penalty)

    def rounding(self, size: Number, points: int, *, literal: bool = False) -> float:
        """How far rounding can lead a right solver astray, between two totals of this size.

        Each total has the error that `rounding_error` bounds. A solver that evaluates the
        ``literal`` Eq. (2.1) also rounds at the scale of Σ k(x, x), once for each of the ``points``
        that its running sums pass, or for all n if it may hold them for every pair.
        """
        error = rounding_error(self.distances, float(size))
        if literal:
            roundings = self.problem.n if self.problem.n <= _WHOLE_GRAM else points
            error += (self.distances.relative_error + (roundings + 4) * EPS) * self._trace
        return 2 * error

    def criterion_tolerance(self, *, literal: bool = False) -> float:
        """The same for two whole criteria, with nothing known to be shared."""
        n = self.problem.n
        return self.rounding(n * self.least_criterion, n, literal=literal) / n

    @property
    def negligible_gap(self) -> float:
        """A gap in n·crit(τ) of this size is not put down to the rounding of a careful solver.

        It is a thousandth of the penalty; or, with none, of the smallest steps between neighbours.
        """
        return (self.penalty or self.distances.smallest_step) / 1000

    @cached_property
    def _trace(self) -> float:
        return float(np.abs(self.distances.finite_diagonal()).sum())
