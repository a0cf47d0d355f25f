"""The fast recurrence for Eq. (3.6): best(d, t) = min over s of best(d − 1, s) + cost(s, t).

It gives the optimum for every d at once, in time and memory that grow with n·D.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kcp_ref.engine.features.segment_sums import SegmentSums
from kcp_ref.engine.numerics.multiword import Multiword, multiword_for
from kcp_ref.engine.numerics.sums import tuned_for_blocks
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import PairBlock
from kcp_ref.search.fast.feature_block import TableBlock
from kcp_ref.search.fast.pruning import contenders
from kcp_ref.search.fast.task import Task
from kcp_ref.segmentation import Segmentation

FEATURES_FROM = 300
"""Up to this n, the pairs are as quick as a kernel's own features."""


@tuned_for_blocks()
def best_by_count(task: Task, max_segments: int) -> tuple[Floats, NDArray[np.int32]]:
    """For d = 1, …, ``max_segments``, the words of its least cost; and the last starts."""
    n, arithmetic = task.distances.n, multiword_for(task.distances, None, task.min_size)
    remedy = "ask for fewer segments, or give a number as the penalty, which needs no table"
    cells = n * max_segments * len(arithmetic)
    within_limit(cells, "MAX_PATH_CELLS", "table cells (points × segments)", remedy)
    best = np.zeros((len(arithmetic), max_segments + 1, n + 1))
    best[-1] = np.inf
    best[-1, 0, 0] = 0
    last_start = np.zeros((max_segments + 1, n + 1), dtype=np.int32)
    for block in _blocks(task):
        counts = min(max_segments, block.b // task.min_size)
        if counts:
            starts = _settle(task, arithmetic, block, best[:, : counts + 1])
            last_start[1 : counts + 1, block.a + 1 : block.b + 1] = starts
        task.report(block.b**2, n**2)
    return best[:, 1:, n].T.copy(), last_start


def trace_back(last_start: NDArray[np.int32], n_segments: int) -> Segmentation:
    """The best segmentation with ``n_segments``, read from the table backwards."""
    boundaries = [last_start.shape[1] - 1]
    for d in range(n_segments, 0, -1):
        boundaries.append(int(last_start[d, boundaries[-1]]))
    return Segmentation(reversed(boundaries))


def _blocks(task: Task) -> Iterator[PairBlock | TableBlock]:
    """One segment must start at 0, so no start can be pruned for good; most are skipped instead."""
    distances, n, a = task.distances, task.distances.n, 0
    features = distances.exact_features() if n > FEATURES_FROM else None
    if features is None:
        pair_sums = np.zeros(n)
        while a < n:
            yield (block := PairBlock(task, pair_sums, 0, a))
            block.advance()
            a = block.b
    else:
        sums = SegmentSums.none(features.rank)
        while len(sums.costs) < n:
            yield (table_block := TableBlock(task, features, sums))
            sums = table_block.next_sums()


def _settle(
    task: Task, arithmetic: Multiword, block: PairBlock | TableBlock, best: Floats
) -> Indices:
    """Fill in best(d, t) for the block, one d after another, and give each last start."""
    a, b = block.a, block.b
    alive = contenders(block, arithmetic.above(best[:, :-1, :a], best[:, 1:, a, None]))
    old = np.flatnonzero(alive.any(axis=0))
    starts = np.concatenate([old, np.arange(a, b)])
    costs = np.concatenate([block.costs(old), block.inner_costs], axis=1)
    costs = arithmetic.split(task.scaled(costs, starts, block.ends))
    # Each d begins at its own earliest contender.
    skipped = np.full(len(alive), len(old))
    if len(old):
        skipped = np.where(alive.any(axis=1), old.searchsorted(alive.argmax(axis=1)), skipped)
    # The columns of this table are the starts, and then b.
    table = best.take(np.append(starts, b), axis=2)
    choices = np.empty((len(alive), b - a), dtype=np.intp)
    for d, skip in enumerate(skipped.tolist()):
        choices[d], totals = arithmetic.least(costs[:, :, skip:], table[:, d, skip:-1])
        table[:, d + 1, len(old) + 1 :] = totals
    best[:, 1:, a + 1 : b + 1] = table[:, 1:, len(old) + 1 :]
    return np.asarray(starts[choices + skipped[:, None]])
