"""Real vectors for the scans to be replayed on: μ*, ε and their projections, in exact fractions."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

import kcp_ref as kcp
from kcp_ref.inputs.types import Fractions
from proofs_checks.kit.instances import Case, case, fractions, from_lengths, root


def in_space(rng: np.random.Generator) -> Case:
    """Means and noise in three dimensions, with uneven lengths and jumps, and any τ.

    Half of the time, τ is τ* with some changes moved a little and some lost.
    """
    truth = from_lengths(rng.integers(1, 6, rng.integers(2, 6)).tolist())
    jumps = rng.integers(-4, 5, (truth.n_segments, 3))
    jumps[~jumps.any(axis=1)] = 1
    means = np.repeat(jumps.cumsum(axis=0), truth.lengths, axis=0)
    near = [cut + rng.integers(-1, 2) for cut in truth.change_points if rng.random() < 0.7]
    cuts = near if rng.random() < 0.5 else rng.integers(truth.n, size=rng.integers(5))
    tau = sorted({0, *map(int, cuts), truth.n})
    return case(means, rng.integers(-5, 6, means.shape), tau)


def norm(vector: Fractions) -> Fraction:
    return root(vector @ vector)


@dataclass(frozen=True)
class Vectors:
    """A case of `in_space` or of `extremes`, with a row of coordinates for each observation."""

    truth: kcp.Segmentation
    tau: kcp.Segmentation
    mu: Fractions
    noise: Fractions

    @classmethod
    def of(cls, instance: Case) -> "Vectors":
        truth = instance.model.tau_star
        means = [law.sample(np.random.default_rng(0), 1)[0] for law in instance.model.laws]
        mu = fractions(np.repeat(np.array(means, object), truth.lengths, axis=0))
        return cls(truth, instance.tau, mu, fractions(instance.x) - mu)

    @property
    def sums(self) -> Fractions:
        """Row k is S_k = ε_1 + … + ε_k, from k = 0."""
        return np.vstack([0 * self.noise[:1], self.noise.cumsum(axis=0)])

    def events(self) -> Iterator[tuple[str, int]]:
        """What a scan meets, with the index of the point that it is, or that follows it."""
        for i in range(self.tau.n):
            if i in self.truth.change_points:
                yield "change", i
            if i in self.tau.change_points:
                yield "cut", i
            yield "point", i
