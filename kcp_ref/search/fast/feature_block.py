"""A block whose costs come from features, so that no pair with an old start is visited."""

import numpy as np

from kcp_ref.engine.features.features import Features
from kcp_ref.engine.features.segment_sums import Prefixes, SegmentSums, joining_error
from kcp_ref.engine.numerics import EPS
from kcp_ref.engine.numerics.rounding import rounding_error
from kcp_ref.engine.numerics.sums import sums_down, thin_product, triangle
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import (
    Block,
    Candidates,
    barriers_of_last,
    block_size,
    lengths_of_last,
)
from kcp_ref.search.fast.task import Task


class FeatureBlock(Block):
    """``points`` are the block's features, and ``origin`` those of the point before it."""

    def __init__(self, task: Task, points: Floats, origin: Floats, a: int, penalty: float) -> None:
        super().__init__(task, a, a + points.shape[1])
        self.relative_margin += 2 * joining_error(*points.shape)
        self._prefixes = Prefixes(points, origin)
        costs = self._inner_from_features(points, penalty) if penalty > 0 else None
        if costs is None:
            costs = self._inner_from_pairs()
        self._cost_from_a = costs[:, 0].copy()
        costs += barriers_of_last(*costs.shape, self.sizes)
        self._inner_costs = costs

    @property
    def cost_from_a(self) -> Floats:
        return self._cost_from_a

    def inner_starts(self) -> Candidates:
        return Candidates(self, np.arange(self.a, self.b), self._inner_costs)

    def joined(self, starts: Indices, sums: SegmentSums) -> Candidates:
        """Some old starts, in increasing order. ``sums`` are those of x[s:a], for each of them."""
        return Candidates(self, starts, self._allowed(self._prefixes.joined_to(sums), starts))

    def _inner_from_pairs(self) -> Floats:
        points, below = slice(self.a, self.b), triangle(self.b - self.a)
        pair_sums = sums_down(thin_product(self.distances.matrix(points, points) * below, below))
        return pair_sums / lengths_of_last(*below.shape)

    def _inner_from_features(self, points: Floats, penalty: float) -> Floats | None:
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
        error = (2 * rank + size + 8) * EPS * (sums[rank].max() + squares[-1])
        if error > rounding_error(self.distances, penalty):
            return None
        partners = np.vstack([2 * sums[:rank], -sums[rank + 1], -sums[rank]])
        costs = thin_product(partners.T[1:], sums[:, :-1])
        costs /= lengths_of_last(size, size)
        costs += squares[1:, None]
        costs -= squares[:-1]
        return costs


class TableBlock(FeatureBlock):
    """What `PairBlock` offers the table, from features. ``sums`` has x[s:a] for each old start."""

    def __init__(self, task: Task, features: Features, sums: SegmentSums, a: int) -> None:
        self.first = a - len(sums.costs)
        b = min(a + block_size(a - self.first), task.distances.n)
        self._points = features.of(slice(a, b))
        origin = sums.origin if a else self._points[:, :1]
        super().__init__(task, self._points, origin, a, penalty=0.0)
        self._sums, self.old_costs = sums, sums.costs

    def old_starts(self, starts: Indices) -> Candidates:
        return self.joined(starts, self._sums[starts - self.first])

    def next_sums(self, first: int) -> SegmentSums:
        """x[s:b] for every start from ``first`` on."""
        own = SegmentSums.to_the_end(self._points)
        return self._sums.followed_by(own[:1]).beside(own)[first - self.first :]
