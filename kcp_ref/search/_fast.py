"""The top rung: the textbook programme, a block of right ends at a time.

For each block, `_block.Block` gives the costs, `_pruning.contenders` says which old starts are
worth trying, and the recurrence (`_penalised` or `_fixed`) runs on those and on the starts inside
the block.
"""

from typing import Any

from kcp_ref._data import as_series
from kcp_ref.errors import InputError
from kcp_ref.kernels._base import Kernel, embed
from kcp_ref.kernels._sample import Sample
from kcp_ref.risk import _total_cost
from kcp_ref.search._fixed import best_by_count, trace_back
from kcp_ref.search._penalised import best_penalised
from kcp_ref.search._request import Progress, Request, check_request
from kcp_ref.segmentation import Segmentation


def by_pruning(
    x: Any,
    kernel: Kernel,
    *,
    n_segments: int | None = None,
    penalty: float | None = None,
    min_size: int = 1,
) -> Segmentation:
    """An optimum, in O(n) memory with a penalty and O(n·D) for a fixed D."""
    x = as_series(x)
    request = check_request(len(x), n_segments, penalty, min_size)
    return solve(embed(x, kernel)[1], request)[0]


def solve(
    sample: Sample, request: Request, progress: Progress | None = None
) -> tuple[Segmentation, float]:
    """An optimum, and n times its risk."""
    if request.n_segments is None and not sample.defect and sample.repeats(slice(0, sample.n)):
        # Nothing can be pruned in a constant series, and nothing needs to be searched.
        tau, cost = Segmentation([0, sample.n]), 0.0
    elif request.n_segments is None:
        tau, cost = best_penalised(sample, request.penalty, request.min_size, progress)
    elif request.n_segments * request.min_size == sample.n or request.n_segments == 1:
        # Only one segmentation is allowed.
        tau = Segmentation(range(0, sample.n + 1, sample.n // request.n_segments))
        cost = _total_cost(sample, tau)
    else:
        totals, starts = best_by_count(sample, request.n_segments, request.min_size, progress)
        tau, cost = trace_back(starts, request.n_segments), float(totals[-1])
    refuse_underflow(sample, tau, cost + request.penalty_of(tau))
    return tau, cost


def refuse_underflow(sample: Sample, tau: Segmentation, total: float) -> None:
    """Refuse an optimum that may owe its small total to distances that underflowed."""
    if total < sample.underflow:
        for segment in tau.segments:
            if not sample.repeats(segment):
                raise InputError(
                    f"the kernel's distances within x[{segment.start}:{segment.stop}] underflow "
                    "double precision; multiply the data by a constant, or narrow the bandwidth"
                )
