"""The empirical risk, the penalty and the criterion (Sections 2.2 and 2.4).

`risk_from_gram` and `risk_from_features` are the paper's two formulas, to be read beside it; given
fractions, they are exact. `empirical_risk` is the same quantity in the form to use on data.
"""

from kcp_ref.engine.costs import total_cost
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.inputs.series import as_numbers
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.names import KernelLike, as_kernel
from kcp_ref.projection import project
from kcp_ref.segmentation import SegmentationLike, as_segmentation

__all__ = ["criterion", "empirical_risk", "linear_penalty", "risk_from_features", "risk_from_gram"]


def risk_from_gram(gram: SeriesLike, tau: SegmentationLike) -> Number:
    """Eq. (2.1): (1/n) Σ_i k(X_i, X_i) − (1/n) Σ_λ (1/|λ|) Σ_{i, j ∈ λ} k(X_i, X_j).

    ``gram`` is the matrix of the k(X_i, X_j), and λ runs over the segments of τ.

    >>> float(risk_from_gram([[1, 3], [3, 9]], [0, 2]))
    1.0
    """
    k = as_numbers(gram)
    tau = as_segmentation(tau, len(k))
    if k.shape != (tau.n, tau.n):
        raise InputError(f"a Gram matrix is square, but this one has shape {k.shape}")
    within_segments = 0
    for segment, length in zip(tau.segments, tau.lengths, strict=True):
        within_segments += k[segment, segment].sum() / length
    risk: Number = k.trace() / tau.n - within_segments / tau.n
    return risk


def risk_from_features(y: SeriesLike, tau: SegmentationLike) -> Number:
    """Eq. (2.6): (1/n) ‖Y − Π_τ Y‖², where ``y`` holds the coordinates of each Y_i = Φ(X_i).

    >>> float(risk_from_features([1, 3], [0, 2]))
    1.0
    """
    features = as_numbers(y)
    residuals = features - project(features, tau)
    risk: Number = (residuals**2).sum() / len(features)
    return risk


def empirical_risk(x: SeriesLike, kernel: KernelLike, tau: SegmentationLike) -> float:
    """Eq. (2.1) for the series ``x``, as (1/n) Σ_λ (1/|λ|) Σ_{i < j ∈ λ} d(i, j).

    Here d(i, j) = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j). Putting that into the sum gives
    Eq. (2.1) back, since each i of λ is in |λ| − 1 pairs. No term of this form is negative, so
    nothing cancels in floating point, and it needs no Gram matrix.

    >>> empirical_risk([1e9 + 1, 1e9 + 3], "linear", [0, 2])
    1.0
    """
    _, distances = embed(x, as_kernel(kernel))
    return total_cost(distances, as_segmentation(tau, distances.n)) / distances.n


def linear_penalty(tau: SegmentationLike, penalty: Number) -> float:
    """pen(τ) of Eq. (2.3): C·M²·D_τ / n, where ``penalty`` is C·M².

    >>> linear_penalty([0, 3, 10], 4.0)
    0.8
    """
    tau = as_segmentation(tau)
    return positive_number("penalty", penalty, or_zero=True) / tau.n * tau.n_segments


def criterion(x: SeriesLike, kernel: KernelLike, tau: SegmentationLike, penalty: Number) -> float:
    """crit(τ) of Eq. (2.2): the empirical risk plus the linear penalty."""
    tau = as_segmentation(tau)
    return empirical_risk(x, kernel, tau) + linear_penalty(tau, penalty)
