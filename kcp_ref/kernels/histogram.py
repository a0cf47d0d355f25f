"""The χ² kernel, for histograms."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kcp_ref.engine.distances.histogram import ChiSquaredDistances
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputError
from kcp_ref.exact import exp_of_minus
from kcp_ref.inputs.types import Floats
from kcp_ref.kernels.base import Vector, VectorKernel

__all__ = ["ChiSquared"]


@dataclass(frozen=True)
class ChiSquared(VectorKernel):
    """k(x, y) = exp(−½ Σ_i (x_i − y_i)² / (x_i + y_i)). Characteristic, with M² = 1.

    Section 2.2 defines it on histograms that sum to 1. It is positive semidefinite on all vectors
    with no negative bin, so counts are accepted, and used as they are. A bin that is empty in both
    histograms adds nothing.
    """

    name = "chi_squared"
    formula = "exp(-sum((x_i - y_i)^2 / (x_i + y_i)) / 2)"
    domain = "histograms: vectors with no negative bin"
    characteristic = True
    _bound = 1.0

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        terms = ((u - v) ** 2 / (u + v) for u, v in zip(a, b, strict=True) if u + v)
        return exp_of_minus(sum(terms, Fraction(0)) / 2)

    def _check_domain(self, matrix: Floats) -> None:
        if (matrix < 0).any():
            row, column = np.argwhere(matrix < 0)[0]
            raise InputError(
                f"x[{row}][{column}] is {matrix[row, column]}, but the chi-squared kernel takes "
                "histograms, with no negative bin; use another kernel for signed data"
            )

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        return ChiSquaredDistances(matrix)
