"""The old starts of a penalised search on features, in groups that are ruled out whole.

For a group of starts that ends at g, keep one number: its floor, the least best(s) + cost(s, g).
Splitting never raises a cost, so floor + cost(g, a) is a lower bound on every standing in the group
at a later a. Where that is above the bar, the group stays closed.

The starts of a block are a group, and the blocks of a *shelf* are a group of groups. In a long
segment nearly every shelf stays closed, so the work for a block hardly grows with n.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcp_ref.engine.features import Features
from kcp_ref.engine.runs import Runs
from kcp_ref.engine.totals import Parts
from kcp_ref.inputs.types import Flags, Floats, Indices
from kcp_ref.search.fast.block import FeatureEnds
from kcp_ref.search.fast.pruning import bar_to_reach, standing
from kcp_ref.search.fast.task import Task

__all__: list[str] = []

GROUP = 256
"""Starts in a block; half as many in a short series."""

SHELF = 16
"""Blocks in a shelf."""

_KEPT_NUMBERS = 2**23
"""The shelves that were opened last stay in memory, up to 64 MB. Others are computed again."""


@dataclass(frozen=True)
class _Groups:
    """Some groups in a row: the floor of each, and the stretch from its end to a common end."""

    floors: Floats
    runs: Runs

    def followed_by(self, tail: Runs) -> "_Groups":
        return _Groups(self.floors, self.runs.followed_by(tail))

    def with_group(self, floor: Floats, origin: Floats) -> "_Groups":
        """These, and one more that ends at the common end."""
        nothing = Runs(np.zeros(1), np.zeros(1), np.zeros_like(origin), origin)
        return _Groups(np.column_stack([self.floors, floor]), self.runs.beside(nothing))


class GroupedStarts:
    """It reads ``best`` and ``last_start`` as the search fills them in."""

    def __init__(
        self,
        task: Task,
        penalty: float,
        features: Features,
        parts: Parts,
        best: Floats,
        last_start: Indices,
    ) -> None:
        self._task, self._features, self._parts = task, features, parts
        self._penalty, self._best, self._last_start = penalty, best, last_start
        self._size = GROUP if task.sample.n > 60 * GROUP else GROUP // 2
        self._no_groups = _Groups(np.empty((len(parts), 0)), Runs.none(features.rank))
        self._shelves = self._recent = self._no_groups
        """The full shelves, and the blocks since the last of them, all with stretches up to a."""
        self._blocks_of: list[_Groups] = []
        """For each full shelf, its blocks, with stretches up to its own end."""
        self._leader: tuple[int, Runs] | None = None
        self._points_of, self._starts_of = _shelf_contents(features, task.sample.n, self._size)
        self._origin = features.of(slice(0, 1))

    def block(self, a: int) -> FeatureEnds:
        shelf, offset = divmod(a, self._size * SHELF)
        points = self._points_of(shelf)[:, offset : offset + self._size]
        return FeatureEnds(
            self._task.sample, points, self._origin, a, self._task.min_size, self._penalty
        )

    def likeliest(self, block: FeatureEnds, slack: float) -> Iterator[tuple[Indices, Floats]]:
        """The start that won the end a, with its costs. It is allowed for every later end."""
        if block.a < block.min_size:
            return
        start = int(self._last_start[block.a])
        if self._leader is None or self._leader[0] != start:
            shelf, number = divmod(start // self._size, SHELF)
            starts, runs = self._open(shelf, self._blocks_up_to_now(shelf), np.array([number]))
            self._leader = (start, runs[starts == start])
        yield np.array([start]), block.joined_to(self._leader[1], np.array([start]))

    def others(self, block: FeatureEnds, slack: float) -> Iterator[tuple[Indices, Floats]]:
        """The old starts that may beat what the block's ends have so far, a shelf at a time."""
        base = self._best[:, block.a]
        so_far = self._parts.above(self._best[:, block.a + 1 : block.b + 1], base)
        bar = bar_to_reach(block, so_far - self._penalty) + block.margin(self._penalty) + slack

        def may_win(totals: Floats, costs: Floats) -> Flags:
            return standing(block, self._parts.above(totals, base), costs) <= bar

        # Later starts are too near for every end of the block.
        latest = block.b - block.min_size
        opened = np.flatnonzero(may_win(self._shelves.floors, self._shelves.runs.costs))
        for shelf in [*opened.tolist(), len(self._blocks_of)]:
            blocks = self._blocks_up_to_now(shelf)
            chosen = np.flatnonzero(may_win(blocks.floors, blocks.runs.costs))
            chosen = chosen[(shelf * SHELF + chosen) * self._size <= latest]
            if len(chosen):
                starts, runs = self._open(shelf, blocks, chosen)
                kept = may_win(self._best[:, starts], runs.costs) & (starts <= latest)
                if self._leader is not None:
                    kept &= starts != self._leader[0]
                if kept.any():
                    yield starts[kept], block.joined_to(runs[kept], starts[kept])

    def advance(self, block: FeatureEnds, slack: float) -> None:
        """Make the block's own starts a group, and carry every stretch on to its end."""
        if block.b == self._task.sample.n:
            return
        shelf, number = divmod(block.a // self._size, SHELF)
        own = self._starts_of(shelf).rows(number)
        whole, self._origin = own[:1], own.origin
        floor = self._floor(self._best[:, block.a : block.b], own.costs)
        self._recent = self._recent.followed_by(whole).with_group(floor, own.origin)
        self._shelves = self._shelves.followed_by(whole)
        if self._leader is not None:
            self._leader = (self._leader[0], self._leader[1].followed_by(whole))
        if number == SHELF - 1:
            floor = self._floor(self._recent.floors, self._recent.runs.costs)
            self._shelves = self._shelves.with_group(floor, own.origin)
            self._blocks_of.append(self._recent)
            self._recent = self._no_groups

    def _blocks_up_to_now(self, shelf: int) -> _Groups:
        if shelf == len(self._blocks_of):
            return self._recent
        if self._shelves.runs.lengths[shelf] == 0:
            return self._blocks_of[shelf]
        return self._blocks_of[shelf].followed_by(self._shelves.runs[shelf : shelf + 1])

    def _open(self, shelf: int, blocks: _Groups, chosen: Indices) -> tuple[Indices, Runs]:
        """The starts of the chosen blocks, and their stretches up to a: a row for each block."""
        starts = (shelf * SHELF + chosen[:, None]) * self._size + np.arange(self._size)
        tails = blocks.runs[chosen[:, None]]
        return starts, self._starts_of(shelf).rows(chosen).followed_by(tails)

    def _floor(self, totals: Floats, costs: Floats) -> Floats:
        _, floor = self._parts.least(self._parts.split(costs[None]), totals)
        return floor


def _shelf_contents(
    features: Features, n: int, size: int
) -> tuple[Callable[[int], Floats], Callable[[int], Runs]]:
    """For a shelf: its features, and the stretch from each start to the end of its block."""

    @lru_cache(maxsize=2)
    def points_of(shelf: int) -> Floats:
        return features.of(slice(shelf * SHELF * size, min((shelf + 1) * SHELF * size, n)))

    @lru_cache(maxsize=max(2, _KEPT_NUMBERS // (SHELF * size * (features.rank + 1))))
    def starts_of(shelf: int) -> Runs:
        points = points_of(shelf)
        whole_blocks = points[:, : points.shape[1] // size * size]
        return Runs.to_the_end(whole_blocks.reshape(len(points), -1, size))

    return points_of, starts_of
