"""A block whose costs come from features, so that no pair with an old start is visited."""

import numpy as np

from kcp_ref.engine.features.features import Features
from kcp_ref.engine.features.segment_sums import Prefixes, SegmentSums, joining_error
from kcp_ref.engine.numerics import EPS
from kcp_ref.engine.numerics.rounding import rounding_error
from kcp_ref.engine.numerics.sums import thin_product
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.search.fast.block import Block, Candidates, block_size, inner_lengths
from kcp_ref.search.fast.task import Task


class FeatureBlock(Block):
    """``points`` are the block's features, and ``origin`` those of the point before it."""

    def __init__(self, task: Task, points: Floats, origin: Floats, a: int, penalty: float) -> None:
        super().__init__(task, a, a + points.shape[1])
        self.relative_margin += 2 * joining_error(*points.shape)
        self._prefixes = Prefixes(points, origin)
        allowed = rounding_error(task.distances, penalty)
        if penalty == 0 or not self._set_inner_from_features(points, allowed):
            self._set_inner_from_pairs()

    def old_starts(self, starts: Indices, sums: SegmentSums) -> Candidates:
        """``sums`` are those of x[s:a], for each of the starts."""
        return Candidates(self, starts, self._allowed(self._prefixes.joined_to(sums), starts))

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
        costs *= inner_lengths(size, self.min_size).inverses
        costs += squares[1:, None]
        costs -= squares[:-1]
        self._set_inner(costs)
        return True


class TableBlock(FeatureBlock):
    """What `PairBlock` offers the table, from features. ``sums`` has x[s:a] for every old start."""

    first = 0

    def __init__(self, task: Task, features: Features, sums: SegmentSums) -> None:
        a = len(sums.costs)
        self._points = features.of(slice(a, min(a + block_size(a), task.distances.n)))
        origin = sums.origin if a else self._points[:, :1]
        super().__init__(task, self._points, origin, a, penalty=0.0)
        self._sums, self.old_costs = sums, sums.costs

    def costs(self, starts: Indices) -> Floats:
        return self.old_starts(starts, self._sums[starts]).costs

    def next_sums(self) -> SegmentSums:
        """x[s:b] for every start."""
        own = SegmentSums.to_the_end(self._points)
        return self._sums.followed_by(own[:1]).beside(own)
