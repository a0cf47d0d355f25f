"""Theorems 3.1 and 3.2: for one model, whether the hypotheses hold, and what is then promised.

Both speak of the true segmentation τ*. It has D* segments, and the shortest has n·Λ min points.
Its smallest jump ‖μ*_{i+1} − μ*_i‖ is Δ (the model's ``delta_min``), and its largest is Δ max. The
formulas themselves are in `bounds`, and `guarantees` gives both promises in words. With
``sharp=True``, the constants are this project's own, from the module `sharp`.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.inputs.types import Number
from kcp_ref.theory import bounds
from kcp_ref.theory import sharp as sharp_bounds
from kcp_ref.theory.model import Model, as_model

__all__ = ["Theorem31", "Theorem32", "theorem_3_1", "theorem_3_2"]

_LARGEST_N = 2**62
_WHOLE_IN_DOUBLES = 10**15
"""Beyond this, doubles cannot tell n from n + 1."""


@dataclass(frozen=True, kw_only=True)
class Theorem31:
    """What Theorem 3.1 says of a model. A field is None where it says nothing.

    Attributes:
        probability: 1 − e^(−y), with which the promise holds.
        c_min: The lower end of the window for C, Eq. (3.3).
        c_max: Its upper end.
        penalties: The same window for C·M², which is `detect`'s penalty, if it is open.
        v1: The bound on d∞⁽¹⁾(τ*, τ̂)/n.
        frobenius: Corollary 3.1's bound on d_F(τ*, τ̂).
        from_n: The first n at which the window opens, if the model is stretched in proportion.
        why_not: The hypothesis that fails, if one does.
    """

    probability: float
    c_min: float | None = None
    c_max: float | None = None
    penalties: tuple[float, float] | None = None
    v1: float | None = None
    frobenius: float | None = None
    from_n: int | None = None
    why_not: str | None = None


def theorem_3_1(model: Model, *, y: Number = 1.0, sharp: bool = False) -> Theorem31:
    """Theorem 3.1: with a penalty that is neither too small nor too large, KCP finds the changes.

    Suppose that k(X_i, X_i) ≤ M² (Assumption 1). With probability at least 1 − e^(−y), for every
    C with Cmin < C < Cmax (Eq. (3.3)), the τ̂ of Eq. (2.2) has exactly D* segments, and
    d∞⁽¹⁾(τ*, τ̂)/n ≤ v1: each true change has a found one within n·v1 points. Here::

        Cmin = (74/3) (D* + 1) (y + log n + 1)
        Cmax = (Δ²/M²) · Λ min · n / (6 D*)
        v1   = 148 D* (M²/Δ²) (y + log n + 1) / n.

    >>> from kcp_ref.theory import Finite
    >>> coins = [Finite([-1, 1], [0.9, 0.1]), Finite([-1, 1], [0.1, 0.9])]
    >>> promise = theorem_3_1(Model.asymptotic("linear", coins, [0.5], n=10_000))
    >>> round(promise.c_min), round(promise.c_max), round(promise.v1, 2)
    (830, 1067, 0.13)
    """
    model, y = as_model(model), positive_number("y", y)
    probability = 1 - math.exp(-y)
    n, d_star, lambda_min = model.n, model.tau_star.n_segments, model.tau_star.lambda_min
    delta_squared, m_squared = float(model.delta_min_squared), float(model.m_squared)
    if n < 2:
        return Theorem31(probability=probability, why_not="it needs n >= 2")
    if not 0 < m_squared < math.inf:
        why_not = "Assumption 1 needs a positive, finite M^2"
        return Theorem31(probability=probability, why_not=why_not)

    formulas = sharp_bounds if sharp else bounds
    signal = bounds.Signal(d_star=d_star, delta_squared=delta_squared, m_squared=m_squared)

    def window(size: int, shortest: Fraction) -> tuple[float, float]:
        c_min = formulas.c_min(n=size, y=y, d_star=d_star)
        return c_min, float(formulas.c_max(n=size, lambda_min=shortest, **signal))

    def is_open(size: int, shortest: Fraction) -> bool:
        c_min, c_max = window(size, shortest)
        return c_min < c_max

    c_min, c_max = window(n, lambda_min)
    penalties = v1 = frobenius = None
    if c_min < c_max:
        penalties = (c_min * m_squared, c_max * m_squared)
    # With no change, Δ and Cmax are infinite, and there is nothing to locate.
    if c_min < c_max and d_star > 1:
        v1 = formulas.v1(n=n, y=y, **signal)
        frobenius = formulas.corollary_3_1(n=n, y=y, lambda_min=lambda_min, **signal)
    return Theorem31(
        probability=probability,
        c_min=c_min,
        c_max=c_max,
        penalties=penalties,
        v1=v1,
        frobenius=frobenius,
        from_n=_first_n(model, is_open),
        why_not=None if penalties else f"Cmin = {c_min:.4g} is not below Cmax = {c_max:.4g}",
    )


@dataclass(frozen=True, kw_only=True)
class Theorem32:
    """What Theorem 3.2 says of a model. A field is None where it says nothing.

    Attributes:
        probability: 1 − 1/y², with which the promise holds.
        delta_n: δ_n of Eq. (3.6), the least length of a segment over n.
        v2: The bound on d∞⁽¹⁾(τ*, τ̂(D*, δ_n))/n, Eq. (3.7).
        from_n: The first n at which v2 ≤ Λ min, if the model is stretched in proportion.
        why_not: The hypothesis that fails, if one does.
    """

    probability: float
    delta_n: float
    v2: float | None = None
    from_n: int | None = None
    why_not: str | None = None


def theorem_3_2(
    model: Model, *, y: Number = 2.0, delta_n: Number | None = None, sharp: bool = False
) -> Theorem32:
    """Theorem 3.2: told how many changes there are, KCP locates them under any finite variance.

    Suppose that E‖ε_i‖² ≤ V (Assumption 2), and let τ̂ be the best segmentation into D* segments of
    at least n·δ_n points each (Eq. (3.6)). With probability at least 1 − 1/y², if δ_n ≤ Λ min and
    v2 ≤ Λ min, then d∞⁽¹⁾(τ*, τ̂)/n ≤ v2 (Eq. (3.7)). Here::

        v2 = 24 D*² (Δ max · √V / Δ²) y/√n  +  8 D* (V/Δ²) y²/(n·δ_n).

    By default, δ_n is half of Λ min.

    >>> from kcp_ref.theory import Normal
    >>> model = Model.asymptotic("linear", [Normal(0, 1), Normal(9, 1)], [0.5], n=10_000)
    >>> round(theorem_3_2(model).v2, 2)
    0.21
    """
    model, y = as_model(model), positive_number("y", y)
    if y <= 1:
        raise InputError(f"y must exceed 1, or the probability 1 - 1/y^2 is empty; got {y}")
    probability = 1 - y**-2
    d_star, lambda_min = model.tau_star.n_segments, float(model.tau_star.lambda_min)
    delta_n = lambda_min / 2 if delta_n is None else positive_number("delta_n", delta_n)
    if d_star == 1:
        why_not = "there is no change to locate"
        return Theorem32(probability=probability, delta_n=delta_n, why_not=why_not)
    if delta_n > lambda_min:
        why_not = f"delta_n exceeds the shortest segment, {lambda_min:.4g}"
        return Theorem32(probability=probability, delta_n=delta_n, why_not=why_not)

    v2_formula = sharp_bounds.v2 if sharp else bounds.v2

    def v2_at(size: int) -> float:
        return v2_formula(
            n=size,
            y=y,
            delta_n=delta_n,
            d_star=d_star,
            delta_squared=float(model.delta_min_squared),
            delta_max=model.delta_max,
            v=float(model.max_variance),
        )

    def applies(size: int, shortest: Fraction) -> bool:
        return delta_n <= float(shortest) and v2_at(size) <= float(shortest)

    v2, from_n = v2_at(model.n), _first_n(model, applies)
    if v2 > lambda_min:
        why_not = f"v2 = {v2:.4g} exceeds the shortest segment, {lambda_min:.4g}"
        return Theorem32(probability=probability, delta_n=delta_n, from_n=from_n, why_not=why_not)
    return Theorem32(probability=probability, delta_n=delta_n, v2=v2, from_n=from_n)


def _first_n(model: Model, holds: Callable[[int, Fraction], bool]) -> int | None:
    """The first n at which ``holds(n, Λ min)``, with the change points at ⌊n·b⌋."""
    tau = model.tau_star
    # Rounding down adds less than one point to a segment, so no n before this one will do.
    n = bisect_left(
        range(_LARGEST_N), True, lo=2, key=lambda m: holds(m, tau.lambda_min + Fraction(1, m))
    )
    while n < _LARGEST_N:
        cuts = [n * boundary // tau.n for boundary in tau.boundaries]
        if holds(n, Fraction(min(t - s for s, t in pairwise(cuts)), n)):
            return n
        n += 1 + n // _WHOLE_IN_DOUBLES
    return None
