"""Kernels built on the distance ‖x − y‖: Gaussian, Laplace and energy."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Self

import numpy as np

from kcp_ref._checks import positive_number
from kcp_ref._data import Floats, as_matrix, is_row
from kcp_ref._exact import exp_of_minus, sqrt
from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.kernels._bandwidth import median_distance
from kcp_ref.kernels._base import Vector, VectorKernel, dot
from kcp_ref.kernels._euclidean import EuclideanSample
from kcp_ref.kernels._sample import Sample


@dataclass(frozen=True, repr=False)
class _BandwidthKernel(VectorKernel):
    bandwidth: float | None = None
    scales: tuple[float, ...] | None = field(default=None, kw_only=True)

    domain = "vectors"
    characteristic = True
    _bound = 1.0

    def __post_init__(self) -> None:
        if self.bandwidth is not None:
            object.__setattr__(self, "bandwidth", positive_number("bandwidth", self.bandwidth))
        if self.scales is not None:
            if not is_row(self.scales):
                raise InputTypeError(f"scales must list a number per column, not {self.scales!r}")
            scales = tuple(positive_number("a scale", scale) for scale in self.scales)
            object.__setattr__(self, "scales", scales)

    def __repr__(self) -> str:
        scales = "" if self.scales is None else f", scales={self.scales}"
        return f"{type(self).__name__}(bandwidth={self.bandwidth}{scales})"

    def fit(self, x: Any) -> Self:
        if self.bandwidth is not None:
            return self
        matrix = as_matrix(x)
        median = median_distance(matrix, self._column_scales(matrix.shape[1]))
        # Every bandwidth gives the same answer on a constant series.
        return replace(self, bandwidth=1.0 if median is None else self._from_median(median))

    @abstractmethod
    def _from_median(self, median: float) -> float: ...

    def _settled_bandwidth(self) -> float:
        if self.bandwidth is None:
            raise InputError(f"{self!r} has no bandwidth yet; give one, or call fit(x)")
        return self.bandwidth

    def _column_scales(self, p: int) -> Floats:
        if self.scales is not None and len(self.scales) != p:
            raise InputError(
                f"the kernel has {len(self.scales)} scales but the data have {p} columns; "
                "give one scale per column, or none"
            )
        return np.ones(p) if self.scales is None else np.array(self.scales)

    def _squared_distance(self, a: Vector, b: Vector) -> Fraction:
        scales = self._column_scales(len(a))
        difference = [(u - v) / Fraction(s) for u, v, s in zip(a, b, scales, strict=True)]
        return dot(difference, difference)


class Gaussian(_BandwidthKernel):
    """k(x, y) = exp(−‖x − y‖² / 2h²) on R^p. Characteristic, with M² = 1.

    ``bandwidth`` is h; left out, it is the median of the non-zero distances in the series.
    ``scales``, one per column, divide the columns before the distance is taken.
    """

    name = "gaussian"
    formula = "exp(-|x - y|^2 / (2 h^2))"

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        h = Fraction(self._settled_bandwidth())
        return exp_of_minus(self._squared_distance(a, b) / (2 * h**2))

    def _from_median(self, median: float) -> float:
        return median

    def _vector_sample(self, matrix: Floats) -> Sample:
        unit = math.sqrt(2) * self._settled_bandwidth()
        return _GaussianSample(matrix, unit * self._column_scales(matrix.shape[1]))


class Laplace(_BandwidthKernel):
    """k(x, y) = exp(−‖x − y‖ / 2h²) on R^p, as the paper writes it. Characteristic, with M² = 1.

    ``bandwidth`` is h; left out, it makes 2h² the median of the non-zero distances, so that the
    answer does not depend on the data's unit. ``scales`` are as for `Gaussian`.
    """

    name = "laplace"
    formula = "exp(-|x - y| / (2 h^2))"

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        h = Fraction(self._settled_bandwidth())
        return exp_of_minus(sqrt(self._squared_distance(a, b)) / (2 * h**2))

    def _from_median(self, median: float) -> float:
        return math.sqrt(median / 2)

    def _vector_sample(self, matrix: Floats) -> Sample:
        h = self._settled_bandwidth()
        return _LaplaceSample(matrix, 2 * h * h * self._column_scales(matrix.shape[1]))


@dataclass(frozen=True)
class Energy(VectorKernel):
    """k(x, y) = (‖x‖ + ‖y‖ − ‖x − y‖) / 2 on R^p, whose squared MMD is half the energy distance.

    Characteristic among laws with a mean. Unbounded: M² is the largest ‖x‖ in the data.
    """

    name = "energy"
    formula = "(|x| + |y| - |x - y|) / 2"
    domain = "vectors"
    characteristic = True

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        difference = [u - v for u, v in zip(a, b, strict=True)]
        return (sqrt(dot(a, a)) + sqrt(dot(b, b)) - sqrt(dot(difference, difference))) / 2

    def _vector_sample(self, matrix: Floats) -> Sample:
        return _EnergySample(matrix)


def _two_minus_two_exp(z: Floats) -> None:
    """z becomes 2 − 2e^z. expm1 keeps the digits that 1 − exp loses for a small z."""
    np.expm1(z, out=z)
    z *= -2


class _GaussianSample(EuclideanSample):
    sign = -1.0

    def finish(self, squares: Floats) -> None:
        _two_minus_two_exp(squares)


class _LaplaceSample(EuclideanSample):
    # r² underflows long before r does.
    absolute_error, underflow = 1e-153, 1e-138

    def finish(self, squares: Floats) -> None:
        _two_minus_two_exp(np.negative(np.sqrt(squares, out=squares), out=squares))


class _EnergySample(EuclideanSample):
    def __init__(self, matrix: Floats) -> None:
        reach = min(float(np.ptp(matrix, axis=0).max()), 1e308) or 1.0
        self.unit = 2.0 ** (math.frexp(reach)[1] - 1)
        super().__init__(matrix, np.full(matrix.shape[1], self.unit))
        self.refuse_overflow(2 * self.unit * math.sqrt(self.span()))
        self.absolute_error += 1e-153 * self.unit
        self.underflow += 1e-138 * self.unit

    def finish(self, squares: Floats) -> None:
        np.sqrt(squares, out=squares)
        squares *= self.unit

    def diagonal(self) -> Floats:
        return np.asarray(np.hypot.reduce(np.abs(self.original), axis=0))
