"""A_τ, L_τ, Q_τ and ψ_τ (Section 6.1), from squared distances in the RKHS alone.

Each term is a sum over the segments λ of τ. Write μ_j for μ*_j, and Y_j = Φ(X_j) = μ_j + ε_j.
Polarising the definitions gives, with sums over i and j in λ,

    |λ|·A_λ = ½ Σ ‖μ_i − μ_j‖²
    |λ|·L_λ = ½ Σ (‖Y_i − μ_j‖² − ‖Y_i − μ_i‖² − ‖μ_i − μ_j‖²)
    |λ|·Q_λ =   Σ (‖Y_i − μ_j‖² − ½ ‖Y_i − Y_j‖² − ½ ‖μ_i − μ_j‖²)
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from kcp_ref._checks import whole_number
from kcp_ref._data import as_series
from kcp_ref.errors import InputError
from kcp_ref.segmentation import Segmentation, _as_segmentation
from kcp_ref.theory._laws import has_floats
from kcp_ref.theory._model import Model
from kcp_ref.theory._observations import ExactObservations, FloatObservations


@dataclass(frozen=True)
class Terms:
    """The terms of Eq. (6.2) for one segmentation, or their parts on one segment."""

    A: Any
    """‖μ* − Π_τ μ*‖², the approximation error."""
    L: Any
    """⟨μ* − Π_τ μ*, ε⟩, the linear term."""
    Q: Any
    """‖Π_τ ε‖², the quadratic term."""
    v: Any
    """v_τ of Section 6.3, which is the mean of Q."""

    @property
    def psi(self) -> Any:
        """ψ_τ = 2L − Q + A, Eq. (6.3). It is n times the risk, less ‖ε‖²."""
        return 2 * self.L - self.Q + self.A


class Decomposition:
    """One sample, split into the model's μ* and the noise ε. Made by `decompose`."""

    def __init__(self, model: Model, x: Any) -> None:
        x = as_series(x)
        if len(x) != model.n:
            raise InputError(f"the sample has {len(x)} observations, but the model has {model.n}")
        self.model = model
        self.exact = model.exact and not any(map(has_floats, x))
        self._observations = (ExactObservations if self.exact else FloatObservations)(model, x)
        kind = object if self.exact else float
        self._gaps, self._variances = model._gaps.astype(kind), np.array(model._variances, kind)
        self._boundaries = np.array(model.segmentation.boundaries)
        to_means = self._observations.to_laws - self._variances
        own = np.repeat(np.arange(len(model.laws)), model.segmentation.lengths)
        self._to_means = _prefix_sums(to_means)
        self._to_own_mean = _prefix_sums(to_means[np.arange(model.n), own])
        self._segments: dict[tuple[int, int], Terms] = {}

    def terms(self, tau: Segmentation) -> Terms:
        """A_τ, L_τ, Q_τ, ψ_τ and v_τ."""
        boundaries = _as_segmentation(tau, self.model.n).boundaries
        each = [self.segment(start, stop) for start, stop in pairwise(boundaries)]
        return Terms(*(sum(getattr(part, name) for part in each) for name in "ALQv"))

    def segment(self, start: int, stop: int) -> Terms:
        """What the segment ``x[start:stop]`` adds to each term."""
        if (start, stop) not in self._segments:
            if not whole_number("start", start, 0) < whole_number("stop", stop) <= self.model.n:
                raise InputError(f"x[{start}:{stop}] is not a segment of {self.model.n} points")
            length, pair_sum = stop - start, self._observations.pair_sum(start, stop)
            counts, among_means, across = self._sums(start, stop)
            own = self._to_own_mean[stop] - self._to_own_mean[start]
            self._segments[start, stop] = Terms(
                A=self._number(among_means / (2 * length)),
                L=self._number((across - length * own - among_means) / (2 * length)),
                Q=self._number((across - pair_sum - among_means / 2) / length),
                v=self._number(counts @ self._variances / length),
            )
        return self._segments[start, stop]

    @property
    def noise_squared(self) -> Any:
        """‖ε‖², the part of n times the risk that no segmentation changes."""
        return self._number(self._to_own_mean[-1])

    @cached_property
    def m_n_squared(self) -> Any:
        """The square of M_n = max over k of ‖ε_1 + … + ε_k‖, Eq. (6.6)."""
        squares = []
        for k, pair_sum in enumerate(self._observations.prefix_pair_sums(), start=1):
            _, among_means, across = self._sums(0, k)
            squares.append(across - pair_sum - among_means / 2)
        return self._number(max(squares))

    @property
    def m_n(self) -> float:
        """M_n."""
        return math.sqrt(max(self.m_n_squared, 0))

    def _sums(self, start: int, stop: int) -> tuple[Any, Any, Any]:
        """How many points of the segment have each law, Σ ‖μ_i − μ_j‖² and Σ ‖Y_i − μ_j‖²."""
        counts = np.diff(self._boundaries.clip(start, stop)).astype(self._gaps.dtype)
        across = (self._to_means[stop] - self._to_means[start]) @ counts
        return counts, counts @ self._gaps @ counts, across

    def _number(self, value: Any) -> Any:
        return Fraction(value) if self.exact else float(value)


def decompose(model: Model, x: Any) -> Decomposition:
    """The sample ``x`` under ``model``: in fractions if the model is exact and ``x`` has no float.

    In floating point, the terms of a segment are right to within rounding of its sum of distances.
    """
    return Decomposition(model, x)


def _prefix_sums(values: Any) -> Any:
    return np.concatenate([values[:1] * 0, np.cumsum(values, axis=0)])
