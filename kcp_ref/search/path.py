"""The best segmentation for every number of segments up to a maximum, from one pass."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from kcp_ref.engine.numerics.multiword import exact_total
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import Kernel, embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.fast.search import Search, refuse_underflow
from kcp_ref.search.fast.table import Table, trace_back
from kcp_ref.search.request import Progress, Sizes, check_request, refuse_count
from kcp_ref.segmentation import Segmentation

__all__ = ["RiskPath", "risk_path"]


@dataclass(frozen=True, eq=False)
class RiskPath:
    """The minimisers of Eq. (3.6) for D = `min_segments`, …, `max_segments`, from `risk_path`."""

    n: int
    max_segments: int
    kernel: Kernel
    min_size: int
    _costs: tuple[Number, ...] = field(repr=False)
    _last_start: NDArray[np.int32] = field(repr=False)
    max_size: int | None = None

    @property
    def min_segments(self) -> int:
        """The fewest segments that ``max_size`` allows: 1, if there is none."""
        return math.ceil(self.n / (self.max_size or self.n))

    @property
    def risks(self) -> tuple[float, ...]:
        """The least risk for D = 1, 2, …. With ``min_size`` above 1 it need not decrease.

        It is infinite below `min_segments`.
        """
        return tuple(float(cost) / self.n for cost in self._costs)

    def risk(self, d: int) -> float:
        """The least empirical risk with ``d`` segments."""
        return float(self._costs[self._on_path(d) - 1]) / self.n

    def segmentation(self, d: int) -> Segmentation:
        """The segmentation that has it."""
        return trace_back(self._last_start, self._on_path(d))

    def penalty_intervals(self) -> dict[int, tuple[float, float]]:
        """For each D that some penalty selects, the least and the greatest such penalty.

        These D are the corners of the lower convex hull of n·risk against D, found in exact
        arithmetic from the computed risks. Only D up to `max_segments` compete, so the last
        interval, which reaches 0, is the one that a longer path could shorten.

        >>> risk_path([0, 0, 4, 6], "linear", 3).penalty_intervals()
        {1: (25.0, inf), 2: (2.0, 25.0), 3: (0.0, 2.0)}
        """
        counts = range(self.min_segments, self.max_segments + 1)
        costs = {d: Fraction(self._costs[d - 1]) for d in counts}

        def gain(fewer: int, more: int) -> Fraction:
            return (costs[fewer] - costs[more]) / (more - fewer)

        corners = [counts[0]]
        for d in counts[1:]:
            if gain(corners[-1], d) > 0:
                while len(corners) > 1 and gain(corners[-2], corners[-1]) <= gain(corners[-1], d):
                    corners.pop()
                corners.append(d)
        edges = [math.inf, *(float(g) for g in map(gain, corners, corners[1:])), 0.0]
        return {d: (edges[i + 1], edges[i]) for i, d in enumerate(corners)}

    def _on_path(self, d: int) -> int:
        if whole_number("d", d) > self.max_segments:
            raise InputError(f"the path ends at {self.max_segments} segments; {d} is beyond it")
        refuse_count(self.n, d, Sizes(self.min_size, self.max_size or self.n))
        return int(d)


def risk_path(
    x: SeriesLike,
    kernel: KernelLike,
    max_segments: int,
    *,
    min_size: int = 1,
    max_size: int | None = None,
    progress: Progress | None = None,
) -> RiskPath:
    """The best segmentation of ``x`` with d segments, for each d up to ``max_segments``.

    >>> path = risk_path([0, 0, 4, 6], "linear", 3)
    >>> path.risks, path.segmentation(2)
    ((6.75, 0.5, 0.0), Segmentation([0, 2, 4]))
    """
    series = as_series(x)
    max_segments = whole_number("max_segments", max_segments)
    request = check_request(len(series), max_segments, None, min_size, max_size)
    kernel, distances = embed(series, as_kernel(kernel))
    return path_of(kernel, Search(distances, request.sizes, progress), max_segments)


def path_of(kernel: Kernel, search: Search, max_segments: int) -> RiskPath:
    """`risk_path`, for a series that is already embedded."""
    distances, sizes, n = search.distances, search.sizes, search.distances.n
    words, last_start = Table(search.task, max_segments).filled()
    costs = tuple(exact_total(each) if each[-1] < np.inf else math.inf for each in words)
    tiny = [d for d, cost in enumerate(costs, start=1) if cost < distances.underflow]
    if tiny:
        refuse_underflow(distances, trace_back(last_start, tiny[0]), 0.0)
    cap = sizes.max_size if sizes.max_size < n else None
    return RiskPath(n, max_segments, kernel, sizes.min_size, costs, last_start, cap)


def excess_costs(path: RiskPath) -> dict[int, float]:
    """n times each D's risk, less the least of them: a huge cost that they all have comes out."""
    least = min(path._costs)
    counts = range(path.min_segments, path.max_segments + 1)
    return {d: float(path._costs[d - 1] - least) for d in counts}
