"""Kernels that the user brings: a function, or a ready Gram matrix.

Pruning is sound only for a positive semidefinite kernel, so both are checked. A matrix computed in
floating point misses that by its rounding; the allowance made for it becomes the sample's
``defect``, which the pruning leaves as a margin.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcp_ref._checks import finite_number, within_limit
from kcp_ref._data import Floats, as_matrix, as_objects
from kcp_ref._exact import fraction
from kcp_ref.errors import InputError, InputTypeError
from kcp_ref.kernels._base import Kernel
from kcp_ref.kernels._sample import EPS, Sample

CHECKED_POINTS = 300


@dataclass(frozen=True, repr=False)
class Custom(Kernel):
    """k(a, b) = ``function(a, b)``, on any objects. M² is the largest k(x, x) in the data.

    The function must be symmetric and positive semidefinite. That is checked in full on a series of
    up to 300 points, and on 300 evenly spaced points of a longer one, where the result then says
    so. Beyond those, each value must be finite and each distance non-negative.
    """

    function: Callable[[Any, Any], Any]

    name = "custom"
    formula = "function(x, y)"
    domain = "any objects"
    characteristic = None

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise InputTypeError(f"Custom takes a function k(a, b), not {self.function!r}")

    def __repr__(self) -> str:
        return f"Custom({getattr(self.function, '__name__', None) or repr(self.function)})"

    def _formula(self, a: Any, b: Any) -> Fraction:
        value = self.function(a, b)
        _kernel_value(value, "the custom kernel's value")
        return fraction(value.item() if isinstance(value, np.ndarray) else value)

    def _sample(self, x: Any) -> Sample:
        return _FunctionSample(as_objects(x), self.function)


@dataclass(frozen=True)
class Precomputed(Kernel):
    """k(i, j) = ``x[i][j]``: the series is its own Gram matrix. M² is its largest diagonal entry.

    The whole matrix is checked to be symmetric and positive semidefinite, to within the rounding
    of its precision. That takes a Cholesky factorisation: n³/3 operations and a copy.
    """

    name = "precomputed"
    formula = "x[i][j]"
    domain = "a symmetric, positive semidefinite n by n matrix"
    characteristic = None

    def _formula(self, a: Any, b: Any) -> Fraction:
        raise InputTypeError("a precomputed kernel has no formula; read the entry of its matrix")

    def exact_gram(self, x: Any) -> NDArray[np.object_]:
        matrix = _MatrixSample(x).matrix
        within_limit(len(matrix), "MAX_EXACT_POINTS", "exact observations", "use floating point")
        return np.array([[Fraction(value) for value in row] for row in matrix], dtype=object)

    def _sample(self, x: Any) -> Sample:
        return _MatrixSample(x)


def _kernel_value(value: Any, name: str) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    return finite_number(name, int(value) if isinstance(value, bool | np.bool_) else value)


def _rounding(values: Any) -> float:
    """The relative error to allow in an entry: 64 roundings, or 4 in single precision."""
    single = getattr(values, "dtype", None) == np.float32
    return 4 * float(np.finfo(np.float32).eps) if single else 64 * EPS


def _check_gram(matrix: Floats, what: str, labels: Any, rounding: float) -> float:
    """Refuse a matrix that is not symmetric and semidefinite; return the rounding allowed."""
    largest = float(np.abs(matrix).max())
    if not 4 * largest * len(labels) ** 2 < 1e305:
        raise InputError(f"sums of {what} overflow double precision; divide it by a constant")
    # Errors in the entries move an eigenvalue by at most n times the largest of them.
    allowance = rounding * len(matrix) * largest + 1e-305
    asymmetry = np.abs(matrix - matrix.T)
    if asymmetry.max() > allowance:
        i, j = np.unravel_index(asymmetry.argmax(), matrix.shape)
        raise InputError(
            f"{what} is not symmetric: k({labels[i]}, {labels[j]}) = {matrix[i, j]} but "
            f"k({labels[j]}, {labels[i]}) = {matrix[j, i]}; average it with its transpose"
        )
    shifted = np.divide(matrix + matrix.T, 2, out=asymmetry)
    shifted.flat[:: len(matrix) + 1] += allowance
    try:
        np.linalg.cholesky(shifted)
    except np.linalg.LinAlgError:
        raise InputError(
            f"{what} is not positive semidefinite: it has the eigenvalue "
            f"{np.linalg.eigvalsh(shifted)[0] - allowance:.3g}, and rounding explains only "
            f"{-allowance:.3g}; pass similarities, not distances, computed in double precision. "
            "Adding c to the diagonal raises each eigenvalue by c"
        ) from None
    return allowance


class _GramSample(Sample):
    own: Floats

    @abstractmethod
    def values(self, rows: slice, columns: slice) -> Floats:
        """k(i, j)."""

    def diagonal(self) -> Floats:
        return self.own

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        # Close values subtract exactly, so this order loses nothing where d is small.
        values = self.values(rows, columns)
        np.add(self.own[rows, None] - values, self.own[columns] - values, out=out)

    def repeats(self, segment: slice) -> bool:
        first = slice(segment.start, segment.start + 1)
        return bool((self.distances(first, segment) <= self.resolution).all())


class _MatrixSample(_GramSample):
    def __init__(self, x: Any) -> None:
        matrix = as_matrix(x)
        self.n = len(matrix)
        if matrix.shape != (self.n, self.n):
            raise InputError(
                f"a Gram matrix is square, but x has shape {matrix.shape}; pass the n by n "
                "matrix of k(x_i, x_j), or the data with another kernel"
            )
        self.defect = _check_gram(matrix, "the Gram matrix", range(self.n), _rounding(x))
        self.matrix = matrix if (matrix == matrix.T).all() else (matrix + matrix.T) / 2
        self.own = self.matrix.diagonal().copy()

    def values(self, rows: slice, columns: slice) -> Floats:
        return self.matrix[rows, columns]


class _FunctionSample(_GramSample):
    def __init__(self, items: list[Any], function: Callable[[Any, Any], Any]) -> None:
        self.n, self.items, self.function = len(items), items, function
        self.own = np.array([self._row(i, [i])[0] for i in range(self.n)])
        checked = np.linspace(0, self.n - 1, min(self.n, CHECKED_POINTS)).round().astype(int)
        matrix = np.array([self._row(i, checked) for i in checked])
        rounding = _rounding(function(items[0], items[0])) * self.n / len(checked)
        self.defect = _check_gram(matrix, "the custom kernel", checked, rounding)
        self.matrix = (matrix + matrix.T) / 2 if len(checked) == self.n else None
        if self.matrix is None:
            self.notes = (
                "The custom kernel was checked to be symmetric and positive semidefinite on "
                f"{CHECKED_POINTS} of the {self.n} points. The answer is exact if it is so on all.",
            )

    def _row(self, i: int, others: Any) -> list[float]:
        values = [self.function(self.items[i], self.items[j]) for j in others]
        return [
            value
            if type(value) is float and abs(value) < 1e280
            else _kernel_value(value, f"the custom kernel's value on x[{i}] and x[{j}]")
            for j, value in zip(others, values, strict=True)
        ]

    def values(self, rows: slice, columns: slice) -> Floats:
        if self.matrix is not None:
            return np.asarray(self.matrix[rows, columns])
        others = range(columns.start, columns.stop)
        return np.array([self._row(i, others) for i in range(rows.start, rows.stop)])

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        super().fill(rows, columns, out)
        wrong = np.argwhere(~((out >= -4 * self.defect) & (out < 1e305 / self.n**2)))
        if len(wrong):
            i, j = wrong[0]
            raise InputError(
                f"the custom kernel overflows or is not positive semidefinite: on "
                f"x[{rows.start + i}] and x[{columns.start + j}], "
                f"k(a, a) + k(b, b) - 2 k(a, b) = {out[i, j]:.3g}"
            )
