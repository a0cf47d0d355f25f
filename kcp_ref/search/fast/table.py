"""The fast recurrence for Eq. (3.6): best(d, t) = min over s of best(d − 1, s) + cost(s, t).

It gives the optimum for every d at once, in time and memory that grow with n·D.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kcp_ref.engine.runs import Runs
from kcp_ref.engine.sums import tuned_for_blocks
from kcp_ref.engine.totals import Parts, parts_for
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Block, FeatureBlock
from kcp_ref.search.fast.pruning import contenders
from kcp_ref.search.fast.task import Task
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

_SHORT_SERIES = 300
"""Up to this n, the pairs are as quick as a kernel's own features."""


@tuned_for_blocks()
def best_by_count(task: Task, max_segments: int) -> tuple[Floats, NDArray[np.int32]]:
    """For d = 1, …, ``max_segments``, a row with its least cost in parts; and the last starts."""
    n, parts = task.sample.n, parts_for(task.sample, None, task.min_size)
    remedy = "ask for fewer segments, or give a number as the penalty, which needs no table"
    cells = n * max_segments * len(parts)
    within_limit(cells, "MAX_PATH_CELLS", "table cells (points × segments)", remedy)
    best = np.zeros((len(parts), max_segments + 1, n + 1))
    best[-1] = np.inf
    best[-1, 0, 0] = 0
    last_start = np.zeros((max_segments + 1, n + 1), dtype=np.int32)
    for block in _blocks(task):
        counts = min(max_segments, block.b // task.min_size)
        if counts:
            starts = _settle(task, parts, block, best[:, : counts + 1])
            last_start[1 : counts + 1, block.a + 1 : block.b + 1] = starts
        task.report(block.b**2, n**2)
    return best[:, 1:, n].T.copy(), last_start


def trace_back(last_start: NDArray[np.int32], n_segments: int) -> Segmentation:
    """The best segmentation with ``n_segments``, read from the table backwards."""
    boundaries = [last_start.shape[1] - 1]
    for d in range(n_segments, 0, -1):
        boundaries.append(int(last_start[d, boundaries[-1]]))
    return Segmentation(reversed(boundaries))


def _blocks(task: Task) -> Iterator[Block | FeatureBlock]:
    """One segment must start at 0, so no start can be retired here; most are skipped instead."""
    sample, a = task.sample, 0
    features = sample.exact_features() if sample.n > _SHORT_SERIES else None
    pair_sums, runs = np.zeros(sample.n), Runs.none(features.rank if features else 0)
    while a < sample.n:
        if features is None:
            block = Block(sample, pair_sums, 0, a, task.min_size)
            yield block
            block.advance()
            a = block.b
        else:
            feature_block = FeatureBlock(sample, features, runs, a, task.min_size)
            yield feature_block
            feature_block.advance()
            a, runs = feature_block.b, feature_block.runs


def _settle(task: Task, parts: Parts, block: Block | FeatureBlock, best: Floats) -> Indices:
    """Fill in best(d, t) for the block, one d after another, and give each last start."""
    a, b = block.a, block.b
    alive = contenders(block, parts.above(best[:, :-1, :a], best[:, 1:, a, None]))
    old = np.flatnonzero(alive.any(axis=0))
    starts = np.concatenate([old, np.arange(a, b)])
    costs = np.concatenate([block.costs(old), block.inner_costs], axis=1)
    costs = parts.split(task.charged(costs, starts, a))
    # Each d begins at its own earliest contender.
    skipped = np.full(len(alive), len(old))
    if len(old):
        skipped = np.where(alive.any(axis=1), old.searchsorted(alive.argmax(axis=1)), skipped)
    # The columns of this table are the starts, and then b.
    table = best.take(np.append(starts, b), axis=2)
    choices = np.empty((len(alive), b - a), dtype=np.intp)
    for d, skip in enumerate(skipped.tolist()):
        choices[d], totals = parts.least(costs[:, :, skip:], table[:, d, skip:-1])
        table[:, d + 1, len(old) + 1 :] = totals
    best[:, 1:, a + 1 : b + 1] = table[:, 1:, len(old) + 1 :]
    return np.asarray(starts[choices + skipped[:, None]])
