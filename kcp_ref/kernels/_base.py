"""What every kernel offers.

A kernel is written twice, on purpose. `Kernel._formula` is k(a, b) as the paper prints it, in
exact arithmetic. `Kernel._sample` gives the distances d(i, j) in floating point, arranged to avoid
cancellation. The two share no code, so each checks the other.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, ClassVar, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kcp_ref._checks import within_limit
from kcp_ref._data import Floats, as_matrix, as_objects, entries, is_number
from kcp_ref._exact import fraction
from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.kernels._sample import Sample

Vector: TypeAlias = Sequence[Fraction]


class Kernel(ABC):
    """A positive semidefinite kernel k. For a kernel of your own, use `Custom`."""

    name: ClassVar[str]
    """Its name on the command line and in JSON."""
    formula: ClassVar[str]
    domain: ClassVar[str]
    characteristic: ClassVar[bool | None]
    """Whether it sees every change of distribution; None where that is not known."""
    _bound: ClassVar[float | None] = None

    def __call__(self, a: Any, b: Any) -> float:
        """k(a, b), rounded from `exact`. For a whole series, `gram` is much faster."""
        return float(self.exact(a, b))

    def exact(self, a: Any, b: Any) -> Fraction:
        """k(a, b) as a fraction: exact, or to 60 digits where it holds a root or an exponential."""
        return self._formula(*self._exact_points([a, b]))

    def fit(self, x: Any) -> Self:
        """This kernel, with any parameter that was left open taken from the series ``x``."""
        return self

    def m_squared(self, x: Any = None) -> float:
        """M² of Assumption 1: the kernel's own bound on k(x, x), or else the largest in ``x``."""
        if self._bound is not None:
            return self._bound
        if x is None:
            raise InputError(f"{self!r} has no bound of its own; pass the data: m_squared(x)")
        return float(embed(x, self)[1].finite_diagonal().max())

    def gram(self, x: Any) -> Floats:
        """The n×n matrix of k(X_i, X_j), each to within rounding of M²."""
        _, sample = embed(x, self)
        within_limit(sample.n, "MAX_MATRIX_POINTS", "rows", "detect needs no Gram matrix")
        half, everything = sample.finite_diagonal() / 2, slice(0, sample.n)
        return half[:, None] + half - sample.distances(everything, everything) / 2

    def exact_gram(self, x: Any) -> NDArray[np.object_]:
        """The Gram matrix as an array of fractions, from the formula of `exact`."""
        points, kernel = self._exact_points(x), self.fit(x)
        within_limit(len(points), "MAX_EXACT_POINTS", "exact observations", "use floating point")
        gram = np.empty((len(points), len(points)), dtype=object)
        for i, a in enumerate(points):
            for j, b in enumerate(points[: i + 1]):
                gram[i, j] = gram[j, i] = kernel._formula(a, b)
        return gram

    def _exact_points(self, x: Any) -> list[Any]:
        """The observations, checked, in the form that `_formula` takes."""
        return as_objects(x)

    @abstractmethod
    def _formula(self, a: Any, b: Any) -> Fraction: ...

    @abstractmethod
    def _sample(self, x: Any) -> Sample: ...


class VectorKernel(Kernel):
    """A kernel on R^p. A number is a vector with p = 1."""

    def _exact_points(self, x: Any) -> list[Any]:
        rows = [entries(item) for item in as_objects(x)]
        # Fractions need not be doubles here, so the checks see a rounded copy.
        rounded = [[float(v) if isinstance(v, Fraction) else v for v in row] for row in rows]
        self._check_domain(as_matrix(rounded))
        return [[fraction(v) for v in row if is_number(v)] for row in rows]

    def _sample(self, x: Any) -> Sample:
        matrix = as_matrix(x)
        self._check_domain(matrix)
        return self._vector_sample(matrix)

    def _check_domain(self, matrix: Floats) -> None:
        """Refuse vectors that the formula is not defined for."""

    @abstractmethod
    def _vector_sample(self, matrix: Floats) -> Sample: ...


def dot(a: Vector, b: Vector) -> Fraction:
    """⟨a, b⟩."""
    return sum((u * v for u, v in zip(a, b, strict=True)), Fraction(0))


def check_kernel(kernel: object) -> Kernel:
    """``kernel``, if it is one."""
    if not isinstance(kernel, Kernel):
        raise InputTypeError(
            f"kernel must be a kernel object such as kcp_ref.kernels.Gaussian(), not {kernel!r}; "
            "wrap a function of two observations in kcp_ref.kernels.Custom"
        )
    return kernel


def embed(x: Any, kernel: Kernel) -> tuple[Kernel, Sample]:
    """The kernel with its parameters settled, and the series as that kernel sees it."""
    kernel = check_kernel(kernel).fit(x)
    with np.errstate(over="ignore", invalid="ignore"):
        return kernel, kernel._sample(x)
