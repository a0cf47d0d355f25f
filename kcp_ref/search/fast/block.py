"""Segment costs for a block of ends, t = a + 1, …, b, all at once.

Matrices here have a row for each end t and a column for each start s. The costs come from pairs, in
`PairBlock`, or from features, in `feature_block`.
"""

from abc import ABC, abstractmethod
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kcp_ref.engine.numerics.rounding import Total, relative_rounding, rounding_error
from kcp_ref.engine.numerics.sums import sums_down, sums_from, sums_from_each, triangle
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.task import Task
from kcp_ref.search.request import Sizes

BLOCK = 96
"""Ends taken at once. Work inside a block grows with it; Python's overhead shrinks."""


class Candidates(NamedTuple):
    """Some starts, with cost(s, t) for each end of a block: infinite where that is not allowed."""

    block: "Block"
    starts: Indices
    costs: Floats

    def with_inner_starts(self) -> "Candidates":
        """These old starts, and then all the inner ones."""
        inner = self.block.inner_starts()
        costs = np.concatenate([self.costs, inner.costs], axis=1)
        return Candidates(self.block, np.concatenate([self.starts, inner.starts]), costs)


class Block(ABC):
    """The ends in (a, b]."""

    def __init__(self, task: Task, a: int, b: int) -> None:
        distances = self.distances = task.distances
        self.a, self.b, self.sizes = a, b, task.sizes
        self.ends = np.arange(a + 1, b + 1)[:, None]
        self.relative_margin = 2 * relative_rounding(distances)
        self._least_margin = 2 * rounding_error(distances, 0.0) + distances.defect

    @property
    @abstractmethod
    def cost_from_a(self) -> Floats:
        """cost(a, t) for each end, allowed or not."""

    @abstractmethod
    def inner_starts(self) -> Candidates:
        """The starts a, …, b − 1."""

    def margin(self, total: Total) -> Total:
        """What rounding could do to the two sides of a comparison between totals of this size."""
        return self.relative_margin * total + self._least_margin

    def _allowed(self, costs: Floats, starts: Indices) -> Floats:
        """``costs`` from some old starts, made infinite where a length is not allowed."""
        if len(starts) and self.a + 1 - starts[-1] < self.sizes.min_size:
            costs[starts > self.ends - self.sizes.min_size] = np.inf
        if len(starts) and self.b - starts[0] > self.sizes.max_size:
            costs[starts < self.ends - self.sizes.max_size] = np.inf
        return costs


class PairBlock(Block):
    """The costs from pairs, for the starts from ``first`` on.

    ``pair_sums`` carries S(s, a) for each old start s from block to block, and is 0 for the others.
    One strip of distances has a row for each point j of the block, with d(i, j) for first ≤ i < j.

        S(s, t) = S(s, a) + the sum of the strip over the rows j < t and the columns i ≥ s.
    """

    def __init__(self, task: Task, pair_sums: Floats, first: int, a: int) -> None:
        distances = task.distances
        b = min(a + min(block_size(a - first), distances.strip_height(a - first)), distances.n)
        super().__init__(task, a, b)
        self.first, self._pair_sums = first, pair_sums
        self._strip = distances.strip(slice(a, b), slice(first, b))
        self._strip[:, a - first :] *= triangle(b - a)

    @property
    def cost_from_a(self) -> Floats:
        pair_sums = self._strip[:, self.a - self.first :].sum(axis=1).cumsum()
        return np.asarray(pair_sums / np.arange(1, len(pair_sums) + 1))

    @property
    def old_costs(self) -> Floats:
        """cost(s, a) for each old start."""
        return self._pair_sums[self.first : self.a] / np.arange(self.a - self.first, 0.0, -1.0)

    def old_starts(self, starts: Indices) -> Candidates:
        """Some old starts, in increasing order."""
        sums = sums_from(self._strip, starts - self.first)
        sums[0] += self._pair_sums[starts]
        costs = sums_down(sums) / (self.ends.astype(float) - starts.astype(float))
        return Candidates(self, starts, self._allowed(costs, starts))

    def all_starts_from(self, start: int) -> Candidates:
        """That start, and every later one: old or inner."""
        sums = sums_from_each(self._strip[:, start - self.first :])
        sums[0] += self._pair_sums[start : self.b]
        costs = sums_down(sums)
        costs /= lengths_of_last(*costs.shape)
        costs += barriers_of_last(*costs.shape, self.sizes)
        return Candidates(self, np.arange(start, self.b), costs)

    def inner_starts(self) -> Candidates:
        return self.all_starts_from(self.a)

    def advance(self) -> Floats:
        """Write S(s, b) over S(s, a) in ``pair_sums``, and return cost(s, b) for each start."""
        pair_sums = self._pair_sums[self.first : self.b]
        pair_sums += (np.ones(self.b - self.a) @ self._strip)[::-1].cumsum()[::-1]
        return pair_sums / np.arange(self.b - self.first, 0.0, -1.0)


def block_size(old_starts: int) -> int:
    """Beside many old starts, the work inside a block counts for less, so it can be larger."""
    return BLOCK if old_starts < 32 * BLOCK else 2 * BLOCK


@lru_cache(maxsize=32)
def lengths_of_last(height: int, width: int) -> Floats:
    """t − s for a block's ends and its last ``width`` starts; or 1, where s is not before t."""
    return np.maximum(_differences(height, width), 1.0)


@lru_cache(maxsize=32)
def barriers_of_last(height: int, width: int, sizes: Sizes) -> Floats:
    """For the same segments: 0 where the length is allowed, and ∞ elsewhere."""
    lengths = _differences(height, width)
    return np.where((sizes.min_size <= lengths) & (lengths <= sizes.max_size), 0.0, np.inf)


def _differences(height: int, width: int) -> Indices:
    return np.arange(1, height + 1)[:, None] - np.arange(height - width, height)
