"""Distances under a kernel that the user brings: a function, or a ready Gram matrix.

Pruning is sound only for a positive semidefinite kernel, so both are checked. A matrix computed in
floating point misses that by its rounding; the allowance made for it becomes the
``defect``, which the pruning leaves as a margin.
"""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import SupportsFloat, TypeAlias

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import finite_number
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Observation

KernelFunction: TypeAlias = Callable[[Observation, Observation], SupportsFloat]

CHECKED_POINTS = 300


def kernel_value(value: object, name: str) -> float:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    return finite_number(name, int(value) if isinstance(value, bool | np.bool_) else value)


def _rounding(values: object) -> float:
    """The relative error to allow in an entry: 64 roundings, or 4 in single precision."""
    single = getattr(values, "dtype", None) == np.float32
    return 4 * float(np.finfo(np.float32).eps) if single else 64 * EPS


def _check_gram(matrix: Floats, what: str, labels: Sequence[int], rounding: float) -> float:
    """Refuse a matrix that is not symmetric and semidefinite; return the rounding allowed."""
    largest = float(np.abs(matrix).max())
    if not 4 * largest * len(labels) ** 2 < 1e305:
        raise InputError(f"sums of {what} overflow double precision; divide it by a constant")
    # Errors in the entries move an eigenvalue by at most n times the largest of them.
    allowance = rounding * len(matrix) * largest + 1e-305
    asymmetry = np.abs(matrix - matrix.T)
    if asymmetry.max() > allowance:
        i, j = divmod(int(asymmetry.argmax()), len(matrix))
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


class _GramDistances(KernelDistances):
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

    def is_constant(self, segment: slice) -> bool:
        first = slice(segment.start, segment.start + 1)
        return bool((self.matrix(first, segment) <= self.resolution).all())


class PrecomputedDistances(_GramDistances):
    def __init__(self, series: Series) -> None:
        matrix = series.matrix
        self.n = len(matrix)
        if matrix.shape != (self.n, self.n):
            raise InputError(
                f"a Gram matrix is square, but x has shape {matrix.shape}; pass the n by n "
                "matrix of k(x_i, x_j), or the data with another kernel"
            )
        rounding = _rounding(series.values)
        self.defect = _check_gram(matrix, "the Gram matrix", range(self.n), rounding)
        self.gram = matrix if (matrix == matrix.T).all() else (matrix + matrix.T) / 2
        self.own = self.gram.diagonal().copy()

    def values(self, rows: slice, columns: slice) -> Floats:
        return self.gram[rows, columns]


class FunctionDistances(_GramDistances):
    _steps_at_once, work_per_pair = 1, 100.0

    def __init__(self, items: list[Observation], function: KernelFunction) -> None:
        self.n, self.items, self.function = len(items), items, function
        self.own = np.array([self._row(i, [i])[0] for i in range(self.n)])
        spread = np.linspace(0, self.n - 1, min(self.n, CHECKED_POINTS))
        checked = spread.round().astype(int).tolist()
        matrix = np.array([self._row(i, checked) for i in checked])
        rounding = _rounding(function(items[0], items[0])) * self.n / len(checked)
        self.defect = _check_gram(matrix, "the custom kernel", checked, rounding)
        self.gram = (matrix + matrix.T) / 2 if len(checked) == self.n else None
        if self.gram is None:
            self.notes = (
                "The custom kernel was checked to be symmetric and positive semidefinite on "
                f"{CHECKED_POINTS} of the {self.n} points. The answer is exact if it is so on all.",
            )

    def _row(self, i: int, others: Sequence[int]) -> list[float]:
        values = [self.function(self.items[i], self.items[j]) for j in others]
        return [
            value
            if type(value) is float and abs(value) < 1e280
            else kernel_value(value, f"the custom kernel's value on x[{i}] and x[{j}]")
            for j, value in zip(others, values, strict=True)
        ]

    def values(self, rows: slice, columns: slice) -> Floats:
        if self.gram is not None:
            return np.asarray(self.gram[rows, columns])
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
