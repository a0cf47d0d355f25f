"""Kernels that the user brings: a function, or a ready Gram matrix."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kcp_ref.engine.distances.gram import (
    FunctionDistances,
    KernelFunction,
    PrecomputedDistances,
    kernel_value,
)
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputTypeError
from kcp_ref.exact import fraction
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import Series, as_numbers, as_series
from kcp_ref.inputs.types import Fractions, Observation, SeriesLike
from kcp_ref.kernels.base import Kernel

__all__ = ["Custom", "Precomputed"]


@dataclass(frozen=True, repr=False)
class Custom(Kernel):
    """k(a, b) = ``function(a, b)``, on any objects. M² is the largest k(x, x) in the data.

    The function must be symmetric and positive semidefinite, as Section 2.2 asks. That is checked
    in full on a series of up to 300 points, and on 300 evenly spaced points of a longer one, where
    the result then says so. Beyond those, each value must be finite and each distance non-negative.
    """

    function: KernelFunction

    name = "custom"
    formula = "function(x, y)"
    domain = "any objects"
    characteristic = None
    _is_rational = True

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputTypeError(f"Custom takes a function k(a, b), not {self.function!r}")

    def __repr__(self) -> str:
        return f"Custom({getattr(self.function, '__name__', None) or repr(self.function)})"

    def _formula(self, a: Observation, b: Observation) -> Fraction:
        value = self.function(a, b)
        kernel_value(value, "the custom kernel's value")
        return fraction(value.item() if isinstance(value, np.ndarray) else value)

    def _distances(self, series: Series) -> KernelDistances:
        return FunctionDistances(series.objects, self.function)


@dataclass(frozen=True)
class Precomputed(Kernel):
    """k(i, j) = ``x[i][j]``: the series is its own Gram matrix. M² is its largest diagonal entry.

    The whole matrix is checked to be symmetric and positive semidefinite, as Section 2.2 asks, to
    within the rounding of its precision. That takes n³/3 operations and a copy.
    """

    name = "precomputed"
    formula = "x[i][j]"
    domain = "a symmetric, positive semidefinite n by n matrix"
    characteristic = None
    _is_rational = True

    def _formula(self, a: Observation, b: Observation) -> Fraction:
        raise InputTypeError("a precomputed kernel has no formula; read the entry of its matrix")

    def exact_gram(self, x: SeriesLike) -> Fractions:
        """The matrix itself, as fractions."""
        series = as_series(x)
        within_limit(len(series), "MAX_EXACT_POINTS", "exact observations", "use floating point")
        checked = PrecomputedDistances(series).gram
        given = as_numbers(series).reshape(checked.shape)
        symmetric = (given + given.T) / 2 if given.dtype == object else checked
        return np.array([[Fraction(value) for value in row] for row in symmetric], dtype=object)

    def _distances(self, series: Series) -> KernelDistances:
        return PrecomputedDistances(series)
