"""Both theorems at once, and in words."""

import math
from dataclasses import dataclass

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import positive_number
from kcp_ref.inputs.types import Number
from kcp_ref.theory.model import Model
from kcp_ref.theory.theorems import Theorem31, Theorem32, theorem_3_1, theorem_3_2

__all__ = ["Guarantees", "guarantees"]


@dataclass(frozen=True)
class Guarantees:
    """The fields of `Theorem31` and `Theorem32`; ``print`` gives them in words.

    None stands for no promise.
    """

    c_min: float | None
    c_max: float | None
    penalties: tuple[float, float] | None
    v1: float | None
    frobenius: float | None
    theorem_3_1_from_n: int | None
    v2: float | None
    theorem_3_2_from_n: int | None
    text: str

    def __str__(self) -> str:
        return self.text


def guarantees(
    model: Model,
    *,
    y: Number = 1.0,
    y2: Number = 2.0,
    delta_n: Number | None = None,
    sharp: bool = False,
) -> Guarantees:
    """What `theorem_3_1` says of ``model`` at ``y``, and `theorem_3_2` at ``y2`` and ``delta_n``.

    With ``sharp=True``, the constants are this project's own, and not the paper's.

    >>> from kcp_ref import kernels, theory
    >>> laws = [theory.Normal(0, 1), theory.Normal(3, 1)]
    >>> model = Model.asymptotic(kernels.Gaussian(1.0), laws, [0.5], n=1000)
    >>> guarantees(model).theorem_3_1_from_n
    23922
    >>> guarantees(model, sharp=True).theorem_3_1_from_n
    1496
    """
    if positive_number("y2", y2) <= 1:
        raise InputError(f"y2 must exceed 1, or the probability 1 - 1/y2^2 is empty; got {y2}")
    first = theorem_3_1(model, y=y, sharp=sharp)
    second = theorem_3_2(model, y=y2, delta_n=delta_n, sharp=sharp)
    constants = ", with kcp-ref's sharp constants," if sharp else ""
    return Guarantees(
        c_min=first.c_min,
        c_max=first.c_max,
        penalties=first.penalties,
        v1=first.v1,
        frobenius=first.frobenius,
        theorem_3_1_from_n=first.from_n,
        v2=second.v2,
        theorem_3_2_from_n=second.from_n,
        text=f"Theorem 3.1{constants} {_first_in_words(model, first)}\n"
        f"Theorem 3.2{constants} {_second_in_words(model, second)}",
    )


def _first_in_words(model: Model, promise: Theorem31) -> str:
    if promise.penalties is None:
        later = "" if promise.c_min is None else _from(promise.from_n)
        return f"promises nothing: {promise.why_not}.{later}"
    chance = f"with probability {promise.probability:.3g} or more"
    low, high = promise.penalties
    if promise.v1 is None:
        return f"promises, {chance}, one segment for any penalty above {low:.6g}."
    d_star = model.tau_star.n_segments
    return (
        f"promises, {chance}, for every penalty between {low:.6g} and {high:.6g}: {d_star} "
        f"segments, each true change within {math.floor(model.n * promise.v1)} points of a found "
        f"one, and a Frobenius loss of at most {promise.frobenius:.3g} (it can never exceed "
        f"{math.sqrt(2 * d_star - 2):.3g})."
    )


def _second_in_words(model: Model, promise: Theorem32) -> str:
    truth = model.tau_star
    if promise.v2 is None:
        could_grow = truth.n_segments > 1 and promise.delta_n <= float(truth.lambda_min)
        later = _from(promise.from_n) if could_grow else ""
        return f"promises nothing: {promise.why_not}.{later}"
    return (
        f"promises, with probability {promise.probability:.3g} or more, for "
        f"n_segments={truth.n_segments} and "
        f"min_size={math.ceil(round(model.n * promise.delta_n, 9))}: each true change within "
        f"{math.floor(model.n * promise.v2)} points of a found one."
    )


def _from(n: int | None) -> str:
    return " No practical n would do." if n is None else f" It would from n = {n:,}."
