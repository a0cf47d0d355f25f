"""The dynamic programme that finds τ̂, as a textbook has it, with no shortcut.

n times the risk of Eq. (2.1) is a sum over the segments, to which x[s:t] adds its cost(s, t). The
best segmentation of x[:t] ends with some segment x[s:t], and what comes before that is a best
segmentation of x[:s]. Trying every start s gives the two recurrences below. They use only addition
and comparison, so the same code runs on arrays of doubles and of fractions.
"""

import math
from fractions import Fraction

import numpy as np

from kcp_ref.exact import fraction
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.search.costs import Costs, exact_costs, on_float_costs
from kcp_ref.search.request import check_request
from kcp_ref.segmentation import Segmentation

__all__ = ["by_textbook"]


def with_penalty(costs: Costs, penalty: Fraction, min_size: int, max_size: int) -> Segmentation:
    """Eq. (2.2), where ``penalty`` is C·M²: n·crit(τ) is the sum of the costs, plus penalty·D.

    best(t) is the least such total for x[:t]. So best(0) = 0, and

        best(t) = min over s of  best(s) + cost(s, t) + penalty.
    """
    n, price = costs.n, costs.in_cost_units(penalty)
    best = costs.zeros(n + 1)
    last_start = np.zeros(n + 1, dtype=int)
    has_a_segmentation = np.zeros(n + 1, dtype=bool)
    has_a_segmentation[0] = True
    for t in range(1, n + 1):
        cost = costs.ending_at(t, max_size)
        # The last segment has an allowed length, and so do those before it.
        starts = np.arange(max(0, t - max_size), t - min_size + 1)
        starts = starts[has_a_segmentation[starts]]
        if len(starts) > 0:
            totals = best[starts] + cost[starts]
            winner = totals.argmin()
            best[t] = totals[winner] + price
            last_start[t] = starts[winner]
            has_a_segmentation[t] = True

    boundaries = [n]
    while boundaries[-1] > 0:
        boundaries.append(last_start[boundaries[-1]])
    return Segmentation(reversed(boundaries))


def with_count(costs: Costs, n_segments: int, min_size: int, max_size: int) -> Segmentation:
    """Eq. (3.6), which has no penalty.

    best(d, t) is the least sum of costs for x[:t] in d segments. So best(0, 0) = 0, and

        best(d, t) = min over s of  best(d − 1, s) + cost(s, t).
    """
    n = costs.n
    best = costs.zeros((n_segments + 1, n + 1))
    last_start = np.zeros((n_segments + 1, n + 1), dtype=int)
    for t in range(1, n + 1):
        cost = costs.ending_at(t, max_size)
        for d in range(math.ceil(t / max_size), min(n_segments, t // min_size) + 1):
            # The last segment has an allowed length, and d − 1 such segments fill x[:s].
            earliest = max(t - max_size, (d - 1) * min_size)
            latest = min(t - min_size, (d - 1) * max_size)
            starts = np.arange(earliest, latest + 1)
            totals = best[d - 1, starts] + cost[starts]
            winner = totals.argmin()
            best[d, t] = totals[winner]
            last_start[d, t] = starts[winner]

    boundaries = [n]
    for d in range(n_segments, 0, -1):
        boundaries.append(last_start[d, boundaries[-1]])
    return Segmentation(reversed(boundaries))


def by_textbook(
    x: SeriesLike,
    kernel: KernelLike,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    exact: bool = False,
) -> Segmentation:
    """τ̂ of Eq. (2.2), or of Eq. (3.6) if ``n_segments`` is given; in fractions if ``exact``.

    ``penalty`` is C·M² of Eq. (2.3). It takes O(n·max_size) operations, which is O(n²) with no cap;
    times D for a fixed D.

    >>> by_textbook([1, 1, 8, 8, 8], "linear", penalty=1.0)
    Segmentation([0, 2, 5])
    """
    series, kernel = as_series(x), as_kernel(kernel)
    request = check_request(len(series), n_segments, penalty, min_size, max_size)
    within_limit(len(series) * (n_segments or 1), "MAX_PATH_CELLS", "table cells", "use a penalty")
    shortest, longest = request.sizes.min_size, request.sizes.max_size

    def search(costs: Costs) -> Segmentation:
        if request.n_segments is None:
            return with_penalty(costs, fraction(penalty or 0), shortest, longest)
        return with_count(costs, request.n_segments, shortest, longest)

    if exact:
        return search(exact_costs(kernel.exact_gram(series)))
    return on_float_costs(search, series, kernel, request.penalty)
