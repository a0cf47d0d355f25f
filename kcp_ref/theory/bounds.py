"""The paper's bounds, one function each, under the printed numbers.

They are bare formulas: none checks its statement's hypothesis, as `theorem_3_1` and `theorem_3_2`
do for the theorems. A bound with a logarithm or a root is a float. The others are fractions when
each argument that is not a count is a fraction.

=====================  ================================================================
``d``, ``d_star``      D and D*, the number of segments of τ and of τ*
``lambda_min``         Λ min of Eq. (3.2): of τ*, unless the docstring names another τ
``delta_squared``      Δ², the square of the smallest jump, Eq. (3.1)
``delta_max``          Δ max, the largest jump
``m_squared``, ``v``   M² of Assumption 1, and V of Assumption 2
``y``, ``x``           levels of confidence: the larger, the likelier the bound holds
``delta_n``            δ_n of Eq. (3.6), the least length of a segment over n
``a``, ``m_n``         A_τ of Eq. (6.2), and M_n of Eq. (6.6)
=====================  ================================================================
"""

from fractions import Fraction
from math import log, sqrt
from typing import TypedDict

from kcp_ref.inputs.types import Number
from kcp_ref.segmentation import SegmentationLike, as_segmentation

__all__ = [
    "c_max",
    "c_min",
    "corollary_3_1",
    "lemma_6_2",
    "lemma_6_3",
    "lemma_6_4",
    "lemma_6_5",
    "lemma_6_6",
    "lemma_6_7",
    "lemma_6_8",
    "lemma_6_9",
    "lemma_6_10",
    "lemma_b_1",
    "lemma_b_1_lower",
    "proposition_3_1_lower",
    "proposition_3_1_upper",
    "remark_6_2",
    "union_level",
    "v1",
    "v2",
]


class Signal(TypedDict):
    """The three arguments that Cmax, v1 and Corollary 3.1 have in common."""

    d_star: int
    delta_squared: Number
    m_squared: Number


def union_level(*, n: Number, y: Number) -> float:
    """Section 6.4: λ = y + log n + 1.

    At this level, Lemma 6.9 holds for all τ at once with probability 1 − e^(−y).
    """
    return y + log(n) + 1


def c_min(*, n: Number, y: Number, d_star: Number) -> float:
    """Theorem 3.1, Eq. (3.3): Cmin = (74/3) (D* + 1) (y + log n + 1).

    Above it, with probability 1 − e^(−y), KCP takes no more than D* segments.

    >>> round(c_min(n=1000, y=1, d_star=2))
    659
    """
    return Fraction(74, 3) * (d_star + 1) * union_level(n=n, y=y)


def c_max(
    *, n: Number, d_star: Number, lambda_min: Number, delta_squared: Number, m_squared: Number
) -> Number:
    """Theorem 3.1, Eq. (3.3): Cmax = (Δ²/M²) · Λ min · n / (6 D*).

    Below it, on the same event as for Cmin, KCP takes no fewer than D* segments.
    """
    return delta_squared * lambda_min * n / (m_squared * 6 * d_star)


def v1(*, n: Number, y: Number, d_star: Number, delta_squared: Number, m_squared: Number) -> float:
    """Theorem 3.1: d∞⁽¹⁾(τ*, τ̂)/n ≤ v1(y) = 148 D* (M²/Δ²) (y + log n + 1) / n."""
    return 148 * d_star * m_squared / delta_squared * union_level(n=n, y=y) / n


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
    """Theorem 3.2, Eq. (3.7): d∞⁽¹⁾(τ*, τ̂(D*, δ_n))/n ≤ v2(y, δ_n), where

    v2 = 24 D*² (Δ max · √V / Δ²) y/√n  +  8 D* (V/Δ²) y²/(n·δ_n).
    """
    from_linear_term = 24 * d_star**2 * delta_max * sqrt(v) / delta_squared * y / sqrt(n)
    from_quadratic_term = 8 * d_star * v / delta_squared * y**2 / (n * delta_n)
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
    """Corollary 3.1: d_F(τ*, τ̂) ≤ (43 D* / √Λ min) (M/Δ) √((y + log n + 1)/n)."""
    noise_to_signal = sqrt(m_squared / delta_squared)
    return 43 * d_star / sqrt(lambda_min) * noise_to_signal * sqrt(union_level(n=n, y=y) / n)


def proposition_3_1_upper(tau: SegmentationLike, loss: Number) -> Number:
    """Proposition 3.1: d_F(τ, τ′)² ≤ (12 D_τ / Λ min of τ) · loss/n, where loss = d∞⁽¹⁾(τ, τ′)."""
    tau = as_segmentation(tau)
    return 12 * tau.n_segments / tau.lambda_min * loss / tau.n


def proposition_3_1_lower(tau: SegmentationLike, loss: Number) -> Number:
    """Proposition 3.1: d_F(τ, τ′)² ≥ 2/(3 Λ max of τ) · loss/n, where loss = d∞⁽¹⁾(τ, τ′)."""
    tau = as_segmentation(tau)
    return 2 / (3 * tau.lambda_max) * loss / tau.n


def lemma_6_2(*, lambda_min: Number, delta_squared: Number) -> Number:
    """Lemma 6.2, Eq. (6.4): A_τ/n ≥ ½ Λ min · Δ², when τ has fewer segments than τ*."""
    return Fraction(1, 2) * lambda_min * delta_squared


def lemma_6_3(*, n: Number, lambda_min: Number, loss: Number, delta_squared: Number) -> Number:
    """Lemma 6.3, Eq. (6.5): A_τ/n ≥ ½ min(Λ min, loss/n) · Δ², where loss = d∞⁽¹⁾(τ*, τ)."""
    return Fraction(1, 2) * min(n * lambda_min, loss) / n * delta_squared


def lemma_6_4(*, m_n: Number) -> Number:
    """Lemma 6.4: ‖ε_a + … + ε_b‖ ≤ 2 M_n for any a ≤ b, with the M_n of Eq. (6.6)."""
    return 2 * m_n


def lemma_6_5(tau: SegmentationLike, *, m_n_squared: Number) -> Number:
    """Lemma 6.5: Q_τ ≤ 4 D_τ M_n² / (n · Λ min of τ)."""
    tau = as_segmentation(tau)
    return 4 * tau.n_segments * m_n_squared / (tau.n * tau.lambda_min)


def lemma_6_6(*, d: int, d_star: int, delta_max: Number, m_n: Number) -> Number:
    """Lemma 6.6: |L_τ| ≤ 6 D* max(D*, D) · Δ max · M_n."""
    return 6 * d_star * max(d_star, d) * delta_max * m_n


def lemma_6_7(*, a: Number, theta: Number, x: Number, m_squared: Number) -> Number:
    """Lemma 6.7: with probability 1 − 2e^(−x), |L_τ| ≤ θ A_τ + (4/3 + 1/(2θ)) M² x for θ > 0."""
    return theta * a + (Fraction(4, 3) + Fraction(1, 2) / theta) * m_squared * x


def lemma_6_8(*, d: Number, x: Number, m_squared: Number) -> float:
    """Lemma 6.8: Q_τ − v_τ ≤ (x + 2√(2xD)) · 14M²/3, with probability 1 − e^(−x)."""
    return (x + 2 * sqrt(2 * x * d)) * Fraction(14, 3) * m_squared


def lemma_6_9(*, a: Number, d: Number, level: Number, m_squared: Number) -> Number:
    """Lemma 6.9: ψ_τ ≥ A_τ/3 − (74/3) λ D M², with probability 1 − 3e^(−λD).

    ``level`` is λ, which must exceed 1.
    """
    return Fraction(1, 3) * a - Fraction(74, 3) * level * d * m_squared


def remark_6_2(*, a: Number, d: Number, level: Number, m_squared: Number) -> Number:
    """Remark 6.2: ψ_τ ≤ (5/3) A_τ + (17/3) λ D M², where ``level`` is λ.

    It holds wherever the bound of Lemma 6.7 does, at θ = 1/3 and x = λD. The paper names another
    event: see docs/errata.md.
    """
    return Fraction(5, 3) * a + Fraction(17, 3) * level * d * m_squared


def lemma_6_10(*, total_variance: Number, x: Number) -> Number:
    """Lemma 6.10, Eq. (6.7): P(M_n ≥ x) ≤ (v_1 + … + v_n)/x²; that sum is ``total_variance``."""
    return total_variance / x**2


def lemma_b_1(left: int, right: int, *, jump_squared: Number) -> Number:
    """Lemma B.1, Eq. (B.3): A = left · right/(left + right) · jump², on a segment with one jump.

    ``left`` points of the segment come before the jump, and ``right`` after it.
    """
    return Fraction(left * right, left + right) * jump_squared


def lemma_b_1_lower(
    left: int, right: int, *, true_left: int, true_right: int, jump_squared: Number
) -> Number:
    """Lemma B.1, Eq. (B.4): that A ≥ min(left/true_left, right/true_right) · A′.

    A′ is the A of the two true segments taken whole, whose lengths are the last two counts.
    """
    share = min(Fraction(left, true_left), Fraction(right, true_right))
    return share * lemma_b_1(true_left, true_right, jump_squared=jump_squared)
