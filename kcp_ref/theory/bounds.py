"""The paper's bounds, one function each, under the printed numbers.

They are bare formulas: each keeps fractions exact as far as its logarithms and roots allow, and
none checks its statement's hypothesis. `kcp_ref.theory.guarantees` does that for the theorems.

=====================  ================================================================
``d``, ``d_star``      the number of segments of τ, and of τ*
``lambda_min``         Λ min of Eq. (3.2): of τ*, unless the docstring names another τ
``delta_squared``      the square of the smallest jump, Eq. (3.1)
``delta_max``          the largest jump
``m_squared``, ``v``   M² of Assumption 1, and V of Assumption 2
``a``, ``m_n``         A_τ of Eq. (6.2), and M_n of Eq. (6.6)
=====================  ================================================================
"""

from fractions import Fraction
from math import log, sqrt
from typing import Any, TypeAlias

from kcp_ref.segmentation import Segmentation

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

_Real: TypeAlias = Any


def union_level(*, n: _Real, y: _Real) -> _Real:
    """λ = y + log n + 1, at which Lemma 6.9 holds for all τ at once with probability 1 − e^(−y)."""
    return y + log(n) + 1


def c_min(*, n: _Real, y: _Real, d_star: _Real) -> _Real:
    """Cmin of Theorem 3.1: above it, KCP takes no more than D* segments.

    >>> round(c_min(n=1000, y=1, d_star=2))
    659
    """
    return Fraction(74, 3) * (d_star + 1) * union_level(n=n, y=y)


def c_max(
    *, n: _Real, d_star: _Real, lambda_min: _Real, delta_squared: _Real, m_squared: _Real
) -> _Real:
    """Cmax of Theorem 3.1: below it, KCP takes no fewer than D* segments."""
    return delta_squared * lambda_min * n / (m_squared * 6 * d_star)


def v1(*, n: _Real, y: _Real, d_star: _Real, delta_squared: _Real, m_squared: _Real) -> _Real:
    """v1(y) of Theorem 3.1, which bounds d∞⁽¹⁾(τ*, τ̂)/n."""
    return 148 * d_star * m_squared / delta_squared * union_level(n=n, y=y) / n


def v2(
    *,
    n: _Real,
    y: _Real,
    delta_n: _Real,
    d_star: _Real,
    delta_squared: _Real,
    delta_max: _Real,
    v: _Real,
) -> _Real:
    """v2(y, δ_n) of Theorem 3.2, which bounds d∞⁽¹⁾(τ*, τ̂(D*, δ_n))/n."""
    from_linear_term = 24 * d_star**2 * delta_max * sqrt(v) / delta_squared * y / sqrt(n)
    from_quadratic_term = 8 * d_star * v / delta_squared * y**2 / (n * delta_n)
    return from_linear_term + from_quadratic_term


def corollary_3_1(
    *, n: _Real, y: _Real, d_star: _Real, lambda_min: _Real, delta_squared: _Real, m_squared: _Real
) -> _Real:
    """The upper bound on d_F(τ*, τ̂)."""
    noise_to_signal = sqrt(m_squared / delta_squared)
    return 43 * d_star / sqrt(lambda_min) * noise_to_signal * sqrt(union_level(n=n, y=y) / n)


def proposition_3_1_upper(tau: Segmentation, loss: _Real) -> _Real:
    """The upper bound on d_F(τ, τ′)², where ``loss`` is d∞⁽¹⁾(τ, τ′)."""
    return 12 * tau.n_segments / tau.lambda_min * loss / tau.n


def proposition_3_1_lower(tau: Segmentation, loss: _Real) -> _Real:
    """The lower bound on d_F(τ, τ′)², where ``loss`` is d∞⁽¹⁾(τ, τ′)."""
    return 2 / (3 * tau.lambda_max) * loss / tau.n


def lemma_6_2(*, lambda_min: _Real, delta_squared: _Real) -> _Real:
    """The lower bound on A_τ/n when τ has fewer segments than τ*."""
    return Fraction(1, 2) * lambda_min * delta_squared


def lemma_6_3(*, n: _Real, lambda_min: _Real, loss: _Real, delta_squared: _Real) -> _Real:
    """The lower bound on A_τ/n for any τ, where ``loss`` is d∞⁽¹⁾(τ*, τ)."""
    return Fraction(1, 2) * min(n * lambda_min, loss) / n * delta_squared


def lemma_6_4(*, m_n: _Real) -> _Real:
    """The upper bound on ‖ε_a + … + ε_b‖, for any a ≤ b."""
    return 2 * m_n


def lemma_6_5(tau: Segmentation, *, m_n_squared: _Real) -> _Real:
    """The upper bound on Q_τ."""
    return 4 * tau.n_segments * m_n_squared / (tau.n * tau.lambda_min)


def lemma_6_6(*, d: int, d_star: int, delta_max: _Real, m_n: _Real) -> _Real:
    """The upper bound on |L_τ|."""
    return 6 * d_star * max(d_star, d) * delta_max * m_n


def lemma_6_7(*, a: _Real, theta: _Real, x: _Real, m_squared: _Real) -> _Real:
    """The upper bound on |L_τ|, for every θ > 0, with probability 1 − 2e^(−x)."""
    return theta * a + (Fraction(4, 3) + Fraction(1, 2) / theta) * m_squared * x


def lemma_6_8(*, d: _Real, x: _Real, m_squared: _Real) -> _Real:
    """The upper bound on Q_τ − v_τ, with probability 1 − e^(−x)."""
    return (x + 2 * sqrt(2 * x * d)) * Fraction(14, 3) * m_squared


def lemma_6_9(*, a: _Real, d: _Real, level: _Real, m_squared: _Real) -> _Real:
    """The lower bound on ψ_τ, with probability 1 − 3e^(−λD), where ``level`` is λ > 1."""
    return Fraction(1, 3) * a - Fraction(74, 3) * level * d * m_squared


def remark_6_2(*, a: _Real, d: _Real, level: _Real, m_squared: _Real) -> _Real:
    """The upper bound on ψ_τ, where Lemma 6.7's bound holds at θ = 1/3 and x = λD."""
    return Fraction(5, 3) * a + Fraction(17, 3) * level * d * m_squared


def lemma_6_10(*, total_variance: _Real, x: _Real) -> _Real:
    """The upper bound on P(M_n ≥ x), where ``total_variance`` is v_1 + … + v_n."""
    return total_variance / x**2


def lemma_b_1(left: int, right: int, *, jump_squared: _Real) -> _Real:
    """Eq. (B.3): A on a segment with ``left`` points before its one jump and ``right`` after."""
    return Fraction(left * right, left + right) * jump_squared


def lemma_b_1_lower(
    left: int, right: int, *, true_left: int, true_right: int, jump_squared: _Real
) -> _Real:
    """Eq. (B.4): a lower bound on that, from the lengths of the two true segments."""
    share = min(Fraction(left, true_left), Fraction(right, true_right))
    return share * lemma_b_1(true_left, true_right, jump_squared=jump_squared)
