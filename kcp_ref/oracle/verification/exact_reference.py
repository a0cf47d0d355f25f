"""One problem in exact arithmetic."""

from fractions import Fraction
from functools import cached_property

from kcp_ref.exact import fraction
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import tie_threshold
from kcp_ref.oracle.problem import Problem, sizes_of
from kcp_ref.oracle.verification.reference import Difference, unshared
from kcp_ref.search.costs import exact_costs
from kcp_ref.search.textbook import with_count, with_penalty
from kcp_ref.segmentation import Segmentation

_STEPS = 100_000


def is_affordable(problem: Problem) -> bool:
    """Whether n²·D is at most 100,000, which takes a few seconds at most in fractions."""
    return problem.n**2 * (problem.n_segments or 2) <= _STEPS


class ExactReference:
    """``x`` and ``penalty`` may give the problem's own before they were rounded to doubles."""

    def __init__(
        self, problem: Problem, x: SeriesLike | None = None, penalty: Number | None = None
    ) -> None:
        self._problem = problem
        self._gram = problem.kernel.exact_gram(problem.x if x is None else x)
        self._penalty = fraction(penalty or problem.penalty or 0)
        self.tie = tie_threshold(problem.kernel)

    @cached_property
    def optimum(self) -> Segmentation:
        costs, problem = exact_costs(self._gram), self._problem
        sizes = sizes_of(problem)
        if problem.n_segments is None:
            return with_penalty(costs, self._penalty, sizes.min_size, sizes.max_size)
        return with_count(costs, problem.n_segments, sizes.min_size, sizes.max_size)

    @cached_property
    def least_criterion(self) -> Fraction:
        segments = [(segment.start, segment.stop) for segment in self.optimum.segments]
        return self._total(segments) / self._problem.n

    def difference(self, tau: Segmentation) -> Difference:
        """How τ compares with the optimum."""
        own = unshared(tau, self.optimum)
        size = self._total(unshared(self.optimum, tau))
        gap = self._total(own) - size
        points = sum(stop - start for start, stop in own)
        return Difference(self.optimum, gap, size, points)

    def _total(self, segments: list[tuple[int, int]]) -> Fraction:
        """What some segments add to n·crit(τ), by Eq. (2.1)."""
        total = self._penalty * len(segments)
        for start, stop in segments:
            block = self._gram[start:stop, start:stop]
            total += block.trace() - block.sum() / (stop - start)
        return total
