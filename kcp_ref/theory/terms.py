"""A_τ, L_τ, Q_τ and ψ_τ (Section 6.1), as the paper defines them.

Write Y_i = Φ(X_i) as its mean μ*_i plus the noise ε_i. Expanding the square in Eq. (2.6) gives
Lemma 6.1:

    n·R̂_n(τ) = ‖Y − Π_τ Y‖² = A_τ + 2 L_τ − Q_τ + ‖ε‖².

The last term is the same for every τ, so KCP compares segmentations by ψ_τ = A_τ + 2 L_τ − Q_τ and
by their penalties. A_τ is the price of missing a true change. Q_τ is the reward for fitting noise,
which the penalty has to outweigh. L_τ has mean zero.
"""

from dataclasses import dataclass
from fractions import Fraction

from kcp_ref.errors import InputError
from kcp_ref.inputs.series import as_numbers
from kcp_ref.inputs.types import Number, Numbers, SeriesLike
from kcp_ref.projection import project
from kcp_ref.segmentation import SegmentationLike, as_segmentation

__all__ = ["Terms", "terms_by_definition"]


@dataclass(frozen=True, repr=False)
class Terms:
    """The terms of Eq. (6.2) for one segmentation, or their parts on one segment.

    Attributes:
        A: ‖μ* − Π_τ μ*‖², the approximation error.
        L: ⟨μ* − Π_τ μ*, ε⟩, the linear term.
        Q: ‖Π_τ ε‖², the quadratic term.
        v: v_τ = Σ_λ (1/|λ|) Σ_{j ∈ λ} v_j of Section 6.3, which is the mean of Q under the model's
            laws. Where the noise is given by hand, there is no law: it is 0, and is not shown.
    """

    A: Number
    L: Number
    Q: Number
    v: Number

    @property
    def psi(self) -> Number:
        """ψ_τ = 2L − Q + A, Eq. (6.3). It is n times the risk, less ‖ε‖²."""
        return 2 * self.L - self.Q + self.A

    def __repr__(self) -> str:
        mean_of_q = f", v={self.v}" if self.v else ""
        return f"Terms(A={self.A}, L={self.L}, Q={self.Q}{mean_of_q}, psi={self.psi})"


def terms_by_definition(mu: SeriesLike, noise: SeriesLike, tau: SegmentationLike) -> Terms:
    """Eq. (6.2): A = ‖μ* − Π_τ μ*‖², L = ⟨μ* − Π_τ μ*, ε⟩ and Q = ‖Π_τ ε‖²; ψ is Eq. (6.3).

    ``mu`` and ``noise`` hold the coordinates of each μ*_i and ε_i: a number or a vector for each
    observation. The terms are fractions if both hold only integers and fractions. No law is given
    here, so ``v`` is 0. For a kernel whose features have no coordinates, use `decompose`.

    >>> terms_by_definition([0, 0, 6, 6], [1, -1, -1, 1], [0, 1, 4])
    Terms(A=24, L=4, Q=4/3, psi=92/3)
    """
    mu_star, epsilon = _as_sequences(mu, noise)
    tau = as_segmentation(tau, len(mu_star))
    bias = mu_star - project(mu_star, tau)
    fitted_noise = project(epsilon, tau)
    return Terms(
        A=_inner(bias, bias), L=_inner(bias, epsilon), Q=_inner(fitted_noise, fitted_noise), v=0
    )


def _inner(f: Numbers, g: Numbers) -> Number:
    """⟨f, g⟩ = Σ_i ⟨f_i, g_i⟩, the inner product of two sequences."""
    total = (f * g).sum()
    return total if isinstance(total, Fraction) else float(total)


def _as_sequences(mu: SeriesLike, noise: SeriesLike) -> tuple[Numbers, Numbers]:
    """Two arrays of one shape: both of fractions, or both of doubles."""
    means, errors = as_numbers(mu, exact_integers=True), as_numbers(noise, exact_integers=True)
    if means.shape != errors.shape:
        raise InputError(
            f"mu has shape {means.shape} but noise has shape {errors.shape}; give one ε_i for "
            "each μ_i, with as many coordinates"
        )
    if means.dtype != errors.dtype:
        return means.astype(float), errors.astype(float)
    return means, errors
