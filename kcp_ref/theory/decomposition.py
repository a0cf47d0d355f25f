"""The terms of `terms.py` under any kernel, from squared distances in the RKHS alone.

The definitions need coordinates for μ* and ε, which an RKHS of infinite dimension does not offer.
But Π_τ acts on each segment λ by itself, and an inner product can be written with distances:
2⟨a − c, b − c⟩ = ‖a − c‖² + ‖b − c‖² − ‖a − b‖². So each term is a sum over the segments of

    A_λ = (mean_to_mean / 2) / |λ|
    L_λ = (point_to_mean − |λ|·point_to_own_mean − mean_to_mean) / 2|λ|
    Q_λ = (point_to_mean − point_to_point / 2 − mean_to_mean / 2) / |λ|

where, with i and j running over λ,

    mean_to_mean  = Σ_ij ‖μ*_i − μ*_j‖²        point_to_point    = Σ_ij ‖Y_i − Y_j‖²
    point_to_mean = Σ_ij ‖Y_i − μ*_j‖²         point_to_own_mean = Σ_i ‖Y_i − μ*_i‖².

The tests hold this form to `terms_by_definition` wherever coordinates exist.
"""

import math
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, Numbers, SeriesLike
from kcp_ref.segmentation import SegmentationLike, as_segmentation
from kcp_ref.theory._observations import ExactObservations, FloatObservations
from kcp_ref.theory.laws import has_floats
from kcp_ref.theory.model import Model, as_model
from kcp_ref.theory.terms import Terms

__all__ = ["Decomposition", "decompose"]


class Decomposition:
    """One sample, split into the model's μ* and the noise ε. Made by `decompose`."""

    def __init__(self, model: Model, x: SeriesLike) -> None:
        model, series = as_model(model), as_series(x)
        if len(series) != model.n:
            raise InputError(
                f"the sample has {len(series)} observations, but the model has {model.n}"
            )
        self.model = model
        self.exact = model.exact and not any(map(has_floats, series))
        kind = object if self.exact else float
        self._observations = (
            ExactObservations(model, series) if self.exact else FloatObservations(model, series)
        )
        self._gaps, self._variances = model._gaps.astype(kind), np.array(model._variances, kind)
        self._boundaries = np.array(model.segmentation.boundaries)
        # ‖Y_i − μ_P‖² for each observation i and each law P, and then for its own law.
        to_means = self._observations.to_laws - self._variances
        own_law = np.repeat(np.arange(len(model.laws)), model.segmentation.lengths)
        self._to_means = _prefix_sums(to_means)
        self._to_own_mean = _prefix_sums(to_means[np.arange(model.n), own_law])
        self._segments: dict[tuple[int, int], Terms] = {}

    def terms(self, tau: SegmentationLike) -> Terms:
        """A_τ, L_τ and Q_τ of Eq. (6.2), with ψ_τ = 2L − Q + A of Eq. (6.3), and v_τ."""
        boundaries = as_segmentation(tau, self.model.n).boundaries
        parts = [self.segment(start, stop) for start, stop in pairwise(boundaries)]
        return Terms(
            A=sum(part.A for part in parts),
            L=sum(part.L for part in parts),
            Q=sum(part.Q for part in parts),
            v=sum(part.v for part in parts),
        )

    def segment(self, start: int, stop: int) -> Terms:
        """What the segment ``x[start:stop]`` adds to each term of Eq. (6.2)."""
        if (start, stop) not in self._segments:
            if not whole_number("start", start, 0) < whole_number("stop", stop) <= self.model.n:
                raise InputError(f"x[{start}:{stop}] is not a segment of {self.model.n} points")
            length, counts = stop - start, self._counts(start, stop)
            mean_to_mean, point_to_mean = self._sums_to_means(start, stop)
            point_to_point = 2 * self._observations.pair_sum(start, stop)
            point_to_own_mean = self._to_own_mean[stop] - self._to_own_mean[start]
            linear = (point_to_mean - length * point_to_own_mean - mean_to_mean) / 2
            quadratic = point_to_mean - point_to_point / 2 - mean_to_mean / 2
            self._segments[start, stop] = Terms(
                A=self._number(mean_to_mean / 2 / length),
                L=self._number(linear / length),
                Q=self._number(quadratic / length),
                v=self._number((counts * self._variances).sum() / length),
            )
        return self._segments[start, stop]

    @property
    def noise_squared(self) -> Number:
        """‖ε‖² of Eq. (6.1), the part of n times the risk that no segmentation changes."""
        return self._number(self._to_own_mean[-1])

    @cached_property
    def m_n_squared(self) -> Number:
        """The square of M_n = max over k of ‖ε_1 + … + ε_k‖, Eq. (6.6)."""
        # ‖ε_1 + … + ε_k‖² is k times the Q of the segment x[:k].
        squares = []
        for k, pair_sum in enumerate(self._observations.prefix_pair_sums(), start=1):
            mean_to_mean, point_to_mean = self._sums_to_means(0, k)
            squares.append(point_to_mean - pair_sum - mean_to_mean / 2)
        return self._number(max(squares))

    @property
    def m_n(self) -> float:
        """M_n = max over k of ‖ε_1 + … + ε_k‖, Eq. (6.6)."""
        return math.sqrt(max(self.m_n_squared, 0))

    def __repr__(self) -> str:
        arithmetic = "fractions" if self.exact else "doubles"
        return (
            f"<Decomposition of {self.model.n} points under {self.model.kernel!r}, in "
            f"{arithmetic}: tau_star={self.model.tau_star!r}, noise_squared={self.noise_squared}>"
        )

    def _counts(self, start: int, stop: int) -> Numbers:
        """How many points of the segment have each law."""
        return np.diff(self._boundaries.clip(start, stop)).astype(self._gaps.dtype)

    def _sums_to_means(self, start: int, stop: int) -> tuple[Number, Number]:
        """mean_to_mean and point_to_mean of the segment."""
        counts = self._counts(start, stop)
        to_each_law = self._to_means[stop] - self._to_means[start]
        return (counts @ self._gaps * counts).sum(), (to_each_law * counts).sum()

    def _number(self, value: Number) -> Number:
        return Fraction(value) if self.exact else float(value)


def decompose(model: Model, x: SeriesLike) -> Decomposition:
    """The sample ``x`` as Y = μ* + ε under ``model``, ready for the terms of Eq. (6.2).

    They are fractions if the model is exact and ``x`` has no float. In floating point, the terms of
    a segment are right to within rounding of its sum of distances.
    """
    return Decomposition(model, x)


def _prefix_sums(values: Numbers) -> Numbers:
    """Row t is the sum of the rows before t."""
    return np.concatenate([np.zeros_like(values[:1]), np.cumsum(values, axis=0)])
