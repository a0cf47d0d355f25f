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

    def fits(self) -> bool:
        """Whether it is within the limit on its size, however many words it comes to need."""
        words = len(enough_words(self._task.distances, penalty=0))
        return self._cells(words) <= limits.MAX_PATH_CELLS

    @tuned_for_blocks()
    def filled(self, begun: Iterator[float] | None = None) -> tuple[Floats, NDArray[np.int32]]:
        """For d = 1, …, ``max_segments``, the words of its least cost; and the last starts.

        ``begun`` is what remains of its `steps`, if some were taken.
        """
        for _ in begun or self.steps():
            pass
        return self._best[:, 1:, -1].T.copy(), self._last_start

    def _cells(self, words: int) -> int:
        return self._task.distances.n * self._max_segments * words

    def steps(self) -> Iterator[float]:
        """Each step settles one more block, and gives the work that it took."""
        try:
            yield from self._fill(plain_doubles(self._task.distances, penalty=0))
        except HugeTotalError:
            yield from self._fill(enough_words(self._task.distances, penalty=0))

    def _fill(self, arithmetic: Multiword) -> Iterator[float]:
        """One segment must start at 0, so only max_size prunes a start for good."""
        task, n, a = self._task, self._task.distances.n, 0
        self._clear(arithmetic)
        features = task.distances.exact_features() if n > FEATURES_FROM else None
        if features is None:
            pair_sums = np.zeros(n)
            while a < n:
                block = PairBlock(task, pair_sums, task.earliest_start(a + 1), a)
                work, a = self._settle(block), block.b
                block.advance()
                yield work
        else:
            sums = SegmentSums.none(features.rank)
            while a < n:
                table_block = TableBlock(task, features, sums, a)
                work, a = self._settle(table_block), table_block.b
                sums = table_block.next_sums(task.earliest_start(a + 1))
                yield work

    def _clear(self, arithmetic: Multiword) -> None:
        remedy = "ask for fewer segments, or give a number as the penalty, which needs no table"
        cells = self._cells(len(arithmetic))
        within_limit(cells, "MAX_PATH_CELLS", "table cells (points × segments)", remedy)
        shape = (self._max_segments + 1, self._task.distances.n + 1)
        self._arithmetic, self._last_start = arithmetic, np.zeros(shape, dtype=np.int32)
        self._best = np.zeros((len(arithmetic), *shape))
        self._best[-1] = np.inf
        self._best[-1, 0, 0] = 0

    def _settle(self, block: PairBlock | TableBlock) -> float:
        """Fill in the block's columns, and give the work that it took."""
        task, n, a, b, tried = self._task, self._task.distances.n, block.a, block.b, 0
        # These counts can reach an end of the block, and leave enough segments for the rest.
        fewest = task.sizes.counts(a + 1).start
        most = min(b // task.sizes.min_size, self._max_segments - task.sizes.counts(n - b).start)
        if fewest <= most:
            rows = self._best[:, fewest - 1 : most + 1]
            starts, tried = _row_by_row(task, self._arithmetic, block, rows)
            self._last_start[fewest : most + 1, a + 1 : b + 1] = starts
            totals = rows[-1, 1:, b]
            self._arithmetic.watch(totals.max(initial=0, where=totals < np.inf))
        task.report(b**2, n**2)
        counts = max(0, most - fewest + 1)
        return (b - a) * work_of_table(task.distances, counts, a - block.first, tried)


def trace_back(last_start: NDArray[np.int32], n_segments: int) -> Segmentation:
    """The best segmentation with ``n_segments``, read from the table backwards."""
    boundaries = [last_start.shape[1] - 1]
    for d in range(n_segments, 0, -1):
        boundaries.append(int(last_start[d, boundaries[-1]]))
    return Segmentation(reversed(boundaries))


def _row_by_row(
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
