"""Stretches of features, each summed up by its length, its mean and its cost.

Two neighbouring stretches A and B join by

    cost(A ∪ B) = cost(A) + cost(B) + |A|·|B| / (|A| + |B|) · ‖mean(A) − mean(B)‖²,

in which no term is negative. A mean is held relative to the last point of its stretch. That point
belongs to every segment in which the stretch takes part, so a far offset or an outlier elsewhere
in the series costs no digits, as it would in running sums from one fixed origin.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.sample import EPS
from kcp_ref.engine.sums import thin_product
from kcp_ref.inputs.types import Flags, Floats, Indices

__all__: list[str] = []


@dataclass(frozen=True)
class Runs:
    """Some stretches. The coordinates run along the first axis of ``means`` and ``origin``."""

    lengths: Floats
    costs: Floats
    means: Floats
    origin: Floats
    """The last point of the stretches, from which the means are measured."""

    @classmethod
    def none(cls, rank: int) -> Runs:
        return cls(np.empty(0), np.empty(0), np.empty((rank, 0)), np.zeros((rank, 1)))

    @classmethod
    def to_the_end(cls, points: Floats) -> Runs:
        """From each of the points to the last of them, which run along the last axis."""
        origin = points[..., -1:].copy()
        backwards = (points - origin)[..., ::-1]
        lengths = np.arange(points.shape[-1], 0.0, -1.0)
        means = backwards.cumsum(axis=-1)[..., ::-1] / lengths
        squares = _squared_norms(backwards).cumsum(axis=-1)[..., ::-1]
        costs = squares - lengths * _squared_norms(means)
        return cls(np.broadcast_to(lengths, costs.shape), costs, means, origin)

    def followed_by(self, tail: Runs) -> Runs:
        """Each stretch, made longer by the one that comes right after it."""
        gap = (tail.origin - self.origin + tail.means) - self.means
        lengths = self.lengths + tail.lengths
        share = self.lengths / lengths
        costs = self.costs + tail.costs + share * tail.lengths * _squared_norms(gap)
        gap *= share
        return Runs(lengths, costs, np.subtract(tail.means, gap, out=gap), tail.origin)

    def beside(self, others: Runs) -> Runs:
        """Both lists of stretches, which end at the same point."""
        return Runs(
            np.concatenate([self.lengths, others.lengths]),
            np.concatenate([self.costs, others.costs]),
            np.concatenate([self.means, others.means], axis=1),
            others.origin,
        )

    def __getitem__(self, kept: slice | Indices | Flags) -> Runs:
        """Some of the stretches, from a list of those that end at one point."""
        lengths = self.lengths[kept]
        origin = self.origin.reshape(-1, *(1 for _ in lengths.shape))
        return Runs(lengths, self.costs[kept], self.means[:, kept], origin)

    def rows(self, kept: Indices | int) -> Runs:
        """Some rows of a table of stretches, in which each row has its own end."""
        return Runs(self.lengths[kept], self.costs[kept], self.means[:, kept], self.origin[:, kept])


class Heads:
    """The first 1, 2, … points of a block, to join to the stretches that end just before it."""

    def __init__(self, points: Floats, origin: Floats) -> None:
        z = points - origin
        sums, squares = z.cumsum(axis=1), _squared_norms(z).cumsum()
        self._lengths = np.arange(1.0, len(squares) + 1)
        pair_sums = self._lengths * squares - _squared_norms(sums)
        self._terms = np.vstack(
            [-2 * sums, squares, self._lengths, pair_sums, np.ones_like(squares)]
        ).T

    def joined_to(self, runs: Runs) -> Floats:
        """The cost of each stretch (a column) with each head (a row).

        With z measured from the origin, the pairs that have i in the stretch and j in the head sum
        to #i·Σ‖z_j‖² + #j·Σ‖z_i‖² − 2⟨Σ z_i, Σ z_j⟩. So one product gives all the pairs' sums.
        """
        terms = np.empty((len(runs.means) + 4, len(runs.lengths)))
        np.multiply(runs.means, runs.lengths, out=terms[:-4])
        terms[-4] = runs.lengths
        terms[-3] = runs.costs + runs.lengths * _squared_norms(runs.means)
        terms[-2] = 1
        terms[-1] = runs.costs * runs.lengths
        pair_sums = thin_product(self._terms, terms)
        pair_sums /= self._lengths[:, None] + runs.lengths
        return pair_sums


def joining_error(rank: int, block: int) -> float:
    """A bound on the relative error of a cost from `Runs.to_the_end` or `Heads`.

    Their terms can cancel. But the origin is a point of the segment, so with ``block`` points in
    the sums, the positive terms add up to at most 4(block + 1) times the result.
    """
    return 4 * (block + 1) * (rank + 8) * EPS


def _squared_norms(vectors: Floats) -> Floats:
    return np.asarray(np.einsum("c...,c...->...", vectors, vectors))
