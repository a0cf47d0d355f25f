"""Segment costs for a block of right ends, t = a + 1, …, b, all at once.

Write S(s, t) for the sum of d(i, j) over s ≤ i < j < t, so that cost(s, t) = S(s, t) / (t − s).
The search carries one number for each start s, namely S(s, a). For an old start, s < a,

    S(s, t) = S(s, a) + (the pairs that straddle a) + S(a, t),

and the straddling pairs come from one strip of distances. Matrices here have a row for each end t
and a column for each start s.
"""

from functools import lru_cache

import numpy as np

from kcp_ref.engine.rounding import Total, rounding_error
from kcp_ref.engine.sample import Sample
from kcp_ref.engine.sums import sums_down, thin_product, triangle
from kcp_ref.inputs.types import Floats, Indices

__all__: list[str] = []

BLOCK = 64
"""Right ends taken at once. Work inside a block grows with it; Python's overhead shrinks."""


class Block:
    """The costs of the segments that start at ``first`` or later and end in (a, b]."""

    def __init__(self, sample: Sample, pair_sums: Floats, first: int, a: int, min_size: int):
        size = BLOCK if a - first < 32 * BLOCK else 2 * BLOCK
        b = min(a + min(size, sample.block_size(a - first)), sample.n)
        self.first, self.a, self.b, self.min_size = first, a, b, min_size
        self._sample, self._pair_sums = sample, pair_sums
        self._strip = sample.strip(first, slice(a, b)) if first < a else None

        below, (lengths, too_short) = triangle(b - a), _shapes(b - a, min_size)
        distances = sample.distances(slice(a, b), slice(a, b))
        self._inner_sums = sums_down(thin_product(distances * below, below))
        self.cost_from_a: Floats = self._inner_sums[:, 0] / lengths[:, 0]
        """cost(a, t) for each end."""
        self.inner_costs: Floats = self._inner_sums / lengths + too_short
        """cost(s, t) for s = a, …, b − 1; infinite where the segment is too short."""

    def cost_until(self, t: int) -> Floats:
        """cost(s, t) for every start before t, where t is a, or b after `advance`."""
        return self._pair_sums[self.first : t] / np.arange(t - self.first, 0.0, -1.0)

    def costs(self, starts: Indices) -> Floats:
        """cost(s, t) for some old starts, in increasing order; infinite where it is too short."""
        if self._strip is None or not len(starts):
            return np.empty((self.b - self.a, 0))
        sums = self._strip.straddling(starts - self.first)
        sums += self._pair_sums[starts]
        sums += self._inner_sums[:, :1]
        lengths = np.arange(self.a + 1.0, self.b + 1.0)[:, None] - starts.astype(float)
        sums /= lengths
        if self.a + 1 - starts[-1] < self.min_size:
            sums[lengths < self.min_size] = np.inf
        return sums

    def margin(self, total: Total) -> Total:
        """What rounding could do to the two sides of a comparison between totals of this size."""
        return 2 * rounding_error(self._sample, total) + self._sample.defect

    def advance(self) -> None:
        """Move the carried sums from S(s, a) to S(s, b)."""
        if self._strip is not None:
            straddling = self._strip.totals()[::-1].cumsum()[::-1]
            self._pair_sums[self.first : self.a] += straddling + self._inner_sums[-1, 0]
        self._pair_sums[self.a : self.b] = self._inner_sums[-1]


@lru_cache(maxsize=16)
def _shapes(size: int, min_size: int) -> tuple[Floats, Floats]:
    """For one size of block: t − s, and ∞ where t − s < min_size."""
    lengths = np.arange(1.0, size + 1)[:, None] - np.arange(size)
    return np.maximum(lengths, 1), np.where(lengths < min_size, np.inf, 0.0)
