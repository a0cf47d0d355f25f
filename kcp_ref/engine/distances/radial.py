"""Distances under the Gaussian, Laplace and energy kernels."""

import math

import numpy as np

from kcp_ref.engine.distances.euclidean import EuclideanDistances
from kcp_ref.inputs.types import Floats


def _two_minus_two_exp(z: Floats) -> None:
    """z becomes 2 − 2e^z. expm1 keeps the digits that 1 − exp loses for a small z."""
    np.expm1(z, out=z)
    z *= -2


class GaussianDistances(EuclideanDistances):
    sign = -1.0

    def finish(self, squares: Floats) -> None:
        _two_minus_two_exp(squares)


class LaplaceDistances(EuclideanDistances):
    # r² underflows long before r does.
    absolute_error, underflow = 1e-153, 1e-138

    def finish(self, squares: Floats) -> None:
        _two_minus_two_exp(np.negative(np.sqrt(squares, out=squares), out=squares))


class EnergyDistances(EuclideanDistances):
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
