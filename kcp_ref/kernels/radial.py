"""Kernels built on the distance ‖x − y‖: Gaussian, Laplace and energy."""

import math
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Self

import numpy as np

from kcp_ref.engine.bandwidth import median_distance
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.distances.radial import EnergyDistances, GaussianDistances, LaplaceDistances
from kcp_ref.errors import InputError
from kcp_ref.exact import exp_of_minus, sqrt
from kcp_ref.inputs.arguments import positive_number, positive_numbers
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Floats, Number, SeriesLike
from kcp_ref.kernels.base import Vector, VectorKernel, dot

__all__ = ["Energy", "Gaussian", "Laplace"]


@dataclass(frozen=True, init=False, repr=False)
class BandwidthKernel(VectorKernel):
    """What the Gaussian and Laplace kernels share: a bandwidth h, and a scale for each column."""

    bandwidth: float | None = None
    scales: tuple[float, ...] | None = field(default=None, kw_only=True)

    domain = "vectors"
    characteristic = True
    _bound = 1.0

    def __init__(
        self, bandwidth: Number | None = None, *, scales: Iterable[float] | None = None
    ) -> None:
        h = None if bandwidth is None else positive_number("bandwidth", bandwidth)
        divisors = None if scales is None else positive_numbers("scales", scales)
        object.__setattr__(self, "bandwidth", h)
        object.__setattr__(self, "scales", divisors)

    def __repr__(self) -> str:
        scales = "" if self.scales is None else f", scales={self.scales}"
        return f"{type(self).__name__}(bandwidth={self.bandwidth}{scales})"

    def fit(self, x: SeriesLike) -> Self:
        """This kernel, with a bandwidth from the median distance in ``x`` if it has none."""
        if self.bandwidth is not None:
            return self
        matrix = as_series(x).matrix
        median = median_distance(matrix, column_scales(self, matrix.shape[1]))
        # Every bandwidth gives the same answer on a constant series.
        return replace(self, bandwidth=1.0 if median is None else self._from_median(median))

    @abstractmethod
    def _from_median(self, median: float) -> float: ...

    def _squared_distance(self, a: Vector, b: Vector) -> Fraction:
        scales = column_scales(self, len(a))
        difference = [(u - v) / Fraction(s) for u, v, s in zip(a, b, scales, strict=True)]
        return dot(difference, difference)


class Gaussian(BandwidthKernel):
    """k(x, y) = exp(−‖x − y‖² / 2h²) on R^p (Section 2.2). Characteristic, with M² = 1.

    ``bandwidth`` is h; left out, it is the median of the non-zero distances in the series.
    ``scales``, one per column, divide the columns before the distance is taken.
    """

    name = "gaussian"
    formula = "exp(-|x - y|^2 / (2 h^2))"

    @classmethod
    def from_gamma(cls, gamma: Number) -> Self:
        """The kernel exp(−γ‖x − y‖²), which ruptures and scikit-learn call ``rbf``.

        >>> Gaussian.from_gamma(0.125)
        Gaussian(bandwidth=2.0)
        """
        return cls(math.sqrt(0.5 / positive_number("gamma", gamma)))

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        h = Fraction(bandwidth_of(self))
        return exp_of_minus(self._squared_distance(a, b) / (2 * h**2))

    def _from_median(self, median: float) -> float:
        return median

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        unit = math.sqrt(2) * bandwidth_of(self)
        return GaussianDistances(matrix, unit * column_scales(self, matrix.shape[1]))


class Laplace(BandwidthKernel):
    """k(x, y) = exp(−‖x − y‖ / 2h²) on R^p, as in Section 2.2. Characteristic, with M² = 1.

    ``bandwidth`` is h; left out, it makes 2h² the median of the non-zero distances, so that the
    answer does not depend on the data's unit. ``scales`` are as for `Gaussian`.
    """

    name = "laplace"
    formula = "exp(-|x - y| / (2 h^2))"

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        h = Fraction(bandwidth_of(self))
        return exp_of_minus(sqrt(self._squared_distance(a, b)) / (2 * h**2))

    def _from_median(self, median: float) -> float:
        return math.sqrt(median / 2)

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        h = bandwidth_of(self)
        return LaplaceDistances(matrix, 2 * h * h * column_scales(self, matrix.shape[1]))


@dataclass(frozen=True)
class Energy(VectorKernel):
    """k(x, y) = (‖x‖ + ‖y‖ − ‖x − y‖) / 2 on R^p, whose squared MMD is half the energy distance.

    Characteristic among laws with a mean. Unbounded: M² is the largest ‖x‖ in the data. It is not
    among those of Section 2.2.
    """

    name = "energy"
    formula = "(|x| + |y| - |x - y|) / 2"
    domain = "vectors"
    characteristic = True

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        difference = [u - v for u, v in zip(a, b, strict=True)]
        return (sqrt(dot(a, a)) + sqrt(dot(b, b)) - sqrt(dot(difference, difference))) / 2

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        return EnergyDistances(matrix)


def bandwidth_of(kernel: BandwidthKernel) -> float:
    """h, which must have been given or fitted."""
    if kernel.bandwidth is None:
        raise InputError(f"{kernel!r} has no bandwidth yet; give one, or call fit(x)")
    return kernel.bandwidth


def column_scales(kernel: BandwidthKernel, p: int) -> Floats:
    """What each of ``p`` columns is divided by."""
    if kernel.scales is None:
        return np.ones(p)
    if len(kernel.scales) != p:
        raise InputError(
            f"the kernel has {len(kernel.scales)} scales but the data have {p} columns; "
            "give one scale per column, or none"
        )
    return np.array(kernel.scales)
