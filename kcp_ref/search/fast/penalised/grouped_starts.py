"""The old starts of a penalised search on features, in groups that are ruled out whole.

For a group of starts that ends at g, keep one number: its minimum, the least best(s) + cost(s, g).
Splitting never raises a cost, so at a later a, minimum + cost(g, a) is a lower bound on every
partial total in the group. Where that is above the block's threshold, no start in it is looked at.

A supergroup has a minimum in the same way. In a long segment nearly every supergroup is ruled out,
so the work for a block hardly grows with n.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcp_ref.engine.features.features import Features
from kcp_ref.engine.features.segment_sums import SegmentSums
from kcp_ref.inputs.types import Flags, Floats, Indices
from kcp_ref.search.fast.block import Candidates
from kcp_ref.search.fast.feature_block import FeatureBlock
from kcp_ref.search.fast.penalised.best_totals import BestTotals
from kcp_ref.search.fast.pruning import partial_totals, threshold_for
from kcp_ref.search.fast.task import Task

GROUP = 256
"""Starts in a group, and ends in a block; half as many in a short series."""

SUPERGROUP = 16
"""Groups in a supergroup."""

_KEPT_NUMBERS = 2**23
"""The supergroups that were used last stay in memory, up to 64 MB. Others are computed again."""


@dataclass(frozen=True)
class _Bounds:
    """For some groups in a row: the minimum of each, and the segment from its end g onwards."""

    minima: Floats
    tails: SegmentSums
    """They all stop at one point."""

    def followed_by(self, segment: SegmentSums) -> "_Bounds":
        return _Bounds(self.minima, self.tails.followed_by(segment))

    def with_group(self, minimum: Floats, origin: Floats) -> "_Bounds":
        """These, and one more group, which ends where the tails stop."""
        no_tail = SegmentSums(np.zeros(1), np.zeros(1), np.zeros_like(origin), origin)
        return _Bounds(np.column_stack([self.minima, minimum]), self.tails.beside(no_tail))


class GroupedStarts:
    """Every old start. It only reads ``best``, which the search fills in."""

    def __init__(self, task: Task, features: Features, best: BestTotals, slack: float) -> None:
        n = task.distances.n
        self._task, self._best, self._slack = task, best, slack
        self._size = GROUP if n > 60 * GROUP else GROUP // 2
        self._points_of, self._sums_of = _contents(features, n, self._size)
        self._origin = features.of(slice(0, 1))
        self._none = _Bounds(np.empty((len(best.arithmetic), 0)), SegmentSums.none(features.rank))
        self._supergroups = self._none
        """The complete supergroups, with tails up to a."""
        self._groups_of: list[_Bounds] = []
        """For each of them, its groups, with tails up to its own end."""
        self._recent_groups = self._none
        """The groups since the last of them, with tails up to a."""
        self._leader: tuple[int, SegmentSums] | None = None
        """The start that `leader` gave last, with its segment up to a."""

    def block_at(self, a: int) -> FeatureBlock:
        supergroup, offset = divmod(a, self._size * SUPERGROUP)
        points = self._points_of(supergroup)[:, offset : offset + self._size]
        return FeatureBlock(self._task, points, self._origin, a, self._best.penalty)

    def leader(self, block: FeatureBlock) -> Candidates:
        """The start that won the end a, which is likely to win again while max_size allows."""
        start = self._best.last_start(block.a)
        if self._leader is None or self._leader[0] != start:
            supergroup, group = divmod(start // self._size, SUPERGROUP)
            starts, sums = self._starts_in(supergroup, self._groups(supergroup), np.array([group]))
            self._leader = (start, sums[starts == start])
        return block.joined(np.array([start]), self._leader[1])

    def contenders(self, block: FeatureBlock) -> Iterator[Candidates]:
        """The other old starts that may beat what the ends have so far, a supergroup at a time."""
        words, above, penalty = self._best.words, self._best.arithmetic.above, self._best.penalty
        base = words[:, block.a]
        so_far = above(words[:, block.a + 1 : block.b + 1], base)
        threshold = threshold_for(block, so_far - penalty) + block.margin(penalty) + self._slack

        def may_win(totals: Floats, costs: Floats) -> Flags:
            return partial_totals(block, above(totals, base), costs) <= threshold

        # Other starts are too far from every end of the block, or too near.
        earliest, latest = self._task.earliest_start(block.a + 1), block.b - block.sizes.min_size
        complete = np.flatnonzero(may_win(self._supergroups.minima, self._supergroups.tails.costs))
        complete = complete[complete >= earliest // (self._size * SUPERGROUP)]
        for supergroup in [*complete.tolist(), len(self._groups_of)]:
            groups = self._groups(supergroup)
            chosen = np.flatnonzero(may_win(groups.minima, groups.tails.costs))
            firsts = (supergroup * SUPERGROUP + chosen) * self._size
            chosen = chosen[(earliest < firsts + self._size) & (firsts <= latest)]
            if len(chosen):
                starts, sums = self._starts_in(supergroup, groups, chosen)
                kept = may_win(words[:, starts], sums.costs) & (starts <= latest)
                if self._leader is not None:
                    kept &= starts != self._leader[0]
                if kept.any():
                    yield block.joined(starts[kept], sums[kept])

    def advance(self, block: FeatureBlock) -> None:
        """Make a settled block's own starts a group, and carry every tail on to its end."""
        if block.b == self._task.distances.n:
            return
        supergroup, group = divmod(block.a // self._size, SUPERGROUP)
        own = self._sums_of(supergroup).rows(group)
        whole_block, self._origin = own[:1], own.origin
        minimum = self._minimum(self._best.words[:, block.a : block.b], own.costs)
        recent = self._recent_groups.followed_by(whole_block).with_group(minimum, own.origin)
        self._supergroups, self._recent_groups = self._supergroups.followed_by(whole_block), recent
        if self._leader is not None:
            self._leader = (self._leader[0], self._leader[1].followed_by(whole_block))
        if group == SUPERGROUP - 1:
            minimum = self._minimum(recent.minima, recent.tails.costs)
            self._supergroups = self._supergroups.with_group(minimum, own.origin)
            self._groups_of.append(recent)
            self._recent_groups = self._none

    def _groups(self, supergroup: int) -> _Bounds:
        """Its groups, with tails up to a."""
        if supergroup == len(self._groups_of):
            return self._recent_groups
        tails, groups = self._supergroups.tails, self._groups_of[supergroup]
        if tails.lengths[supergroup] == 0:
            return groups
        return groups.followed_by(tails[supergroup : supergroup + 1])

    def _starts_in(
        self, supergroup: int, groups: _Bounds, chosen: Indices
    ) -> tuple[Indices, SegmentSums]:
        """The starts of the chosen groups, and their segments up to a: a row for each group."""
        starts = (supergroup * SUPERGROUP + chosen[:, None]) * self._size + np.arange(self._size)
        tails = groups.tails[chosen[:, None]]
        return starts, self._sums_of(supergroup).rows(chosen).followed_by(tails)

    def _minimum(self, totals: Floats, costs: Floats) -> Floats:
        arithmetic = self._best.arithmetic
        return arithmetic.least(arithmetic.split(costs[None]), totals)[1]


def _contents(
    features: Features, n: int, size: int
) -> tuple[Callable[[int], Floats], Callable[[int], SegmentSums]]:
    """For a supergroup: its features, and the segment from each start to the end of its group."""
    length = SUPERGROUP * size

    @lru_cache(maxsize=2)
    def points_of(supergroup: int) -> Floats:
        return features.of(slice(supergroup * length, min((supergroup + 1) * length, n)))

    @lru_cache(maxsize=max(2, _KEPT_NUMBERS // (length * (features.rank + 1))))
    def sums_of(supergroup: int) -> SegmentSums:
        points = points_of(supergroup)
        whole_groups = points[:, : points.shape[1] // size * size]
        return SegmentSums.to_the_end(whole_groups.reshape(len(points), -1, size))

    return points_of, sums_of
