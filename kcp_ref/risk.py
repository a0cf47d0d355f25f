"""The empirical risk, the penalty and the criterion (Sections 2.2 and 2.4).

`risk_from_gram` and `risk_from_features` are the paper's two formulas, to be read beside it; given
fractions, they are exact. `empirical_risk` is the same quantity in the form to use on data.
"""

import math
from typing import Any

from kcp_ref._checks import positive_number
from kcp_ref._data import as_series
from kcp_ref.errors import InputError
from kcp_ref.kernels._base import Kernel, embed
from kcp_ref.kernels._sample import EPS, Sample
from kcp_ref.projection import _as_numbers, project
from kcp_ref.segmentation import Segmentation, _as_segmentation

__all__ = [
    "criterion",
    "empirical_risk",
    "linear_penalty",
    "risk_from_features",
    "risk_from_gram",
]


def risk_from_gram(gram: Any, tau: Segmentation) -> Any:
    """Eq. (2.1): (1/n) Σ_i k(X_i, X_i) − (1/n) Σ_λ (1/|λ|) Σ_{i, j ∈ λ} k(X_i, X_j).

    >>> float(risk_from_gram([[1, 3], [3, 9]], Segmentation([0, 2])))
    1.0
    """
    gram = _as_numbers(gram)
    tau = _as_segmentation(tau, len(gram))
    if gram.shape != (tau.n, tau.n):
        raise InputError(f"a Gram matrix is square, but this one has shape {gram.shape}")
    within = sum(gram[segment, segment].sum() / len(gram[segment]) for segment in tau.segments)
    return gram.trace() / tau.n - within / tau.n


def risk_from_features(y: Any, tau: Segmentation) -> Any:
    """Eq. (2.6): (1/n) ‖Y − Π_τ Y‖², where ``y`` holds the coordinates of each Y_i = Φ(X_i).

    >>> float(risk_from_features([1, 3], Segmentation([0, 2])))
    1.0
    """
    y = _as_numbers(y)
    return ((y - project(y, tau)) ** 2).sum() / len(y)


def empirical_risk(x: Any, kernel: Kernel, tau: Segmentation) -> float:
    """Eq. (2.1) for the series ``x``, as (1/n) Σ_λ (1/|λ|) Σ_{i < j ∈ λ} d(i, j).

    No term of this form is negative, so nothing cancels, and it needs no Gram matrix.

    >>> from kcp_ref.kernels import Linear
    >>> empirical_risk([1e9 + 1, 1e9 + 3], Linear(), Segmentation([0, 2]))
    1.0
    """
    _, sample = embed(as_series(x), kernel)
    return _total_cost(sample, _as_segmentation(tau, sample.n)) / sample.n


def linear_penalty(tau: Segmentation, penalty: float) -> float:
    """Eq. (2.3): C·M²·D_τ / n, where ``penalty`` is C·M².

    >>> linear_penalty(Segmentation([0, 3, 10]), 4.0)
    0.8
    """
    tau = _as_segmentation(tau)
    return positive_number("penalty", penalty, or_zero=True) / tau.n * tau.n_segments


def criterion(x: Any, kernel: Kernel, tau: Segmentation, penalty: float) -> float:
    """crit(τ) of Eq. (2.2): the empirical risk plus the linear penalty."""
    return empirical_risk(x, kernel, tau) + linear_penalty(tau, penalty)


def _total_cost(sample: Sample, tau: Segmentation) -> float:
    """n times the risk."""
    return math.fsum(
        sample.pair_sum(segment) / length
        for segment, length in zip(tau.segments, tau.lengths, strict=True)
        if length > 1
    )


def _rounding_error(sample: Sample, total: Any) -> Any:
    """A bound on the error of a computed n·crit(τ) of size ``total``: every tolerance's source.

    The total is a sum of non-negative terms d(i, j)/|λ| and penalties. Each d has the error that
    its kernel states. However the sum is arranged (along a row, then over rows, then over
    segments), a term passes through fewer than 2n + 8 operations, each of which rounds by ε/2.
    In a user's Gram matrix a term may be negative, by at most the sample's ``defect``.
    """
    relative = sample.relative_error + (sample.n + 4) * EPS
    return relative * (abs(total) + 2 * sample.n * sample.defect) + sample.n * sample.absolute_error
