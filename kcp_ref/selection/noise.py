"""The noise in feature space, estimated from the steps Z_i = Φ(X_{i+1}) − Φ(X_i).

Within a segment of independent points with covariance Σ, E‖Z_i‖² = 2·trace Σ, and two steps that
share no point have E⟨Z_i, Z_j⟩² = 4‖Σ‖²_F. Steps across a known change point are left out.
"""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from kcp_ref.engine.sample import Sample
from kcp_ref.inputs.types import Floats
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

WINDOW = 32
"""Steps are paired within windows of about this many, which keeps the work linear in n."""


@dataclass(frozen=True)
class Noise:
    trace: float
    """v: what a split at a fixed place gains on average, with no change."""
    norm: float
    """s = ‖Σ‖_F: the scale on which that gain varies."""
    step: float
    """b: the size of a step's ‖Z‖², among the steps that move."""


class Steps:
    """The steps of one series."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        last = sample.n - 1
        edges = np.linspace(0, last, max(1, round(last / WINDOW)) + 1).round().astype(int)
        self._windows = list(pairwise(edges.tolist()))
        self._norms: dict[tuple[int, ...], float] = {}
        squares = []
        for a, b in self._windows:
            products = self._products(a, b)
            squares.append(products.diagonal().copy())
            self._norms[(a,)] = _frobenius(products, np.ones(b - a, bool))
        self.squares: Floats = np.concatenate(squares)
        """‖Z_i‖² = d(i, i + 1)."""
        self.squares[self.squares <= sample.resolution] = 0

    def _products(self, a: int, b: int) -> Floats:
        """⟨Z_i, Z_j⟩ for a ≤ i, j < b."""
        distances = self._sample.distances(slice(a, b + 1), slice(a, b + 1))
        return np.diff(np.diff(distances, axis=0), axis=1) / -2

    def noise(self, tau: Segmentation) -> Noise:
        """The noise within the segments of τ."""
        within, cuts = self._within(tau), tau.change_points
        norms = []
        for a, b in self._windows:
            key = (a, *cuts[bisect_right(cuts, a) : bisect_right(cuts, b)])
            if key not in self._norms:
                self._norms[key] = _frobenius(self._products(a, b), within[a:b])
            norms.append(self._norms[key])
        # Weighting the windows by their own noise sets the penalty by the noisy part of the series.
        step = _self_weighted(self.squares[within])
        return Noise(self._trace(tau), _self_weighted(np.array(norms)), step)

    def lag_one(self, tau: Segmentation, cost: float) -> float:
        """ρ, the lag-1 correlation of the residuals of τ, whose squares add up to ``cost``."""
        trace = self._trace(tau)
        return 1 - trace / (cost / (tau.n - tau.n_segments)) if trace and cost > 0 else 0.0

    def _within(self, tau: Segmentation) -> NDArray[np.bool_]:
        within = np.ones(tau.n - 1, bool)
        within[np.array(tau.change_points, dtype=int) - 1] = False
        return within

    def _trace(self, tau: Segmentation) -> float:
        return float(self.squares[self._within(tau)].sum()) / 2 / max(1, tau.n - tau.n_segments)


def total_variance(sample: Sample) -> float:
    """The variance of the whole series in feature space, from a few evenly spaced points."""
    rows = np.linspace(0, sample.n - 1, WINDOW).round().astype(int).tolist()
    everything = slice(0, sample.n)
    return float(np.mean([sample.distances(slice(i, i + 1), everything).mean() for i in rows])) / 2


def _frobenius(products: Floats, kept: NDArray[np.bool_]) -> float:
    apart = products[np.triu(np.outer(kept, kept), 2)]
    largest = float(np.abs(apart).max(initial=0))
    return largest * float(np.sqrt(np.mean((apart / largest) ** 2))) / 2 if largest else 0.0


def _self_weighted(values: Floats) -> float:
    """Σ x² / Σ x, without squaring x."""
    return float(values / values.sum() @ values) if values.any() else 0.0
