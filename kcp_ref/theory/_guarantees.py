"""What the theorems promise for one model."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from kcp_ref._checks import positive_number
from kcp_ref.errors import InputError
from kcp_ref.theory import bounds
from kcp_ref.theory._model import Model

_LARGEST_N = 2**62


@dataclass(frozen=True)
class Guarantees:
    """The promises, as numbers; ``print`` gives them in words. None stands for no promise.

    Sizes ``from_n`` are the first n at which the model, stretched in proportion, meets the
    theorem's hypothesis.
    """

    c_min: float | None
    c_max: float | None
    penalties: tuple[float, float] | None
    """The open interval of C·M², which is `detect`'s penalty, that Theorem 3.1 covers."""
    v1: float | None
    frobenius: float | None
    theorem_3_1_from_n: int | None
    v2: float | None
    theorem_3_2_from_n: int | None
    text: str

    def __str__(self) -> str:
        return self.text


def guarantees(
    model: Model, *, y: float = 1.0, y2: float = 2.0, delta_n: float | None = None
) -> Guarantees:
    """What Theorems 3.1 and 3.2 and Corollary 3.1 say about ``model``, or why they say nothing.

    Theorem 3.1 holds with probability 1 − e^(−y), and Theorem 3.2 with probability 1 − 1/y2².
    ``delta_n`` is the latter's δ_n, the least segment length over n; by default half of Λ min.

    >>> from kcp_ref import kernels, theory
    >>> laws = [theory.Normal(0, 1), theory.Normal(3, 1)]
    >>> model = Model.asymptotic(kernels.Gaussian(1.0), laws, [0.5], n=1000)
    >>> guarantees(model).theorem_3_1_from_n
    23922
    """
    y, y2 = positive_number("y", y), positive_number("y2", y2)
    if y2 <= 1:
        raise InputError(f"y2 must exceed 1, or the probability 1 - 1/y2^2 is empty; got {y2}")
    shortest = float(model.tau_star.lambda_min)
    delta_n = shortest / 2 if delta_n is None else positive_number("delta_n", delta_n)
    c_min, c_max, penalties, v1, frobenius, from_n, first = _theorem_3_1(model, y)
    v2, from_n_2, second = _theorem_3_2(model, y2, delta_n)
    text = f"Theorem 3.1 {first}\nTheorem 3.2 {second}"
    return Guarantees(c_min, c_max, penalties, v1, frobenius, from_n, v2, from_n_2, text)


def _theorem_3_1(model: Model, y: float) -> tuple[Any, ...]:
    n, d_star, m_squared = model.n, model.tau_star.n_segments, float(model.m_squared)
    if not 0 < m_squared < math.inf or n < 2:
        reason = "it needs n >= 2" if n < 2 else "Assumption 1 needs a positive, finite M^2"
        return *[None] * 6, f"promises nothing: {reason}."
    c_min = bounds.c_min(n=n, y=y, d_star=d_star)
    chance = f"with probability {1 - math.exp(-y):.3g} or more"
    if d_star == 1:
        text = f"promises, {chance}, one segment for any penalty above {c_min * m_squared:.6g}."
        return c_min, math.inf, (c_min * m_squared, math.inf), None, None, 2, text
    signal = {"d_star": d_star, "delta_squared": float(model.delta_min_squared)}
    signal["m_squared"] = m_squared

    def opens(size: int, shortest: Fraction) -> bool:
        ceiling = bounds.c_max(n=size, lambda_min=shortest, **signal)
        return bool(bounds.c_min(n=size, y=y, d_star=d_star) < ceiling)

    shortest, from_n = model.tau_star.lambda_min, _first_n(model, opens)
    c_max = bounds.c_max(n=n, lambda_min=shortest, **signal)
    if not c_min < c_max:
        text = f"promises nothing: Cmin = {c_min:.4g} is not below Cmax = {c_max:.4g}. "
        return c_min, c_max, None, None, None, from_n, text + _from(from_n)
    v1 = bounds.v1(n=n, y=y, **signal)
    frobenius = bounds.corollary_3_1(n=n, y=y, lambda_min=shortest, **signal)
    low, high = c_min * m_squared, c_max * m_squared
    text = (
        f"promises, {chance}, for every penalty between {low:.6g} and {high:.6g}: {d_star} "
        f"segments, each true change within {math.floor(n * v1)} points of a found one, and a "
        f"Frobenius loss of at most {frobenius:.3g} (it can never exceed "
        f"{math.sqrt(2 * d_star - 2):.3g})."
    )
    return c_min, c_max, (low, high), v1, frobenius, from_n, text


def _theorem_3_2(model: Model, y: float, delta_n: float) -> tuple[float | None, int | None, str]:
    d_star, shortest = model.tau_star.n_segments, float(model.tau_star.lambda_min)
    if d_star == 1:
        return None, None, "promises nothing: there is no change to locate."
    if delta_n > shortest:
        return (
            None,
            None,
            f"promises nothing: delta_n exceeds the shortest segment, {shortest:.4g}.",
        )

    def v2(size: int) -> float:
        jumps = {"delta_squared": float(model.delta_min_squared), "delta_max": model.delta_max}
        v = float(model.max_variance)
        return float(bounds.v2(n=size, y=y, delta_n=delta_n, d_star=d_star, v=v, **jumps))

    from_n = _first_n(model, lambda size, least: max(v2(size), delta_n) <= float(least))
    if (bound := v2(model.n)) > shortest:
        text = f"promises nothing: v2 = {bound:.4g} exceeds the shortest segment, {shortest:.4g}. "
        return None, from_n, text + _from(from_n)
    text = (
        f"promises, with probability {1 - y**-2:.3g} or more, for n_segments={d_star} and "
        f"min_size={math.ceil(round(model.n * delta_n, 9))}: each true change within "
        f"{math.floor(model.n * bound)} points of a found one."
    )
    return bound, from_n, text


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
        # Beyond 10^15, doubles cannot tell n from n + 1.
        n += 1 + n // 10**15
    return None


def _from(n: int | None) -> str:
    return "No practical n would do." if n is None else f"It would from n = {n:,}."
