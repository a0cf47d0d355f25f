"""What every kernel offers.

A kernel's `_formula` is k(a, b) as the paper prints it, in exact arithmetic. Its `_distances` names
the part of `kcp_ref.engine` that gives the same in floating point. The two share no code, so each
checks the other.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar, Self, TypeAlias

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.errors import InputError
from kcp_ref.exact import TIE, fraction
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Floats, Fractions, Observation, SeriesLike, TypeVar
from kcp_ref.inputs.values import entries, is_number

__all__ = ["Kernel"]

Vector: TypeAlias = Sequence[Fraction]


class Kernel(ABC):
    """A positive semidefinite kernel k (Section 2.2). For a kernel of your own, use `Custom`."""

    name: ClassVar[str]
    """Its name on the command line and in JSON."""
    formula: ClassVar[str]
    domain: ClassVar[str]
    characteristic: ClassVar[bool | None]
    """Whether it sees every change of distribution; None where that is not known."""
    _bound: ClassVar[float | None] = None
    _is_rational: ClassVar[bool] = False
    """Whether `exact` rounds nothing."""

    def __call__(self, a: object, b: object) -> float:
        """k(a, b), rounded from `exact`. For a whole series, `gram` is much faster."""
        return float(self.exact(a, b))

    def exact(self, a: object, b: object) -> Fraction:
        """k(a, b) as a fraction: exact, or to 60 digits where it holds a root or an exponential."""
        return self._formula(*self._exact_points(as_series([a, b])))

    def fit(self, x: SeriesLike) -> Self:
        """This kernel, with any parameter that was left open taken from the series ``x``."""
        return self

    def m_squared(self, x: SeriesLike | None = None) -> float:
        """M² of Assumption 1: the kernel's own bound on k(x, x), or else the largest in ``x``."""
        if self._bound is not None:
            return self._bound
        if x is None:
            raise InputError(f"{self!r} has no bound of its own; pass the data: m_squared(x)")
        _, distances = embed(x, self)
        return float(distances.finite_diagonal().max())

    def gram(self, x: SeriesLike) -> Floats:
        """The n×n matrix of k(X_i, X_j), each to within rounding of M²."""
        _, distances = embed(x, self)
        within_limit(distances.n, "MAX_MATRIX_POINTS", "rows", "detect needs no Gram matrix")
        half, everything = distances.finite_diagonal() / 2, slice(0, distances.n)
        return half[:, None] + half - distances.matrix(everything, everything) / 2

    def exact_gram(self, x: SeriesLike) -> Fractions:
        """The Gram matrix as an array of fractions, from the formula of `exact`."""
        series = as_series(x)
        within_limit(len(series), "MAX_EXACT_POINTS", "exact observations", "use floating point")
        points, kernel = self._exact_points(series), fitted(self, series)
        gram = np.empty((len(points), len(points)), dtype=object)
        for i, a in enumerate(points):
            for j, b in enumerate(points[: i + 1]):
                gram[i, j] = gram[j, i] = kernel._formula(a, b)
        return gram

    def _exact_points(self, series: Series) -> list[Observation]:
        """The observations, checked, in the form that `_formula` takes."""
        return series.objects

    @abstractmethod
    def _formula(self, a: Observation, b: Observation) -> Fraction: ...

    @abstractmethod
    def _distances(self, series: Series) -> KernelDistances: ...


SomeKernel = TypeVar("SomeKernel", covariant=True, bound=Kernel, default=Kernel)
"""The kernel that was given; where only a name was, any kernel."""


class VectorKernel(Kernel):
    """A kernel on R^p. A number is a vector with p = 1."""

    def _exact_points(self, series: Series) -> list[Vector]:
        rows = [entries(item) for item in series.objects]
        # Fractions need not be doubles here, so the checks see a rounded copy.
        rounded = [[float(v) if isinstance(v, Fraction) else v for v in row] for row in rows]
        self._check_domain(as_series(rounded).matrix)
        return [[fraction(v) for v in row if is_number(v)] for row in rows]

    def _distances(self, series: Series) -> KernelDistances:
        self._check_domain(series.matrix)
        return self._vector_distances(series.matrix)

    def _check_domain(self, matrix: Floats) -> None:
        """Refuse vectors that the formula is not defined for."""

    @abstractmethod
    def _vector_distances(self, matrix: Floats) -> KernelDistances: ...


def dot(a: Vector, b: Vector) -> Fraction:
    """⟨a, b⟩."""
    return sum((u * v for u, v in zip(a, b, strict=True)), Fraction(0))


def tie_threshold(kernel: Kernel) -> Fraction:
    """The relative gap below which two "exact" totals are tied. A rational kernel has none."""
    return Fraction(0) if kernel._is_rational else TIE


def fitted(kernel: Kernel, series: Series) -> Kernel:
    """``kernel.fit``, without converting the series again. A user's subclass gets plain values."""
    is_ours = type(kernel).__module__.startswith("kcp_ref.")
    return kernel.fit(series if is_ours else series.values)


def embed(x: SeriesLike, kernel: Kernel) -> tuple[Kernel, KernelDistances]:
    """The kernel with its parameters settled, and the series as that kernel sees it."""
    series = as_series(x)
    kernel = fitted(kernel, series)
    with np.errstate(over="ignore", invalid="ignore"):
        return kernel, kernel._distances(series)
