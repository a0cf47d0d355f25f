"""The fast recurrence for Eq. (2.2): best(t) = min over s of best(s) + cost(s, t) + penalty."""

from collections import deque

import numpy as np

from kcp_ref.engine.sample import Sample
from kcp_ref.engine.sums import tuned_for_blocks
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Block
from kcp_ref.search.fast.pruning import contenders, first_unbeaten
from kcp_ref.search.request import Progress
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []


@tuned_for_blocks()
def best_penalised(
    sample: Sample, penalty: float, min_size: int, progress: Progress | None
) -> tuple[Segmentation, float]:
    """An optimum, and n times its risk."""
    n = sample.n
    best, pair_sums = np.zeros(n + 1), np.zeros(n)
    last_start, last_cost = np.zeros(n + 1, dtype=np.intp), np.zeros(n + 1)
    # (end, start): from that end on, no earlier start can win.
    retirements: deque[tuple[int, int]] = deque()
    first = a = 0
    while a < n:
        block = Block(sample, pair_sums, first, a, min_size)
        b = block.b
        old = first + np.flatnonzero(contenders(block, best[None, first:a]))
        last_start[a + 1 : b + 1], last_cost[a + 1 : b + 1] = _settle(block, old, best, penalty)
        block.advance()
        retirements.append((b + min_size, first_unbeaten(block, best)))
        while retirements and retirements[0][0] <= b + 1:
            first = max(first, retirements.popleft()[1])
        a = b
        if progress:
            progress(a, n)
    boundaries = [n]
    while boundaries[-1] > 0:
        boundaries.append(int(last_start[boundaries[-1]]))
    return Segmentation(boundaries[::-1]), float(last_cost[boundaries].sum())


def _settle(block: Block, old: Indices, best: Floats, penalty: float) -> tuple[Indices, Floats]:
    """Fill in best(t) for the block, and give the start and the cost of each last segment.

    An end may build on an earlier end of the same block, so the minimum is taken again until it
    stops falling. Each round gets at least one more end right; two rounds are usual.
    """
    a, b, ends = block.a, block.b, np.arange(block.b - block.a)
    start, cost, total = np.zeros_like(ends), np.zeros(b - a), np.full(b - a, np.inf)
    if len(old):
        costs = block.costs(old)
        choice = (costs + best[old]).argmin(axis=1)
        start, cost = old[choice], costs[ends, choice]
        total = best[start] + cost
    best[a + 1 : b + 1] = total + penalty
    while True:
        totals = block.inner_costs + best[a:b]
        choice = totals.argmin(axis=1)
        inner_total = totals[ends, choice]
        improved = np.minimum(total, inner_total) + penalty
        if (improved == best[a + 1 : b + 1]).all():
            break
        best[a + 1 : b + 1] = improved
    inner = inner_total < total
    return np.where(inner, a + choice, start), np.where(
        inner, block.inner_costs[ends, choice], cost
    )
