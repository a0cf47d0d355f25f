"""best(t) for every t, with the last segment that reaches it."""

import numpy as np

from kcp_ref.engine.numerics.multiword import Multiword
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Candidates
from kcp_ref.search.fast.task import Solution, Task
from kcp_ref.segmentation import Segmentation


class BestTotals:
    """A total only ever falls, and only this class lowers it. Others get to read."""

    def __init__(self, task: Task, penalty: float, arithmetic: Multiword) -> None:
        n = task.distances.n
        self.penalty, self.arithmetic, self._task = penalty, arithmetic, task
        self._penalty_words = self.arithmetic.split(np.array([penalty]))
        self._words = np.zeros((len(self.arithmetic), n + 1))
        self._words[-1, 1:] = np.inf
        self._last_start, self._last_cost = np.zeros(n + 1, dtype=np.intp), np.zeros(n + 1)
        self.words = self._words.view()
        """best(t) in column t, as `multiword` holds it. It is read-only."""
        self.words.flags.writeable = False

    def last_start(self, end: int) -> int:
        """Where the last segment starts, in the best segmentation of x[:end]."""
        return int(self._last_start[end])

    def try_old_starts(self, old: Candidates) -> bool:
        """Give each end the best of these starts, if it is better. Say whether any was."""
        costs = self._task.scaled(old.costs, old.starts, old.block.ends)
        choice, totals = self._least(self.arithmetic.split(costs), self._words[:, old.starts])
        return self._keep_the_better(old, costs, choice, totals)

    def try_inner_starts(self, inner: Candidates) -> None:
        """The same for the inner starts, which are themselves ends of the block."""
        costs = self._task.scaled(inner.costs, inner.starts, inner.block.ends)
        self._keep_the_better(inner, costs, *self._least_in_rounds(inner.starts, costs))

    def settle(self, tried: Candidates) -> None:
        """Give each end its best at once, from all the starts that may win, the inner ones last."""
        costs = self._task.scaled(tried.costs, tried.starts, tried.block.ends)
        choice, totals = self._least_in_rounds(tried.starts, costs)
        ends = slice(tried.block.a + 1, tried.block.b + 1)
        self._words[:, ends], self._last_start[ends] = totals, tried.starts[choice]
        self._last_cost[ends] = costs[np.arange(len(costs)), choice]

    def solution(self) -> Solution:
        """The optimum, read from the last starts backwards."""
        boundaries = [self._task.distances.n]
        while boundaries[-1] > 0:
            boundaries.append(self.last_start(boundaries[-1]))
        costs = self._last_cost[boundaries[:-1]]
        return Solution(Segmentation(reversed(boundaries)), tuple(costs.tolist()))

    def _least(self, cost_words: Floats, at_starts: Floats) -> tuple[Indices, Floats]:
        """For each end, the column with the least best(s) + cost(s, t) + penalty, and that sum."""
        choice, totals = self.arithmetic.least(cost_words, at_starts)
        totals += self._penalty_words
        return choice, totals

    def _least_in_rounds(self, starts: Indices, costs: Floats) -> tuple[Indices, Floats]:
        """`_least`, where the last starts are the inner ones.

        When one's total falls, it may lower a later one's. So the recurrence is repeated on a copy
        until no total falls. Each round settles at least one more end; two or three are usual.
        """
        cost_words, at_starts = self.arithmetic.split(costs), self._words.take(starts, axis=1)
        # All the ends but the last are starts too.
        at_ends = at_starts[:, len(starts) - len(costs) + 1 :]
        for _ in range(len(costs)):
            choice, totals = self._least(cost_words, at_starts)
            falls = self.arithmetic.above(totals[:, :-1], at_ends) < at_ends[-1]
            if not np.count_nonzero(falls):
                break
            np.copyto(at_ends, totals[:, :-1], where=falls)
        return choice, totals

    def _keep_the_better(
        self, tried: Candidates, costs: Floats, choice: Indices, totals: Floats
    ) -> bool:
        """An end takes its new total if that is lower, or equal and from an earlier start."""
        ends, starts = slice(tried.block.a + 1, tried.block.b + 1), tried.starts[choice]
        held = self._words[:, ends]
        new, old = self.arithmetic.above(totals, held), held[-1]
        wins = (new < old) | ((new == old) & (starts < self._last_start[ends]))
        if not wins.any():
            return False
        np.copyto(held, totals, where=wins)
        np.copyto(self._last_start[ends], starts, where=wins)
        np.copyto(self._last_cost[ends], costs[np.arange(len(costs)), choice], where=wins)
        return True
