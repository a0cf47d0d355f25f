"""The way in to the fast search."""

from dataclasses import dataclass

from kcp_ref.engine.sample import Sample
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.fast.fixed import best_by_count, trace_back
from kcp_ref.search.fast.penalised import best_penalised
from kcp_ref.search.request import Progress, check_request
from kcp_ref.segmentation import Segmentation

__all__ = ["by_pruning"]


def by_pruning(
    x: SeriesLike,
    kernel: KernelLike,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
) -> Segmentation:
    """τ̂ of Eq. (2.2), or of Eq. (3.6) if ``n_segments`` is given, by the search of `detect`."""
    series = as_series(x)
    request = check_request(len(series), n_segments, penalty, min_size)
    _, sample = embed(series, as_kernel(kernel))
    search = Search(sample, request.min_size)
    return search.best(request.n_segments, request.penalty).segmentation


@dataclass(frozen=True)
class Solution:
    """An optimum, and n times its risk."""

    segmentation: Segmentation
    cost: float


class Search:
    """The searches on one series. A penalty that is asked for again is not searched again."""

    def __init__(self, sample: Sample, min_size: int, progress: Progress | None = None) -> None:
        self.sample, self.min_size, self.progress = sample, min_size, progress
        self._by_penalty: dict[float, Solution] = {}

    def best(self, n_segments: int | None, penalty: float) -> Solution:
        """The optimum with ``n_segments`` if that is given, and otherwise under the penalty."""
        return self.with_penalty(penalty) if n_segments is None else self.with_count(n_segments)

    def with_penalty(self, penalty: float) -> Solution:
        """The minimiser of Eq. (2.2)."""
        if penalty not in self._by_penalty:
            sample = self.sample
            if not sample.defect and sample.repeats(slice(0, sample.n)):
                # Nothing can be pruned in a constant series, and nothing needs to be searched.
                tau, cost = Segmentation([0, sample.n]), 0.0
            else:
                tau, cost = best_penalised(sample, penalty, self.min_size, self.progress)
            refuse_underflow(sample, tau, cost + penalty * tau.n_segments)
            self._by_penalty[penalty] = Solution(tau, cost)
        return self._by_penalty[penalty]

    def with_count(self, n_segments: int) -> Solution:
        """The minimiser of Eq. (3.6)."""
        sample = self.sample
        if n_segments == 1 or n_segments * self.min_size == sample.n:
            # Only one segmentation is allowed.
            tau = Segmentation(range(0, sample.n + 1, sample.n // n_segments))
            cost = sample.total_cost(tau)
        else:
            costs, last_start = best_by_count(sample, n_segments, self.min_size, self.progress)
            tau, cost = trace_back(last_start, n_segments), float(costs[-1])
        refuse_underflow(sample, tau, cost)
        return Solution(tau, cost)


def refuse_underflow(sample: Sample, tau: Segmentation, total: float) -> None:
    """Refuse an optimum that may owe its small total to distances that underflowed."""
    if total < sample.underflow:
        for segment in tau.segments:
            if not sample.repeats(segment):
                raise InputError(
                    f"the kernel's distances within x[{segment.start}:{segment.stop}] underflow "
                    "double precision; multiply the data by a constant, or narrow the bandwidth"
                )
