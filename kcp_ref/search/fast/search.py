"""The way in to the fast search."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kcp_ref.engine.costs import segment_cost
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.numerics.multiword import fine_scale, largest_plain_total
from kcp_ref.engine.numerics.rounding import segment_error
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.fast.penalised import penalised_search
from kcp_ref.search.fast.routes import solve
from kcp_ref.search.fast.table import Table, trace_back
from kcp_ref.search.fast.task import CostFactors, Solution, Task
from kcp_ref.search.request import Progress, Sizes, check_request
from kcp_ref.segmentation import Segmentation


def by_pruning(
    x: SeriesLike,
    kernel: KernelLike,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
    max_size: int | None = None,
) -> Segmentation:
    """τ̂ of Eq. (2.2), or of Eq. (3.6) if ``n_segments`` is given, by the search of `detect`."""
    series = as_series(x)
    request = check_request(len(series), n_segments, penalty, min_size, max_size)
    _, distances = embed(series, as_kernel(kernel))
    search = Search(distances, request.sizes)
    return search.best(request.n_segments, request.penalty).segmentation


class Search:
    """The searches on one series. What is asked for again is not searched again."""

    def __init__(
        self, distances: KernelDistances, sizes: Sizes, progress: Progress | None = None
    ) -> None:
        self.distances, self.sizes = distances, sizes
        self.task = Task(distances, sizes, progress)
        self._solutions: dict[tuple[int | None, float], Solution] = {}

    def best(self, n_segments: int | None, penalty: float = 0.0) -> Solution:
        """The optimum with ``n_segments`` if that is given, and otherwise under the penalty."""
        if (n_segments, penalty) not in self._solutions:
            found = solve(self.task, n_segments, penalty)
            tau = found.segmentation
            refuse_underflow(self.distances, tau, found.cost + penalty * tau.n_segments)
            self._solutions[n_segments, penalty] = found
        return self._solutions[n_segments, penalty]

    def with_penalty(self, penalty: float) -> Solution:
        """The minimiser of Eq. (2.2)."""
        return self.best(None, penalty)

    def prohibitive_penalty(self, lower: float) -> float:
        """A penalty whose optimum is one segment, from a ``lower`` one whose optimum has changes.

        If that optimum saves S, then c changes save at most S + lower·(c − 1) ≤ S·c. So no search
        is needed. The sizes must allow one segment.
        """
        penalty = 2 * self.with_penalty(lower).saving_over(self.best(1))
        self._solutions[None, penalty] = self.best(1)
        return penalty

    def doubts(self, found: Solution, n_segments: int | None, penalty: float) -> list[slice]:
        """The segments of an optimum that rounding may have chosen over a rival, where it matters.

        Totals are exact, but a huge cost has a rounding error of its own. Each segment whose error
        is not negligible is made dearer by that much, for itself and for a rival, and the search
        runs again. A segment that is still chosen then has no rival within rounding.
        """
        distances, tau = self.distances, found.segmentation
        if found.cost <= largest_plain_total(distances, penalty):
            return []
        negligible = (penalty or fine_scale(distances, 0)) / 1000
        factors = {}
        for start, stop in pairwise(tau.boundaries):
            error = segment_error(distances, stop - start)
            if error * segment_cost(distances, slice(start, stop)) > negligible:
                factors[start, stop] = 1 + 2 * error
        if not factors:
            return []
        kept = set(pairwise(self.with_factors(factors, n_segments, penalty).boundaries))
        return [slice(*segment) for segment in factors if segment not in kept]

    def with_factors(
        self, factors: Mapping[tuple[int, int], float], n_segments: int | None, penalty: float
    ) -> Segmentation:
        """The optimum when the cost of each of some segments, which do not overlap, is scaled."""
        starts, by_end = np.full(self.distances.n + 1, -1), np.ones(self.distances.n + 1)
        for (start, stop), factor in factors.items():
            starts[stop], by_end[stop] = start, factor
        task = replace(self.task, scaling=CostFactors(starts, by_end))
        return solve(task, n_segments, penalty).segmentation

    def prepare_counts(self, most: int) -> None:
        """Solve for every count up to ``most`` from one table, if that is the quicker way."""
        if self.distances.n <= 10 * penalised_search.SHORT_SERIES:
            costs, last_start = Table(self.task, most).filled()
            for d in range(self.sizes.counts(self.distances.n)[0], most + 1):
                found = Solution(trace_back(last_start, d), tuple(costs[d - 1].tolist()))
                self._solutions.setdefault((d, 0.0), found)


def refuse_underflow(distances: KernelDistances, tau: Segmentation, total: float) -> None:
    """Refuse an optimum that may owe its small total to distances that underflowed."""
    if total < distances.underflow:
        for segment in tau.segments:
            if not distances.is_constant(segment):
                raise InputError(
                    f"the kernel's distances within x[{segment.start}:{segment.stop}] underflow "
                    "double precision; multiply the data by a constant, or narrow the bandwidth"
                )
