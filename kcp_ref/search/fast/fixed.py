"""The fast recurrence for Eq. (3.6): best(d, t) = min over s of best(d − 1, s) + cost(s, t)."""

import numpy as np
from numpy.typing import NDArray

from kcp_ref.engine.sample import Sample
from kcp_ref.engine.sums import tuned_for_blocks
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.types import Floats
from kcp_ref.search.fast.block import Block
from kcp_ref.search.fast.pruning import contenders
from kcp_ref.search.request import Progress
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []


@tuned_for_blocks()
def best_by_count(
    sample: Sample, max_segments: int, min_size: int, progress: Progress | None
) -> tuple[Floats, NDArray[np.int32]]:
    """n times the least risk for d = 1, …, ``max_segments``, and the table for `trace_back`."""
    n = sample.n
    remedy = "ask for fewer segments, or give a number as the penalty, which needs no table"
    within_limit(n * max_segments, "MAX_PATH_CELLS", "table cells (points × segments)", remedy)
    best = np.full((max_segments + 1, n + 1), np.inf)
    best[0, 0] = 0
    last_start = np.zeros(best.shape, dtype=np.int32)
    pair_sums = np.zeros(n)
    a = 0
    while a < n:
        # One segment must start at 0, so no start can be retired here; most are skipped instead.
        block = Block(sample, pair_sums, 0, a, min_size)
        counts = min(max_segments, block.b // min_size)
        if counts:
            last_start[1 : counts + 1, a + 1 : block.b + 1] = _settle(block, best[: counts + 1])
        block.advance()
        a = block.b
        if progress:
            progress(a * a, n * n)
    return best[1:, n].copy(), last_start


def _settle(block: Block, best: Floats) -> NDArray[np.intp]:
    """Fill in best(d, t) for the block, one d after another, and give each last start."""
    a, b = block.a, block.b
    alive = contenders(block, best[:-1, :a])
    old = np.flatnonzero(alive.any(axis=0))
    starts = np.concatenate([old, np.arange(a, b + 1)])
    costs = np.concatenate([block.costs(old), block.inner_costs], axis=1)
    # Each d begins at its own earliest contender. The last column, b, is only written to.
    skipped = np.full(len(alive), len(old))
    if len(old):
        skipped = np.where(alive.any(axis=1), old.searchsorted(alive.argmax(axis=1)), skipped)
    table = best.take(starts, axis=1)
    new, choices = table[1:, len(old) + 1 :], np.empty((len(alive), b - a), dtype=np.intp)
    # Where each row of the totals begins: taking by flat index is the quickest way to the minima.
    row_starts = np.outer(costs.shape[1] - skipped, np.arange(b - a))
    layers = zip(table[:-1, :-1], new, choices, row_starts, skipped.tolist(), strict=True)
    for before, least, choice, rows, skip in layers:
        totals = costs[:, skip:] + before[skip:]
        totals.argmin(axis=1, out=choice)
        least[:] = totals.take(rows + choice)
    best[1:, a + 1 : b + 1] = new
    return np.asarray(starts[choices + skipped[:, None]])


def trace_back(last_start: NDArray[np.int32], n_segments: int) -> Segmentation:
    """The best segmentation with ``n_segments``, read from the table backwards."""
    boundaries = [last_start.shape[1] - 1]
    for d in range(n_segments, 0, -1):
        boundaries.append(int(last_start[d, boundaries[-1]]))
    return Segmentation(boundaries[::-1])
