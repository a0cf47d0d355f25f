"""One search under a penalty, block after block.

It begins on pairs, which suit short segments. If the starts that are still in play come to reach so
far back that features would be cheaper, and the kernel has some that are as accurate on this
series, it begins again on those.
"""

from collections.abc import Iterator

import numpy as np

from kcp_ref.engine.costs import MOST_RANK, affordable_rank, sound_features
from kcp_ref.engine.features.features import Features
from kcp_ref.engine.features.segment_sums import joining_error
from kcp_ref.engine.numerics.multiword import HugeTotalError, Multiword, enough_words, plain_doubles
from kcp_ref.engine.numerics.rounding import rounding_error
from kcp_ref.engine.numerics.sums import tuned_for_blocks
from kcp_ref.search.fast.block import Block, Candidates
from kcp_ref.search.fast.penalised.best_totals import BestTotals
from kcp_ref.search.fast.penalised.grouped_starts import GROUP, GroupedStarts
from kcp_ref.search.fast.penalised.paired_starts import PairedStarts
from kcp_ref.search.fast.race import PER_COORDINATE, PER_PIVOT, PER_POINT
from kcp_ref.search.fast.task import Solution, Task

FIRST_WIDTH = 320
"""Features are first looked for when the pairs have cost what segments this long would, and then at
each doubling."""

SHORT_SERIES = 1500
"""Up to this n, the pairs are quick enough however long the segments are."""


class PenalisedSearch:
    """After a run, ``best`` holds best(t) for every t, and ``features`` any that were used."""

    best: BestTotals

    def __init__(self, task: Task, penalty: float) -> None:
        self.task, self.penalty = task, penalty
        self.features: Features | None = None

    @tuned_for_blocks()
    def run(self) -> Solution:
        """The optimum."""
        try:
            return self._run(plain_doubles(self.task.distances, self.penalty))
        except HugeTotalError:
            return self._run(enough_words(self.task.distances, self.penalty))

    def candidates(
        self, arithmetic: Multiword, features: Features | None, slack: float
    ) -> Iterator[Candidates]:
        """Search from the beginning, on these features or else on pairs, and yield what is tried.

        That includes every segment that comes within ``slack`` of winning its end.
        """
        self.best, self.features = BestTotals(self.task, self.penalty, arithmetic), features
        self._pairs = 0
        if features is None:
            return self._on_pairs(PairedStarts(self.task, self.best, slack))
        return self._on_features(GroupedStarts(self.task, features, self.best, slack))

    def error(self, total: float) -> float:
        """A bound on the error of a total of this size, by the route that the search took."""
        error = rounding_error(self.task.distances, total) + self.task.distances.defect
        if self.features is not None:
            error += self.features.error(total) + joining_error(self.features.rank, GROUP) * total
        return error

    def _run(self, arithmetic: Multiword) -> Solution:
        if (features := self._on_pairs_until_features_pay(arithmetic)) is not None:
            for _ in self.candidates(arithmetic, features, slack=0.0):
                pass
        return self.best.solution()

    def _on_pairs_until_features_pay(self, arithmetic: Multiword) -> Features | None:
        """The features to begin again on; or None, if the pairs reached the end of the series."""
        width, may_switch = FIRST_WIDTH, self.task.distances.n > SHORT_SERIES
        for tried in self.candidates(arithmetic, None, slack=0.0):
            # A point meets half of the others in its segment, on average.
            if may_switch and self._pairs >= tried.block.b * width / 2:
                if (features := self._features_for(width)) is not None:
                    return features
                may_switch, width = affordable_rank(width) < MOST_RANK, 2 * width
        return None

    def _on_pairs(self, starts: PairedStarts) -> Iterator[Candidates]:
        a = 0
        while a < self.task.distances.n:
            block = starts.block_at(a)
            tried = starts.contenders(block)
            self.best.settle(tried)
            starts.advance(block)
            pairs = (block.b - a) * (a - block.first)
            self._pairs += pairs
            self.task.count(pairs * self.task.distances.work_per_pair + tried.costs.size)
            self._settled(block)
            a = block.b
            yield tried

    def _on_features(self, starts: GroupedStarts) -> Iterator[Candidates]:
        """The likeliest starts come first, since the totals that they reach rule out the others."""
        a, n, best = 0, self.task.distances.n, self.best
        while a < n:
            block = starts.block_at(a)
            if a >= block.sizes.min_size:
                leader = starts.leader(block)
                best.try_old_starts(leader)
                yield leader
            inner = block.inner_starts()
            best.try_inner_starts(inner)
            has_improved = False
            for old in starts.contenders(block):
                has_improved |= best.try_old_starts(old)
                self.task.count(old.costs.size)
                yield old
            if has_improved:
                best.try_inner_starts(inner)
            starts.advance(block)
            self._settled(block)
            a = block.b
            yield inner

    def _settled(self, block: Block) -> None:
        rank = self.features.rank if self.features else 0
        self.task.count((block.b - block.a) * (PER_POINT + PER_COORDINATE * rank))
        # Every segmentation pays the first penalty, so that one decides nothing.
        self.best.arithmetic.watch(self.best.words.item(-1, block.b) - self.penalty)
        self.task.report(block.b, self.task.distances.n)

    def _features_for(self, width: int) -> Features | None:
        # A step within a segment costs at least a quarter of itself, and a cut costs the penalty.
        distances = self.task.distances
        least_total = self.penalty + float(np.minimum(distances.steps / 4, self.penalty).sum())
        self.task.count(PER_PIVOT * affordable_rank(width) * distances.work_per_pair)
        return sound_features(distances, affordable_rank(width), least_total)
