"""Sharper forms of the paper's bounds. They are this project's results, and not the paper's.

Each function has the hypotheses and the symbols of its namesake in `bounds`, which keeps the
printed constants. docs/sharp.md has the proofs, and the instances that show how near they come.

>>> from kcp_ref.theory import bounds
>>> round(bounds.c_min(n=1000, y=1, d_star=2)), round(c_min(n=1000, y=1, d_star=2))
(659, 80)
"""

from fractions import Fraction
from math import sqrt

from kcp_ref.inputs.types import Number
from kcp_ref.segmentation import SegmentationLike, as_segmentation
from kcp_ref.theory.bounds import union_level

__all__ = [
    "c_max",
    "c_min",
    "corollary_3_1",
    "lemma_6_5",
    "lemma_6_6",
    "lemma_6_7",
    "lemma_6_8",
    "lemma_6_9",
    "proposition_3_1_lower",
    "proposition_3_1_upper",
    "psi_lower",
    "quadratic_term",
    "remark_6_2",
    "v1",
    "v2",
]


def c_min(*, n: Number, y: Number, d_star: Number) -> float:
    """Theorem 3.1 with Cmin = 3 (D* + 1) (y + log n + 1), for 74/3."""
    return 3 * (d_star + 1) * union_level(n=n, y=y)


def c_max(
    *, n: Number, d_star: Number, lambda_min: Number, delta_squared: Number, m_squared: Number
) -> Number:
    """Theorem 3.1 with Cmax = (Δ²/M²) · Λ min · n · (D* + 1) / (6 D*²), for 1/(6 D*)."""
    return delta_squared * lambda_min * n * (d_star + 1) / (m_squared * 6 * d_star**2)


def v1(*, n: Number, y: Number, d_star: Number, delta_squared: Number, m_squared: Number) -> float:
    """Theorem 3.1 with v1 = 18 D* (M²/Δ²) (y + log n + 1) / n, for 148."""
    return 18 * d_star * m_squared / delta_squared * union_level(n=n, y=y) / n


def v2(
    *,
    n: Number,
    y: Number,
    delta_n: Number,
    d_star: Number,
    delta_squared: Number,
    delta_max: Number,
    v: Number,
) -> float:
    """Theorem 3.2 with 8(D* − 1) for 24 D*², and 8D* − 6 for 8D*:

    v2 = 8 (D* − 1) (Δ max · √V / Δ²) y/√n  +  (8D* − 6) (V/Δ²) y²/(n·δ_n).
    """
    from_linear_term = 8 * (d_star - 1) * delta_max * sqrt(v) / delta_squared * y / sqrt(n)
    from_quadratic_term = (8 * d_star - 6) * v / delta_squared * y**2 / (n * delta_n)
    return from_linear_term + from_quadratic_term


def corollary_3_1(
    *,
    n: Number,
    y: Number,
    d_star: Number,
    lambda_min: Number,
    delta_squared: Number,
    m_squared: Number,
) -> float:
    """Corollary 3.1 with √(72 D* (D* − 1)), which is under 8.5 D*, for 43 D*."""
    count = 72 * d_star * (d_star - 1)
    return sqrt(count / lambda_min * m_squared / delta_squared * union_level(n=n, y=y) / n)


def proposition_3_1_upper(tau: SegmentationLike, loss: Number) -> Number:
    """d_F(τ, τ′)² ≤ (4 (D_τ − 1) / Λ min of τ) · loss/n, for 12 D_τ."""
    tau = as_segmentation(tau)
    return 4 * (tau.n_segments - 1) / tau.lambda_min * loss / tau.n


def proposition_3_1_lower(tau: SegmentationLike, loss: Number) -> Number:
    """d_F(τ, τ′)² ≥ (3 / Λ max of τ) · loss/n, for 2/3."""
    tau = as_segmentation(tau)
    return 3 / tau.lambda_max * loss / tau.n


def lemma_6_5(tau: SegmentationLike, *, m_n_squared: Number) -> Number:
    """Q_τ ≤ (4 D_τ − 3) M_n² / (n · Λ min of τ), for 4 D_τ."""
    tau = as_segmentation(tau)
    return (4 * tau.n_segments - 3) * m_n_squared / (tau.n * tau.lambda_min)


def lemma_6_6(*, d_star: int, delta_max: Number, m_n: Number) -> Number:
    """|L_τ| ≤ 2 (D* − 1) · Δ max · M_n, for 6 D* max(D*, D). The D of τ plays no part."""
    return 2 * (d_star - 1) * delta_max * m_n


def lemma_6_7(*, a: Number, theta: Number, x: Number, m_squared: Number) -> Number:
    """With probability 1 − 2e^(−x), |L_τ| ≤ θ A_τ + M² x/(2θ) for θ > 0: the 4/3 is not needed."""
    return theta * a + m_squared * x / (2 * theta)


def lemma_6_8(*, d: Number, x: Number, m_squared: Number) -> float:
    """Q_τ − v_τ ≤ (x + 2√(xD)) · 8M²/3, with probability 1 − e^(−x)."""
    return (x + 2 * sqrt(x * d)) * Fraction(8, 3) * m_squared


def quadratic_term(*, d: Number, x: Number, m_squared: Number) -> float:
    """Q_τ ≤ (D + 2√(xD) + 2x) M², with probability 1 − e^(−x), as if Q_τ/M² had a χ² law.

    This bounds Q_τ itself, where Lemma 6.8 bounds its excess over its mean.
    """
    return (d + 2 * sqrt(x * d) + 2 * x) * m_squared


def psi_lower(*, a: Number, d: Number, x: Number, m_squared: Number) -> Number:
    """ψ_τ ≥ A_τ/3 − 3 (D + x) M², with probability 1 − e^(−x). It has no namesake in the paper.

    At x = (y + log n) D, this holds for all τ at once with probability 1 − e^(−y).
    """
    return Fraction(1, 3) * a - 3 * (d + x) * m_squared


def lemma_6_9(*, a: Number, d: Number, level: Number, m_squared: Number) -> Number:
    """ψ_τ ≥ A_τ/3 − 3 (λ + 1) D M², for 74λ/3, with probability 1 − 3e^(−λD). ``level`` is λ."""
    return psi_lower(a=a, d=d, x=level * d, m_squared=m_squared)


def remark_6_2(*, a: Number, d: Number, level: Number, m_squared: Number) -> Number:
    """ψ_τ ≤ (5/3) A_τ + 3 λ D M², for 17/3, wherever `lemma_6_7` holds at θ = 1/3 and x = λD."""
    return Fraction(5, 3) * a + 3 * level * d * m_squared
