"""Segment costs for a block of ends, t = a + 1, …, b, all at once.

Matrices here have a row for each end t and a column for each start s. The costs from the old starts
come from pairs, in `PairBlock`, or from features, in `feature_block`.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from kcp_ref.engine.numerics.rounding import Total, relative_rounding, rounding_error
from kcp_ref.engine.numerics.sums import sums_down, sums_from, thin_product, triangle
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.task import Task

BLOCK = 64
"""Ends taken at once. Work inside a block grows with it; Python's overhead shrinks."""


class Candidates(NamedTuple):
    """Some starts, with cost(s, t) for each end of a block: infinite where that is too short."""

    block: "Block"
    starts: Indices
    costs: Floats


class Block:
    """The ends in (a, b], with the costs from the inner starts."""

    inner_costs: Floats
    cost_from_a: Floats
    """cost(a, t) for each end, however short."""

    def __init__(self, task: Task, a: int, b: int) -> None:
        distances = self.distances = task.distances
        self.a, self.b, self.min_size = a, b, task.min_size
        self.ends = np.arange(a + 1, b + 1)[:, None]
        self.relative_margin = 2 * relative_rounding(distances)
        self._least_margin = 2 * rounding_error(distances, 0.0) + distances.defect

    def inner_starts(self) -> Candidates:
        return Candidates(self, np.arange(self.a, self.b), self.inner_costs)

    def margin(self, total: Total) -> Total:
        """What rounding could do to the two sides of a comparison between totals of this size."""
        return self.relative_margin * total + self._least_margin

    def _set_inner_from_pairs(self) -> Floats:
        """Return S(s, t), the sum of d(i, j) over s ≤ i < j < t, from which the costs came."""
        points, below = slice(self.a, self.b), triangle(self.b - self.a)
        pair_sums = sums_down(thin_product(self.distances.matrix(points, points) * below, below))
        self._set_inner(pair_sums / inner_lengths(len(below), self.min_size).lengths)
        return pair_sums

    def _set_inner(self, costs: Floats) -> None:
        self.cost_from_a = costs[:, 0].copy()
        costs += inner_lengths(len(costs), self.min_size).too_short
        self.inner_costs = costs

    def _allowed(self, costs: Floats, starts: Indices) -> Floats:
        """``costs`` from some old starts, made infinite where the segment is too short."""
        if len(starts) and self.a + 1 - starts[-1] < self.min_size:
            costs[self.ends - starts < self.min_size] = np.inf
        return costs


class PairBlock(Block):
    """The costs from pairs, for the old starts from ``first`` on.

    ``pair_sums`` carries S(s, a) for each old start s from block to block. Then

        S(s, t) = S(s, a) + (the pairs that straddle a) + S(a, t),

    and the straddling pairs come from one strip of distances.
    """

    def __init__(self, task: Task, pair_sums: Floats, first: int, a: int) -> None:
        distances = task.distances
        b = min(a + min(block_size(a - first), distances.strip_height(a - first)), distances.n)
        super().__init__(task, a, b)
        self.first, self._pair_sums = first, pair_sums
        self._strip = distances.strip(first, slice(a, b)) if first < a else np.empty((b - a, 0))
        self._inner_sums = self._set_inner_from_pairs()
        self.old_costs = pair_sums[first:a] / np.arange(a - first, 0.0, -1.0)
        """cost(s, a) for each old start."""

    def costs(self, starts: Indices) -> Floats:
        """cost(s, t) for some old starts, in increasing order."""
        if not len(starts):
            return np.empty((self.b - self.a, 0))
        sums = sums_down(sums_from(self._strip, starts - self.first))
        sums += self._pair_sums[starts]
        sums += self._inner_sums[:, :1]
        sums /= self.ends.astype(float) - starts.astype(float)
        return self._allowed(sums, starts)

    def advance(self) -> Floats:
        """Write S(s, b) over S(s, a) in ``pair_sums``, and return cost(s, b) for each start."""
        straddling = self._strip.sum(axis=0)[::-1].cumsum()[::-1]
        self._pair_sums[self.first : self.a] += straddling + self._inner_sums[-1, 0]
        self._pair_sums[self.a : self.b] = self._inner_sums[-1]
        return self._pair_sums[self.first : self.b] / np.arange(self.b - self.first, 0.0, -1.0)


def block_size(old_starts: int) -> int:
    """Beside many old starts, the work inside a block counts for less, so it can be larger."""
    return BLOCK if old_starts < 32 * BLOCK else 2 * BLOCK


class InnerLengths(NamedTuple):
    lengths: Floats
    inverses: Floats
    too_short: Floats
    """∞ where t − s < min_size, and 0 elsewhere."""


@lru_cache(maxsize=16)
def inner_lengths(size: int, min_size: int) -> InnerLengths:
    """t − s for the inner starts, which all blocks of one size share."""
    lengths = np.arange(1.0, size + 1)[:, None] - np.arange(size)
    positive = np.maximum(lengths, 1)
    return InnerLengths(positive, 1 / positive, np.where(lengths < min_size, np.inf, 0.0))
