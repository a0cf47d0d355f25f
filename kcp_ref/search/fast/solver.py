"""The way in to the fast search."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kcp_ref.engine.costs import segment_cost
from kcp_ref.engine.rounding import segment_error
from kcp_ref.engine.sample import Sample
from kcp_ref.engine.totals import fine_scale, has_wide_range
from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.fast import penalised
from kcp_ref.search.fast.counted import by_penalties
from kcp_ref.search.fast.table import best_by_count, trace_back
from kcp_ref.search.fast.task import Solution, Surcharge, Task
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


class Search:
    """The searches on one series. What is asked for again is not searched again."""

    def __init__(self, sample: Sample, min_size: int, progress: Progress | None = None) -> None:
        self.sample, self.min_size = sample, min_size
        self.task = Task(sample, min_size, progress)
        self._solutions: dict[tuple[int | None, float], Solution] = {}

    def best(self, n_segments: int | None, penalty: float = 0.0) -> Solution:
        """The optimum with ``n_segments`` if that is given, and otherwise under the penalty."""
        if (n_segments, penalty) not in self._solutions:
            found = _solve(self.task, n_segments, penalty)
            tau = found.segmentation
            refuse_underflow(self.sample, tau, found.cost + penalty * tau.n_segments)
            self._solutions[n_segments, penalty] = found
        return self._solutions[n_segments, penalty]

    def with_penalty(self, penalty: float) -> Solution:
        """The minimiser of Eq. (2.2)."""
        return self.best(None, penalty)

    def doubts(self, tau: Segmentation, n_segments: int | None, penalty: float) -> list[slice]:
        """The segments of an optimum that rounding may have chosen over a rival, where it matters.

        Totals are exact, but a huge cost has a rounding error of its own. Each segment whose error
        is not negligible is made dearer by that much, for itself and for a rival, and the search
        runs again. A segment that is still chosen then has no rival within rounding.
        """
        sample, price = self.sample, penalty if n_segments is None else None
        if not has_wide_range(sample, price, self.min_size):
            return []
        negligible = (price or fine_scale(sample, None)) / 1000
        factors = {}
        for start, stop in pairwise(tau.boundaries):
            error = segment_error(sample, stop - start)
            if error * sample.steps[start : stop - 1].max(initial=0) > negligible:
                factors[start, stop] = 1 + 2 * error
        if not factors:
            return []
        kept = set(pairwise(self.with_factors(factors, n_segments, penalty).boundaries))
        return [slice(*segment) for segment in factors if segment not in kept]

    def with_factors(
        self, factors: Mapping[tuple[int, int], float], n_segments: int | None, penalty: float
    ) -> Segmentation:
        """The optimum when the cost of each of some segments, which do not overlap, is scaled."""
        starts, by_end = np.full(self.sample.n + 1, -1), np.ones(self.sample.n + 1)
        for (start, stop), factor in factors.items():
            starts[stop], by_end[stop] = start, factor
        task = replace(self.task, surcharge=Surcharge(starts, by_end))
        return _solve(task, n_segments, penalty).segmentation

    def prepare_counts(self, most: int) -> None:
        """Solve for every count up to ``most`` from one table, if that is the quicker way."""
        if self.sample.n <= 10 * penalised.SHORT_SERIES:
            costs, last_start = best_by_count(self.task, most)
            for d, parts in enumerate(costs.tolist(), start=1):
                self._solutions.setdefault(
                    (d, 0.0), Solution(trace_back(last_start, d), tuple(parts))
                )


def _solve(task: Task, n_segments: int | None, penalty: float) -> Solution:
    sample = task.sample
    if (noiseless := _without_noise(task, n_segments, penalty)) is not None:
        return Solution(noiseless, (0.0,))
    if n_segments is None:
        return penalised.Sweep(task, penalty).run()
    if n_segments == 1 or n_segments * task.min_size == sample.n:
        # Only one segmentation is allowed.
        tau = Segmentation(range(0, sample.n + 1, sample.n // n_segments))
        return Solution(tau, tuple(segment_cost(sample, segment) for segment in tau.segments))
    if not _suits_the_table(sample, n_segments) and (found := by_penalties(task, n_segments)):
        return found
    costs, last_start = best_by_count(task, n_segments)
    return Solution(trace_back(last_start, n_segments), tuple(costs[-1].tolist()))


def _suits_the_table(sample: Sample, n_segments: int) -> bool:
    """Whether the table costs no more than the few penalised searches that would replace it."""
    features = sample.exact_features()
    if (
        features is not None
        and sample.n * (n_segments + features.rank) <= 30 * penalised.SHORT_SERIES
    ):
        return True
    return sample.n <= penalised.SHORT_SERIES


def _without_noise(task: Task, n_segments: int | None, penalty: float) -> Segmentation | None:
    """The optimum, if it is to cut at every change of value. In a search, all starts would tie."""
    sample, size = task.sample, task.min_size
    changes = np.flatnonzero(sample.steps) + 1
    if len(changes) >= (n_segments or sample.n // size):
        return None
    lengths = np.diff(np.concatenate([[0], changes, [sample.n]]))
    if sample.defect or lengths.min() < size:
        return None
    if n_segments is None:
        # A change of value that is left inside a segment costs at least a quarter of its step.
        is_cheap = 4 * penalty < sample.steps[changes - 1].min(initial=np.inf)
        return Segmentation.from_change_points(changes, sample.n) if is_cheap else None
    if not len(lengths) <= n_segments <= (lengths // size).sum():
        return None
    # The spare cuts are free. By the rule for ties, they come as early as they can.
    cuts, spare = changes.tolist(), n_segments - len(lengths)
    for start, length in zip([0, *changes.tolist()], lengths.tolist(), strict=True):
        extra = min(spare, length // size - 1)
        cuts += range(start + size, start + size * (extra + 1), size)
        spare -= extra
    return Segmentation.from_change_points(sorted(cuts), sample.n)


def refuse_underflow(sample: Sample, tau: Segmentation, total: float) -> None:
    """Refuse an optimum that may owe its small total to distances that underflowed."""
    if total < sample.underflow:
        for segment in tau.segments:
            if not sample.repeats(segment):
                raise InputError(
                    f"the kernel's distances within x[{segment.start}:{segment.stop}] underflow "
                    "double precision; multiply the data by a constant, or narrow the bandwidth"
                )
