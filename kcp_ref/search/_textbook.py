"""The middle rung: the dynamic programme as a textbook has it, with no shortcut.

The cost of the segment x[s:t] is S(s, t) / (t − s), where S(s, t) is the sum of d(i, j) over
s ≤ i < j < t. The best segmentation of x[:t] ends with some segment x[s:t], and what comes before
it is a best segmentation of x[:s]. So, with a penalty and with d segments:

    best(t)    = min over s of  best(s) + cost(s, t) + penalty
    best(d, t) = min over s of  best(d − 1, s) + cost(s, t)

The loops use only +, / and <, so they run on floats and on fractions alike.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from kcp_ref._checks import within_limit
from kcp_ref._data import as_series
from kcp_ref.kernels._base import Kernel, check_kernel, embed
from kcp_ref.search._request import Request, check_request
from kcp_ref.segmentation import Segmentation


def by_textbook(
    x: Any,
    kernel: Kernel,
    *,
    n_segments: int | None = None,
    penalty: float | None = None,
    min_size: int = 1,
    exact: bool = False,
) -> Segmentation:
    """An optimum, in O(n²) steps of Python (times D, for a fixed D); in fractions if ``exact``.

    >>> from kcp_ref.kernels import Linear
    >>> by_textbook([1, 1, 8, 8, 8], Linear(), penalty=1.0)
    Segmentation([0, 2, 5])
    """
    x = as_series(x)
    request = check_request(len(x), n_segments, penalty, min_size)
    within_limit(len(x) * (n_segments or 1), "MAX_PATH_CELLS", "table cells", "use a penalty")
    if exact:
        return solve_exactly(check_kernel(kernel).exact_gram(x), request)
    _, sample = embed(x, kernel)
    rows = (sample.distances(slice(j, j + 1), slice(0, j))[0].tolist() for j in range(len(x)))
    return _solve(rows, request, request.penalty)


def solve_exactly(gram: Any, request: Request) -> Segmentation:
    """The programme on a Gram matrix of fractions."""
    rows = ([gram[i, i] + gram[j, j] - 2 * gram[i, j] for i in range(j)] for j in range(len(gram)))
    return _solve(rows, request, Fraction(request.penalty))


def _solve(distance_rows: Iterable[list[Any]], request: Request, penalty: Any) -> Segmentation:
    costs = _costs_by_end(distance_rows, zero=0 * penalty)
    if request.n_segments is None:
        return _penalised(costs, penalty, request.min_size)
    return _fixed(costs, request.n_segments, request.min_size)


def _costs_by_end(distance_rows: Iterable[list[Any]], zero: Any) -> Iterator[list[Any]]:
    """For t = 1, …, n: the list of cost(s, t) for s < t. Row j holds d(i, j) for i < j."""
    pair_sums: list[Any] = []
    for t, distances in enumerate(distance_rows, start=1):
        to_newest = zero
        for s in reversed(range(t - 1)):
            to_newest += distances[s]
            pair_sums[s] += to_newest
        pair_sums.append(zero)
        yield [pair_sums[s] / (t - s) for s in range(t)]


def _best_start(before: dict[int, tuple[Any, int]], cost: list[Any], min_size: int) -> Any:
    """The least (total, start), or None. Comparing the pairs gives a tie to the earliest start."""
    latest = len(cost) - min_size
    return min(
        ((total + cost[s], s) for s, (total, _) in before.items() if s <= latest), default=None
    )


def _penalised(costs: Iterable[list[Any]], penalty: Any, min_size: int) -> Segmentation:
    best: dict[int, tuple[Any, int]] = {0: (0, 0)}
    for t, cost in enumerate(costs, start=1):
        if found := _best_start(best, cost, min_size):
            best[t] = (found[0] + penalty, found[1])
    boundaries = [max(best)]
    while boundaries[-1] > 0:
        boundaries.append(best[boundaries[-1]][1])
    return Segmentation(boundaries[::-1])


def _fixed(costs: Iterable[list[Any]], n_segments: int, min_size: int) -> Segmentation:
    best: list[dict[int, tuple[Any, int]]] = [{0: (0, 0)}, *({} for _ in range(n_segments))]
    for t, cost in enumerate(costs, start=1):
        for d in range(1, n_segments + 1):
            if found := _best_start(best[d - 1], cost, min_size):
                best[d][t] = found
    boundaries = [max(best[n_segments])]
    for d in range(n_segments, 0, -1):
        boundaries.append(best[d][boundaries[-1]][1])
    return Segmentation(boundaries[::-1])
