"""Segments of features, each summed up by its length, its mean and its cost.

Two neighbouring segments A and B join by

    cost(A ∪ B) = cost(A) + cost(B) + |A|·|B| / (|A| + |B|) · ‖mean(A) − mean(B)‖²,

in which no term is negative. A mean is held relative to the last point of its segment. That point
belongs to every longer segment that it joins, so a far offset or an outlier elsewhere
in the series costs no digits, as it would in running sums from one fixed origin.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.numerics import EPS
from kcp_ref.engine.numerics.sums import thin_product
from kcp_ref.inputs.types import Flags, Floats, Indices


@dataclass(frozen=True)
class SegmentSums:
    """Some segments. The coordinates run along the first axis of ``means`` and ``origin``."""

    lengths: Floats
    costs: Floats
    means: Floats
    origin: Floats
    """The last point of the segments, from which the means are measured."""

    @classmethod
    def none(cls, rank: int) -> SegmentSums:
        return cls(np.empty(0), np.empty(0), np.empty((rank, 0)), np.zeros((rank, 1)))

    @classmethod
    def to_the_end(cls, points: Floats) -> SegmentSums:
        """From each of the points to the last of them, which run along the last axis."""
        origin = points[..., -1:].copy()
        backwards = (points - origin)[..., ::-1]
        lengths = np.arange(points.shape[-1], 0.0, -1.0)
        means = backwards.cumsum(axis=-1)[..., ::-1] / lengths
        squares = _squared_norms(backwards).cumsum(axis=-1)[..., ::-1]
        costs = squares - lengths * _squared_norms(means)
        return cls(np.broadcast_to(lengths, costs.shape), costs, means, origin)

    def followed_by(self, tail: SegmentSums) -> SegmentSums:
        """Each segment, made longer by the one that comes right after it."""
        gap = (tail.origin - self.origin + tail.means) - self.means
        lengths = self.lengths + tail.lengths
        share = self.lengths / lengths
        costs = self.costs + tail.costs + share * tail.lengths * _squared_norms(gap)
        gap *= share
        return SegmentSums(lengths, costs, np.subtract(tail.means, gap, out=gap), tail.origin)

    def beside(self, others: SegmentSums) -> SegmentSums:
        """Both lists of segments, which end at the same point."""
        return SegmentSums(
            np.concatenate([self.lengths, others.lengths]),
            np.concatenate([self.costs, others.costs]),
            np.concatenate([self.means, others.means], axis=1),
            others.origin,
        )

    def __getitem__(self, kept: slice | Indices | Flags) -> SegmentSums:
        """Some of the segments, from a list of those that end at one point."""
        lengths = self.lengths[kept]
        origin = self.origin.reshape(-1, *(1 for _ in lengths.shape))
        return SegmentSums(lengths, self.costs[kept], self.means[:, kept], origin)

    def rows(self, kept: Indices | int) -> SegmentSums:
        """Some rows of a table of segments, in which each row has its own end."""
        means, origin = self.means[:, kept], self.origin[:, kept]
        return SegmentSums(self.lengths[kept], self.costs[kept], means, origin)


class Prefixes:
    """The first 1, 2, … points of a block, to join to the segments that end just before it."""

    def __init__(self, points: Floats, origin: Floats) -> None:
        z = points - origin
        sums, squares = z.cumsum(axis=1), _squared_norms(z).cumsum()
        self._lengths = np.arange(1.0, len(squares) + 1)
        pair_sums = self._lengths * squares - _squared_norms(sums)
        ones = np.ones_like(squares)
        self._terms = np.vstack([-2 * sums, squares, self._lengths, pair_sums, ones]).T

    def joined_to(self, segments: SegmentSums) -> Floats:
        """The cost of each segment (a column) with each prefix (a row).

        With z measured from the origin, the pairs with i in the segment and j in the prefix sum
        to #i·Σ‖z_j‖² + #j·Σ‖z_i‖² − 2⟨Σ z_i, Σ z_j⟩. So one product gives all the pairs' sums.
        """
        terms = np.empty((len(segments.means) + 4, len(segments.lengths)))
        np.multiply(segments.means, segments.lengths, out=terms[:-4])
        terms[-4] = segments.lengths
        terms[-3] = segments.costs + segments.lengths * _squared_norms(segments.means)
        terms[-2] = 1
        terms[-1] = segments.costs * segments.lengths
        pair_sums = thin_product(self._terms, terms)
        pair_sums /= self._lengths[:, None] + segments.lengths
        return pair_sums


def joining_error(rank: int, block: int) -> float:
    """A bound on the relative error of a cost from `SegmentSums.to_the_end` or `Prefixes`.

    Their terms can cancel. But the origin is a point of the segment, so with ``block`` points in
    the sums, the positive terms add up to at most 4(block + 1) times the result.
    """
    return 4 * (block + 1) * (rank + 8) * EPS


def _squared_norms(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("c...,c...->...", vectors, vectors))
