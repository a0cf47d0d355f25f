"""The old starts of a penalised search on pairs, each with the sum of its pairs."""

from collections import deque

import numpy as np

from kcp_ref.engine.numerics.sums import SUMMED_TOGETHER
from kcp_ref.inputs.types import Floats
from kcp_ref.search.fast.block import Candidates, PairBlock
from kcp_ref.search.fast.penalised.best_totals import BestTotals
from kcp_ref.search.fast.pruning import contenders, first_unbeaten
from kcp_ref.search.fast.task import Task

FEW_STARTS = 384
"""It is quicker to try this many old starts than to find out which of them can be skipped."""


class PairedStarts:
    """The starts from ``first`` on. It only reads ``best``, which the search fills in."""

    def __init__(self, task: Task, best: BestTotals, slack: float) -> None:
        self._task, self._best, self._slack = task, best, slack
        self._pair_sums = np.zeros(task.distances.n)
        self.first = 0
        self._pending: deque[tuple[int, int]] = deque()
        """(end, start): from that end on, no earlier start can win."""

    def block_at(self, a: int) -> PairBlock:
        return PairBlock(self._task, self._pair_sums, self.first, a)

    def contenders(self, block: PairBlock) -> Candidates:
        """The old starts that may win some end of the block, and then the inner ones."""
        if block.a - self.first <= FEW_STARTS:
            return block.all_starts_from(self.first)
        before = self._totals_until(block.a)[None, :-1]
        starts = self.first + np.flatnonzero(contenders(block, before, self._slack))
        return block.old_starts(starts).with_inner_starts()

    def advance(self, block: PairBlock) -> None:
        """Carry the sums past a settled block, and prune the starts that can never win again."""
        costs = block.advance()
        unbeaten = first_unbeaten(block, self._totals_until(block.b), costs, self._slack)
        self._pending.append((block.b + block.sizes.min_size, unbeaten))
        first = self._task.earliest_start(block.b + 1)
        while self._pending and self._pending[0][0] <= block.b + 1:
            first = max(first, self._pending.popleft()[1])
        self.first = max(self.first, first - first % SUMMED_TOGETHER)

    def _totals_until(self, t: int) -> Floats:
        words = self._best.words
        return self._best.arithmetic.above(words[:, self.first : t + 1], words[:, t])
