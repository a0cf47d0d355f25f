"""Features for a kernel that has none of its own, by a pivoted Cholesky factorisation.

This is a Nyström approximation of the Gram matrix, with a bound on its error.

Put the origin of the RKHS at the first point, and pick a few points as *pivots*, each time the one
that lies farthest from the span of those before. Then f_i is the projection of point i onto that
span.

What the projection leaves out is itself a kernel, with some Gram matrix E. The true cost of a
segment is its cost under the features plus its cost under E, which is between 0 and its share of
trace E. So every segmentation's total moves by at most trace E, which is measured on the data.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from kcp_ref.engine.features.features import Features
from kcp_ref.engine.numerics import EPS
from kcp_ref.engine.numerics.sums import thin_product
from kcp_ref.inputs.types import Floats, Indices

Between: TypeAlias = Callable[[Indices, Indices], Floats]
"""d(i, j), for two arrays of positions that broadcast."""

_TRIAL_POINTS = 512
_CHUNK = 2048
_PANEL = 16
_ROUNDS = 6

_LEFT_OVER = 256 * EPS
"""Pivots are added until no point has more than this left out, relative to the largest distance."""


def by_cholesky(
    between: Between, n: int, distance_error: Callable[[float], float], most_rank: int
) -> Features | None:
    """Features for n points; None if they need too many pivots.

    ``distance_error`` bounds the error of a distance of a given size. The pivots are chosen among
    a few trial points, and then tried on all. If some points are badly served, they join the trial
    points, and the choice is made again.
    """
    from_origin = np.concatenate([between(np.zeros(1, int), part) for part in _chunks(n)])
    allowed = _LEFT_OVER * float(from_origin.max())
    if allowed < 1e-280:
        return None
    spread_out = np.arange(0, n, max(1, n // (_TRIAL_POINTS + 8 * most_rank)))
    trial = np.union1d(spread_out, _largest(from_origin))
    for _ in range(_ROUNDS):
        basis = _choose_pivots(trial, between, from_origin, allowed, most_rank)
        if basis is None:
            return None
        left_over, features = basis.tried(distance_error)
        if left_over.mean() <= allowed:
            return features
        trial = np.union1d(trial, _largest(left_over))
    return None


@dataclass(frozen=True)
class _Basis:
    between: Between
    from_origin: Floats
    """d(0, i), which is the squared norm of point i."""
    pivots: Indices
    factor: Floats
    """Row k holds the features of pivot k. It is lower triangular."""

    def features(self, points: slice) -> Floats:
        positions = np.arange(points.start, points.stop)
        return self._project(positions, self.between(self.pivots[:, None], positions))

    def tried(self, distance_error: Callable[[float], float]) -> tuple[Floats, Features]:
        """What is left out of each point, and the features with their bounds.

        The projection of a point is Σ w_k·(pivot k), so the rounding in the pivots reaches it in
        proportion to ‖w‖₁. docs/performance.md derives the terms below.
        """
        rank, longest = len(self.pivots), float(self.from_origin.max())
        to_weights, in_factor = np.linalg.inv(self.factor).T.astype(float), self._factor_error()
        left_over, rounding, all_are_copies = self.from_origin.copy(), 0.0, True
        apart = self.between(self.pivots[:, None], self.pivots)
        farthest = max(longest, float(apart.max()))
        for points in _chunks(len(left_over)):
            distances, norms = self.between(self.pivots[:, None], points), self.from_origin[points]
            f = self._project(points, distances)
            left_over[points] -= np.einsum("ck,ck->k", f, f)
            farthest = max(farthest, float(distances.max()))
            in_distances = distance_error(farthest) / 2 + EPS * farthest
            in_solving = (rank + 4) * EPS / 2 * np.sqrt(longest) * np.sqrt(norms)
            weights = thin_product(to_weights, f)
            size = np.abs(weights).sum(axis=0)
            with_origin = 1 + size + np.abs(1 - weights.sum(axis=0))
            each = in_distances * with_origin**2 + in_factor * size**2 + 2 * in_solving * size
            rounding += float(each.sum())
            if all_are_copies:
                all_are_copies = not np.minimum(distances.min(axis=0), norms).any()
        in_joining = 8 * (rank + 4) * EPS * float(self.from_origin.sum())
        absolute = float(np.abs(left_over).sum()) + 3 * rounding + in_joining
        if not all_are_copies:
            return left_over, Features(rank, self.features, lambda total: absolute)
        # Each distance is then 0 and exact, or at least the nearest and off by the factor's error.
        nearest = min(apart[apart > 0].min(initial=np.inf), self.from_origin[self.pivots].min())
        share = float(8 * (in_factor + EPS * farthest) / nearest)
        return left_over, Features(rank, self.features, lambda total: min(absolute, share * total))

    def _inner_products(self, points: Indices, distances: Floats) -> Floats:
        """Of each pivot (a row) with each point, from the distances between them."""
        products = self.from_origin[points] - distances
        products += self.from_origin[self.pivots, None]
        products *= 0.5
        return products

    def _project(self, points: Indices, distances: Floats) -> Floats:
        """Solve ``factor @ f`` = the inner products, from the top down and a panel at a time."""
        f = self._inner_products(points, distances)
        for top in range(0, len(f), _PANEL):
            panel = slice(top, top + _PANEL)
            if top > 0:
                f[panel] -= thin_product(self.factor[panel, :top], f[:top])
            for k in range(top, min(top + _PANEL, len(f))):
                f[k] -= np.einsum("k,kn->n", self.factor[k, top:k], f[top:k])
                f[k] *= 1 / self.factor[k, k]
        # Copies of a pivot get its own features, bit for bit, so that their distance is exactly 0.
        copies = np.flatnonzero(distances.min(axis=0) == 0)
        f[:, copies] = self.factor[distances[:, copies].argmin(axis=0)].T
        return f

    def _factor_error(self) -> float:
        """How far ``factor @ factor.T`` is from the pivots' inner products, at most.

        The product is split so that its own rounding does not hide that: the leading 21 bits of
        the entries multiply and add exactly, and the rest is small.
        """
        unit = 2.0 ** (np.frexp(np.abs(self.factor).max())[1] - 21)
        high = np.round(self.factor / unit) * unit
        low = self.factor - high
        wanted = self._inner_products(self.pivots, self.between(self.pivots[:, None], self.pivots))
        return float(np.abs(high @ high.T - wanted + high @ low.T + low @ self.factor.T).max())


def _choose_pivots(
    trial: Indices, between: Between, from_origin: Floats, allowed: float, most_rank: int
) -> _Basis | None:
    norms = from_origin[trial]
    left_over, rows = norms.copy(), np.empty((most_rank, len(trial)))
    chosen: list[int] = []
    while left_over.max() > allowed:
        rank, pivot = len(chosen), int(left_over.argmax())
        if rank == most_rank:
            return None
        products = (norms + norms[pivot] - between(trial[pivot, None], trial)) / 2
        rows[rank] = (products - rows[:rank, pivot] @ rows[:rank]) / np.sqrt(left_over[pivot])
        rows[rank, pivot] = np.sqrt(left_over[pivot])
        left_over -= rows[rank] ** 2
        chosen.append(pivot)
    return _Basis(between, from_origin, trial[chosen], np.tril(rows[: len(chosen), chosen].T))


def _chunks(n: int) -> list[Indices]:
    return np.array_split(np.arange(n), max(1, n // _CHUNK))


def _largest(values: Floats) -> Indices:
    """The positions of the largest values."""
    count = min(_TRIAL_POINTS, len(values))
    return np.argpartition(values, -count)[-count:]
