"""The fast recurrence for Eq. (3.6): best(d, t) = min over s of best(d − 1, s) + cost(s, t).

It gives the optimum for every d at once, in time and memory that grow with n·D.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kcp_ref import limits
from kcp_ref.engine.features.segment_sums import SegmentSums
from kcp_ref.engine.numerics.multiword import HugeTotalError, Multiword, enough_words, plain_doubles
from kcp_ref.engine.numerics.sums import tuned_for_blocks
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import PairBlock
from kcp_ref.search.fast.feature_block import TableBlock
from kcp_ref.search.fast.pruning import contenders
from kcp_ref.search.fast.race import work_of_table
from kcp_ref.search.fast.task import Task
from kcp_ref.segmentation import Segmentation

FEATURES_FROM = 300
"""Up to this n, the pairs are as quick as a kernel's own features."""


class Table:
    """It can be filled a block at a time, with other work in between."""

    def __init__(self, task: Task, max_segments: int) -> None:
        self._task, self._max_segments = task, max_segments
        self.steps = self._steps()
        """Each step settles one more block, and gives the work that it took."""

    def fits(self) -> bool:
        """Whether it is within the limit on its size, however many words it comes to need."""
        words = len(enough_words(self._task.distances, penalty=0))
        return self._cells(words) <= limits.MAX_PATH_CELLS

    @tuned_for_blocks()
    def filled(self) -> tuple[Floats, NDArray[np.int32]]:
        """For d = 1, …, ``max_segments``, the words of its least cost; and the last starts."""
        for _ in self.steps:
            pass
        return self._best[:, 1:, -1].T.copy(), self._last_start

    def _cells(self, words: int) -> int:
        return self._task.distances.n * self._max_segments * words

    def _steps(self) -> Iterator[float]:
        try:
            yield from self._fill(plain_doubles(self._task.distances, penalty=0))
        except HugeTotalError:
            yield from self._fill(enough_words(self._task.distances, penalty=0))

    def _fill(self, arithmetic: Multiword) -> Iterator[float]:
        task, n, sizes = self._task, self._task.distances.n, self._task.sizes
        remedy = "ask for fewer segments, or give a number as the penalty, which needs no table"
        cells = self._cells(len(arithmetic))
        within_limit(cells, "MAX_PATH_CELLS", "table cells (points × segments)", remedy)
        best = self._best = np.zeros((len(arithmetic), self._max_segments + 1, n + 1))
        best[-1] = np.inf
        best[-1, 0, 0] = 0
        self._last_start = np.zeros(best.shape[1:], dtype=np.int32)
        for block in _blocks(task):
            a, b, tried = block.a, block.b, 0
            # These counts can reach an end of the block, and leave enough segments for the rest.
            fewest = sizes.counts(a + 1).start
            most = min(b // sizes.min_size, self._max_segments - sizes.counts(n - b).start)
            if fewest <= most:
                starts, tried = _settle(task, arithmetic, block, best[:, fewest - 1 : most + 1])
                self._last_start[fewest : most + 1, a + 1 : b + 1] = starts
                totals = best[-1, fewest : most + 1, b]
                arithmetic.watch(totals.max(initial=0, where=totals < np.inf))
            if isinstance(block, PairBlock):
                block.advance()
            task.report(b**2, n**2)
            rows = max(0, most - fewest + 1)
            yield (b - a) * work_of_table(task.distances, rows, a - block.first, tried)


def trace_back(last_start: NDArray[np.int32], n_segments: int) -> Segmentation:
    """The best segmentation with ``n_segments``, read from the table backwards."""
    boundaries = [last_start.shape[1] - 1]
    for d in range(n_segments, 0, -1):
        boundaries.append(int(last_start[d, boundaries[-1]]))
    return Segmentation(reversed(boundaries))


def _blocks(task: Task) -> Iterator[PairBlock | TableBlock]:
    """The caller advances a block of pairs, before any other search can write over its strip.

    One segment must start at 0, so only max_size prunes for good. Most starts are skipped instead.
    """
    distances, n, a = task.distances, task.distances.n, 0
    features = distances.exact_features() if n > FEATURES_FROM else None
    if features is None:
        pair_sums = np.zeros(n)
        while a < n:
            yield (block := PairBlock(task, pair_sums, task.earliest_start(a + 1), a))
            a = block.b
    else:
        sums = SegmentSums.none(features.rank)
        while a < n:
            yield (table_block := TableBlock(task, features, sums, a))
            a = table_block.b
            sums = table_block.next_sums(task.earliest_start(a + 1))


def _settle(
    task: Task, arithmetic: Multiword, block: PairBlock | TableBlock, best: Floats
) -> tuple[Indices, int]:
    """Fill in each row of ``best`` for the block from the row before.

    Give each last start, and how many old starts were tried.
    """
    first, a, b = block.first, block.a, block.b
    alive = contenders(block, arithmetic.above(best[:, :-1, first:a], best[:, 1:, a, None]))
    old = np.flatnonzero(alive.any(axis=0))
    _, starts, costs = block.old_starts(first + old).with_inner_starts()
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
    return np.asarray(starts[choices + skipped[:, None]]), len(old)
