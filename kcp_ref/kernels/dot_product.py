"""Kernels built on the inner product ⟨x, y⟩: linear, polynomial and cosine."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kcp_ref.engine.distances.dot_product import (
    CosineDistances,
    LinearDistances,
    PolynomialDistances,
)
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputError
from kcp_ref.exact import DIGITS, sqrt
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.types import Floats
from kcp_ref.kernels.base import Vector, VectorKernel, dot

__all__ = ["Cosine", "Linear", "Polynomial"]

_MAX_DEGREE = 500


@dataclass(frozen=True)
class Linear(VectorKernel):
    """k(x, y) = ⟨x, y⟩ on R^p (Section 2.2), which makes KCP least squares.

    Not characteristic: it sees the mean only. Unbounded: M² is the largest ‖x‖² in the data.
    """

    name = "linear"
    formula = "<x, y>"
    domain = "vectors"
    characteristic = False
    _is_rational = True

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        return dot(a, b)

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        return LinearDistances(matrix)


@dataclass(frozen=True)
class Polynomial(VectorKernel):
    """k(x, y) = (⟨x, y⟩ + 1)^degree on R^p (Section 2.2).

    Not characteristic: it sees the moments up to ``degree``. Unbounded: M² is the largest
    (‖x‖² + 1)^degree in the data.
    """

    degree: int = 2

    name = "polynomial"
    formula = "(<x, y> + 1)^degree"
    domain = "vectors"
    characteristic = False
    _is_rational = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "degree", whole_number("degree", self.degree))
        if self.degree > _MAX_DEGREE:
            raise InputError(f"degree {self.degree} overflows; it must be at most {_MAX_DEGREE}")

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        return (dot(a, b) + 1) ** self.degree

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        return PolynomialDistances(matrix, self.degree)


@dataclass(frozen=True)
class Cosine(VectorKernel):
    """k(x, y) = ⟨x, y⟩ / (‖x‖ ‖y‖) on R^p without 0. It is not among those of Section 2.2.

    Not characteristic: it sees the mean direction only. M² = 1.
    """

    name = "cosine"
    formula = "<x, y> / (|x| |y|)"
    domain = "non-zero vectors"
    characteristic = False
    _bound = 1.0

    def _formula(self, a: Vector, b: Vector) -> Fraction:
        # Twice the digits, because 1 − cos is the square of a small angle.
        cosine = sqrt(dot(a, b) ** 2 / (dot(a, a) * dot(b, b)), 2 * DIGITS)
        return cosine if dot(a, b) >= 0 else -cosine

    def _check_domain(self, matrix: Floats) -> None:
        zeros = np.flatnonzero(~matrix.any(axis=1))
        if len(zeros):
            raise InputError(
                f"x[{zeros[0]}] is the zero vector, which has no direction for the cosine kernel; "
                "remove it, or use another kernel"
            )

    def _vector_distances(self, matrix: Floats) -> KernelDistances:
        return CosineDistances(matrix)
