"""The fast recurrence for Eq. (2.2): best(t) = min over s of best(s) + cost(s, t) + penalty.

It begins on pairs, which suit short segments. If the starts that are still in play come to reach so
far back that features would be cheaper, and the sample has some that are as accurate, it begins
again on those.
"""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol, TypeAlias, TypeVar

import numpy as np

from kcp_ref.engine.costs import MOST_RANK, affordable_rank, sound_features
from kcp_ref.engine.features import Features
from kcp_ref.engine.mirror import mirrored
from kcp_ref.engine.rounding import rounding_error
from kcp_ref.engine.runs import joining_error
from kcp_ref.engine.sums import tuned_for_blocks
from kcp_ref.engine.totals import Parts, parts_for
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Block, Ends
from kcp_ref.search.fast.groups import GROUP, GroupedStarts
from kcp_ref.search.fast.pruning import contenders, first_unbeaten
from kcp_ref.search.fast.task import Solution, Task
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

FIRST_WIDTH = 320
"""Features are first looked for when the starts reach this far back, and then at each doubling."""

SHORT_SERIES = 1500
"""Up to this n, the pairs are quick enough however long the segments are."""

Watcher: TypeAlias = Callable[[Ends, Indices, Floats], None]
"""It is shown each matrix of costs that the search tries, with its block and its starts."""

SomeEnds = TypeVar("SomeEnds", bound=Ends)


class _OldStarts(Protocol[SomeEnds]):
    def block(self, a: int) -> SomeEnds: ...
    def likeliest(self, block: SomeEnds, slack: float) -> Iterator[tuple[Indices, Floats]]: ...
    def others(self, block: SomeEnds, slack: float) -> Iterator[tuple[Indices, Floats]]: ...
    def advance(self, block: SomeEnds, slack: float) -> None: ...


class Sweep:
    """One search, with best(t) for every t."""

    def __init__(self, task: Task, penalty: float) -> None:
        n = task.sample.n
        self.task, self.penalty = task, penalty
        self.parts = parts_for(task.sample, penalty, task.min_size)
        self.best = np.zeros((len(self.parts), n + 1))
        self.features: Features | None = None
        self._last_start, self._last_cost = np.zeros(n + 1, dtype=np.intp), np.zeros(n + 1)
        self._price = self.parts.split(np.array([penalty]))
        self._slack = 0.0
        self._watcher: Watcher | None = None

    @tuned_for_blocks()
    def run(self) -> Solution:
        """Fill in best(t), and read the optimum from the last starts backwards."""
        pairs, width = _PairedStarts(self.task, self.parts, self.best), FIRST_WIDTH
        may_switch = self.task.sample.n > SHORT_SERIES
        for a in self._blocks(pairs):
            if may_switch and a - pairs.first >= width:
                self.features = self._features_for(width)
                if self.features is not None:
                    self._run_on(self.features)
                    break
                may_switch, width = affordable_rank(width) < MOST_RANK, 2 * width
        boundaries = [self.task.sample.n]
        while boundaries[-1] > 0:
            boundaries.append(int(self._last_start[boundaries[-1]]))
        costs = self._last_cost[boundaries[:-1]]
        return Solution(Segmentation(reversed(boundaries)), tuple(costs.tolist()))

    @tuned_for_blocks()
    def run_beside(self, other: "Sweep", slack: float, watcher: Watcher) -> None:
        """Run on the mirror of another's series, by the same route.

        The watcher is shown every segment that comes within ``slack`` of winning its end.
        """
        self._slack, self._watcher = slack, watcher
        self._run_on(other.features and mirrored(other.features, self.task.sample.n))

    def error(self, total: float) -> float:
        """A bound on the error of a total of this size, by the route that the search took."""
        error = rounding_error(self.task.sample, total) + self.task.sample.defect
        if self.features is not None:
            error += self.features.error(total) + joining_error(self.features.rank, GROUP) * total
        return error

    def _run_on(self, features: Features | None) -> None:
        if features is None:
            blocks = self._blocks(_PairedStarts(self.task, self.parts, self.best))
        else:
            groups = GroupedStarts(
                self.task, self.penalty, features, self.parts, self.best, self._last_start
            )
            blocks = self._blocks(groups)
        for _ in blocks:
            pass

    def _features_for(self, width: int) -> Features | None:
        # A step within a segment costs at least a quarter of itself, and a cut costs the penalty.
        sample = self.task.sample
        least_total = self.penalty + float(np.minimum(sample.steps / 4, self.penalty).sum())
        return sound_features(sample, affordable_rank(width), least_total)

    def _blocks(self, old: _OldStarts[SomeEnds]) -> Iterator[int]:
        """Settle one block after another, and yield the end of each."""
        a, n = 0, self.task.sample.n
        while a < n:
            block = old.block(a)
            self._settle(block, old)
            old.advance(block, self._slack)
            a = block.b
            self.task.report(a, n)
            yield a

    def _settle(self, block: SomeEnds, old: _OldStarts[SomeEnds]) -> None:
        """Fill in best(t) for the block.

        The likeliest starts come first, since the totals that they reach rule out most others.
        """
        a, b = block.a, block.b
        self.best[-1, a + 1 : b + 1] = np.inf
        inner_starts = np.arange(a, b)
        for starts, costs in old.likeliest(block, self._slack):
            self._offer(block, starts, costs)
        self._offer(block, inner_starts, block.inner_costs)
        improved = [self._offer(block, *each) for each in old.others(block, self._slack)]
        if any(improved):
            self._offer(block, inner_starts, block.inner_costs)
        if self._watcher:
            self._watcher(block, inner_starts, block.inner_costs)

    def _offer(self, block: Ends, starts: Indices, costs: Floats) -> bool:
        """Give each end the best of these starts, if it is better. Say whether any was.

        An inner start is itself an end of the block, so those are offered again until no total
        falls. Each round gets at least one more end right; one or two are usual.
        """
        ends, are_inner = slice(block.a + 1, block.b + 1), starts[0] == block.a
        if self._watcher and not are_inner:
            self._watcher(block, starts, costs)
        costs = self.task.charged(costs, starts, block.a)
        parts, best, held = self.parts, self.best[:, ends], self.best[:, ends].copy()
        split = parts.split(costs)
        before = self.best[:, block.a : block.b] if are_inner else self.best[:, starts]
        while True:
            choice, totals = parts.least(split, before)
            totals += self._price
            falls = parts.above(totals, best) < best[-1]
            np.copyto(best, totals, where=falls)
            if not (are_inner and falls.any()):
                break
        # Among equal totals, the earliest start wins.
        new, old, chosen = parts.above(totals, held), held[-1], starts[choice]
        winners = np.flatnonzero((new < old) | ((new == old) & (chosen < self._last_start[ends])))
        self._last_start[ends][winners] = chosen[winners]
        self._last_cost[ends][winners] = costs[winners, choice[winners]]
        return len(winners) > 0


class _PairedStarts:
    """The old starts from ``first`` on, each with the sum of its pairs."""

    def __init__(self, task: Task, parts: Parts, best: Floats) -> None:
        self._task, self._parts, self._best = task, parts, best
        self._pair_sums = np.zeros(task.sample.n)
        self.first = 0
        self._retirements: deque[tuple[int, int]] = deque()
        """(end, start): from that end on, no earlier start can win."""

    def block(self, a: int) -> Block:
        return Block(self._task.sample, self._pair_sums, self.first, a, self._task.min_size)

    def likeliest(self, block: Block, slack: float) -> Iterator[tuple[Indices, Floats]]:
        before = self._totals_until(block.a)[None, :-1]
        starts = self.first + np.flatnonzero(contenders(block, before, slack))
        if len(starts):
            yield starts, block.costs(starts)

    def others(self, block: Block, slack: float) -> Iterator[tuple[Indices, Floats]]:
        """The strip is paid for already, so all the contenders came at once."""
        return iter(())

    def advance(self, block: Block, slack: float) -> None:
        block.advance()
        unbeaten = first_unbeaten(block, self._totals_until(block.b), slack)
        self._retirements.append((block.b + block.min_size, unbeaten))
        while self._retirements and self._retirements[0][0] <= block.b + 1:
            self.first = max(self.first, self._retirements.popleft()[1])

    def _totals_until(self, t: int) -> Floats:
        return self._parts.above(self._best[:, self.first : t + 1], self._best[:, t])
