"""Segment costs for a block of right ends, t = a + 1, …, b, all at once.

Matrices here have a row for each end t and a column for each start s. A start is *old* if s < a,
and *inner* otherwise. The costs from the old starts come either from pairs or from features.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kcp_ref.engine.features import Features
from kcp_ref.engine.rounding import Total, relative_rounding, rounding_error
from kcp_ref.engine.runs import Heads, Runs, joining_error
from kcp_ref.engine.sample import EPS, Sample
from kcp_ref.engine.sums import sums_down, sums_from, thin_product, triangle
from kcp_ref.inputs.types import Floats, Indices

__all__: list[str] = []

BLOCK = 64
"""Right ends taken at once. Work inside a block grows with it; Python's overhead shrinks."""


class Ends:
    """The ends in (a, b], with the costs from the inner starts."""

    inner_costs: Floats
    """cost(s, t) for s = a, …, b − 1; infinite where the segment is too short."""
    cost_from_a: Floats
    """cost(a, t) for each end."""

    def __init__(self, sample: Sample, a: int, b: int, min_size: int) -> None:
        self.sample, self.a, self.b, self.min_size = sample, a, b, min_size
        self.relative_margin = 2 * relative_rounding(sample)
        self._least_margin = 2 * rounding_error(sample, 0.0) + sample.defect

    def margin(self, total: Total) -> Total:
        """What rounding could do to the two sides of a comparison between totals of this size."""
        return self.relative_margin * total + self._least_margin

    def _set_inner_from_pairs(self) -> Floats:
        """Return S(s, t), the sum of d(i, j) over s ≤ i < j < t, from which the costs came."""
        points, below = slice(self.a, self.b), triangle(self.b - self.a)
        distances = self.sample.distances(points, points)
        pair_sums = sums_down(thin_product(distances * below, below))
        self._set_inner(pair_sums / _shapes(len(below), self.min_size).lengths)
        return pair_sums

    def _set_inner(self, costs: Floats) -> None:
        self.cost_from_a = costs[:, 0].copy()
        costs += _shapes(len(costs), self.min_size).too_short
        self.inner_costs = costs

    def _allowed(self, costs: Floats, starts: Indices) -> Floats:
        """``costs`` from some old starts, made infinite where the segment is too short."""
        if len(starts) and self.a + 1 - starts[-1] < self.min_size:
            costs[np.arange(self.a + 1, self.b + 1)[:, None] - starts < self.min_size] = np.inf
        return costs


class Block(Ends):
    """The costs from pairs, for the starts from ``first`` on.

    The search carries one number for each old start s, namely S(s, a). Then

        S(s, t) = S(s, a) + (the pairs that straddle a) + S(a, t),

    and the straddling pairs come from one strip of distances.
    """

    def __init__(self, sample: Sample, pair_sums: Floats, first: int, a: int, min_size: int):
        size = BLOCK if a - first < 32 * BLOCK else 2 * BLOCK
        b = min(a + min(size, sample.block_size(a - first)), sample.n)
        super().__init__(sample, a, b, min_size)
        self.first, self._pair_sums = first, pair_sums
        self._strip = sample.strip(first, slice(a, b)) if first < a else np.empty((b - a, 0))
        self._inner_sums = self._set_inner_from_pairs()

    def cost_until(self, t: int) -> Floats:
        """cost(s, t) for every start before t, where t is a, or b after `advance`."""
        return self._pair_sums[self.first : t] / np.arange(t - self.first, 0.0, -1.0)

    def costs(self, starts: Indices) -> Floats:
        """cost(s, t) for some old starts, in increasing order; infinite where it is too short."""
        if not len(starts):
            return np.empty((self.b - self.a, 0))
        sums = sums_down(sums_from(self._strip, starts - self.first))
        sums += self._pair_sums[starts]
        sums += self._inner_sums[:, :1]
        sums /= np.arange(self.a + 1.0, self.b + 1.0)[:, None] - starts.astype(float)
        return self._allowed(sums, starts)

    def advance(self) -> None:
        """Move the carried sums from S(s, a) to S(s, b)."""
        straddling = self._strip.sum(axis=0)[::-1].cumsum()[::-1]
        self._pair_sums[self.first : self.a] += straddling + self._inner_sums[-1, 0]
        self._pair_sums[self.a : self.b] = self._inner_sums[-1]


class FeatureEnds(Ends):
    """The costs from features, for any old starts whose stretches up to a are known."""

    def __init__(
        self, sample: Sample, points: Floats, origin: Floats, a: int, min_size: int, penalty: float
    ) -> None:
        """``points`` are the block's features, and ``origin`` those of the point before it."""
        super().__init__(sample, a, a + points.shape[1], min_size)
        self.relative_margin += 2 * joining_error(*points.shape)
        self._heads = Heads(points, origin)
        allowed = rounding_error(sample, penalty)
        if penalty == 0 or not self._set_inner_from_features(points, allowed):
            self._set_inner_from_pairs()

    def joined_to(self, runs: Runs, starts: Indices) -> Floats:
        """cost(s, t) for the old starts of ``runs``; infinite where it is too short."""
        return self._allowed(self._heads.joined_to(runs), starts)

    def _set_inner_from_features(self, points: Floats, allowed: float) -> bool:
        """Take cost(s, t) = Σ‖z‖² − ‖Σz‖²/(t − s) from running sums, unless too much would cancel.

        Every segment pays the penalty, so an error within the penalty's own rounding does no harm.
        """
        rank, size = points.shape
        z = points - points[:, :1]
        z -= z.mean(axis=1, keepdims=True)
        squares = np.append(0, np.einsum("ck,ck->k", z, z).cumsum())
        # Under the running sums go their squared norms and 1s, so that one product gives −‖Σz‖².
        sums = np.zeros((rank + 2, size + 1))
        np.cumsum(z, axis=1, out=sums[:rank, 1:])
        sums[rank] = np.einsum("ck,ck->k", sums[:rank], sums[:rank])
        sums[rank + 1] = 1
        if (2 * rank + size + 8) * EPS * (sums[rank].max() + squares[-1]) > allowed:
            return False
        partners = np.vstack([2 * sums[:rank], -sums[rank + 1], -sums[rank]])
        costs = thin_product(partners.T[1:], sums[:, :-1])
        costs *= _shapes(size, self.min_size).inverse_lengths
        costs += squares[1:, None]
        costs -= squares[:-1]
        self._set_inner(costs)
        return True


class FeatureBlock(FeatureEnds):
    """`Block`, from features: it carries a stretch for every old start."""

    first = 0

    def __init__(self, sample: Sample, features: Features, runs: Runs, a: int, min_size: int):
        size = BLOCK if a < 32 * BLOCK else 2 * BLOCK
        self._points = features.of(slice(a, min(a + size, sample.n)))
        origin = runs.origin if a else self._points[:, :1]
        super().__init__(sample, self._points, origin, a, min_size, 0.0)
        self.runs = runs

    def cost_until(self, t: int) -> Floats:
        return self.runs.costs

    def costs(self, starts: Indices) -> Floats:
        return self.joined_to(self.runs[starts], starts)

    def advance(self) -> None:
        own = Runs.to_the_end(self._points)
        self.runs = self.runs.followed_by(own[:1]).beside(own)


@dataclass(frozen=True)
class _Shapes:
    lengths: Floats
    inverse_lengths: Floats
    too_short: Floats
    """∞ where t − s < min_size, and 0 elsewhere."""


@lru_cache(maxsize=16)
def _shapes(size: int, min_size: int) -> _Shapes:
    """What the inner segments of all blocks of one size share."""
    lengths = np.arange(1.0, size + 1)[:, None] - np.arange(size)
    positive = np.maximum(lengths, 1)
    return _Shapes(positive, 1 / positive, np.where(lengths < min_size, np.inf, 0.0))
