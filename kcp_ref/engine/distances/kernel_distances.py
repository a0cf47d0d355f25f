"""A series as a kernel sees it: the squared distances between its points in the RKHS.

    d(i, j) = ‖Φ(X_i) − Φ(X_j)‖² = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j)

The searches ask for a few rows at a time, so no n×n array is ever held.
"""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import TypeAlias

import numpy as np

from kcp_ref.engine.features.cholesky import by_cholesky
from kcp_ref.engine.features.features import Features
from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Indices

TILE = 2**16
"""Distances computed at once. Half a megabyte stays in the processor's cache between passes."""

STRIP = 2**22
"""Distances that a strip should hold at most: 32 MB."""

_SUMMED_ROWS = 256

Points: TypeAlias = slice | tuple[slice, None] | Indices
"""An index that picks some points, in a shape that broadcasts with that of their partners."""


class KernelDistances(ABC):
    """The distances of one series under one kernel."""

    n: int
    relative_error: float = 8 * EPS
    """A computed d is within ``relative_error * d + absolute_error`` of the true one."""
    absolute_error: float = 1e-305
    underflow: float = 1e-290
    """A total cost below this may have lost its digits to underflow."""
    defect: float = 0.0
    """No eigenvalue of the Gram matrix is below −defect. Only a user's own kernel has any."""
    work_per_pair: float = 1.0
    """Roughly how long a distance takes, over a Gaussian one on one column."""
    notes: tuple[str, ...] = ()
    _scratch: Floats = np.empty(0)
    _steps_at_once = 32

    @abstractmethod
    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        """Write d(i, j) for i in ``rows`` and j in ``columns`` into ``out``."""

    @abstractmethod
    def is_constant(self, segment: slice) -> bool:
        """Whether the kernel cannot tell any points of the segment apart, rounding aside."""

    @property
    def resolution(self) -> float:
        """A distance up to this may be nothing but the rounding in a user's own kernel."""
        return 4 * self.defect / self.n

    def diagonal(self) -> Floats:
        """k(X_i, X_i) for each i."""
        return np.ones(self.n)

    def finite_diagonal(self) -> Floats:
        """`diagonal`, refused if it overflows."""
        with np.errstate(over="ignore"):
            diagonal = self.diagonal()
        if not np.isfinite(diagonal).all():
            raise InputError(f"k(x, x) overflows at x[{diagonal.argmax()}]; rescale the data")
        return diagonal

    def matrix(self, rows: slice, columns: slice, out: Floats | None = None) -> Floats:
        """The matrix of d(i, j), computed a tile at a time."""
        height, width = rows.stop - rows.start, columns.stop - columns.start
        out = np.empty((height, width)) if out is None else out
        # A square that overflows on its way into exp(−z) gives the right limit.
        with np.errstate(over="ignore", invalid="ignore", under="ignore"):
            self._fill_tiles(rows, columns, out)
        return out

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        height, width = out.shape
        down = max(1, TILE // max(width, 1))
        for top in range(0, height, down):
            part = slice(rows.start + top, min(rows.start + top + down, rows.stop))
            self.fill(part, columns, out[top : top + down])

    @cached_property
    def steps(self) -> Floats:
        """d(i, i + 1) for each i."""
        steps = np.empty(self.n - 1)
        for start in range(0, self.n - 1, self._steps_at_once):
            part = slice(start, min(start + self._steps_at_once, self.n - 1))
            steps[part] = self._steps_from(part)
        return np.maximum(steps, 0)

    @cached_property
    def smallest_step(self) -> float:
        """The size of the smallest distances between neighbours; infinity if all are 0.

        In a series of constant runs, every change of value may pass through an outlier, so there
        the distances to its two ends count as well.
        """
        rows = [self.steps]
        if 2 * np.count_nonzero(self.steps) < self.n:
            everything = slice(0, self.n)
            rows += [self.matrix(slice(i, i + 1), everything)[0] for i in (0, self.n - 1)]
        # Among many distances some single one is tiny by chance, so they go a few at a time.
        window = 8 if self.n > 64 else 2 if self.n > 16 else 1
        starts = np.arange(0, self.n - window, window)
        sizes = np.concatenate([np.maximum.reduceat(row, starts) for row in rows])
        return float(sizes[sizes > 0].min(initial=np.inf))

    def _steps_from(self, points: slice) -> Floats:
        return self.matrix(points, slice(points.start + 1, points.stop + 1)).diagonal()

    def exact_features(self) -> Features | None:
        """The kernel's own finite features, if it has some and they are cheaper than its pairs."""
        return None

    def features(self, most_rank: int) -> Features | None:
        """Those, or others with at most this many coordinates, if some can be found."""
        return self.exact_features()

    def strip_height(self, width: int) -> int:
        """How many points the block of a strip may have, when ``width`` points come before it."""
        return max(4, STRIP // max(width, 1))

    def strip(self, rows: slice, columns: slice) -> Floats:
        """`matrix`, for a few rows and many columns.

        It is good until the next call, which reuses its memory: on fresh memory, the page faults
        would cost as much as the kernel.
        """
        height, width = rows.stop - rows.start, columns.stop - columns.start
        if len(self._scratch) < height * width:
            self._scratch = np.empty(2 * height * width)
        return self.matrix(rows, columns, self._scratch[: height * width].reshape(height, width))

    def pair_sum(self, segment: slice) -> float:
        """The sum of d(i, j) over the pairs i < j of a segment."""
        total = 0.0
        for start in range(segment.start, segment.stop, _SUMMED_ROWS):
            rows = slice(start, min(start + _SUMMED_ROWS, segment.stop))
            total += self.sum_between(rows, rows) / 2
            total += self.sum_between(rows, slice(segment.start, start))
        return total

    def sum_between(self, rows: slice, columns: slice) -> float:
        """The sum of `matrix`, of which only a little is held at a time."""
        sums, across = [], 4 * TILE // _SUMMED_ROWS
        for top in range(rows.start, rows.stop, _SUMMED_ROWS):
            some_rows = slice(top, min(top + _SUMMED_ROWS, rows.stop))
            for left in range(columns.start, columns.stop, across):
                some_columns = slice(left, min(left + across, columns.stop))
                sums.append(self.strip(some_rows, some_columns).sum())
        return math.fsum(sums)


class ElementwiseDistances(KernelDistances):
    """Each distance is computed by itself, so the points can come in any order."""

    _steps_at_once = TILE

    @abstractmethod
    def write(self, i: Points, j: Points, out: Floats) -> None:
        """Write d(i, j) into ``out``, which has the shape that the two broadcast to."""

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        self.write((rows, None), columns, out)

    def between(self, i: Indices, j: Indices) -> Floats:
        """d(i, j) for two arrays of positions."""
        out = np.empty(np.broadcast_shapes(i.shape, j.shape))
        with np.errstate(over="ignore", invalid="ignore", under="ignore"):
            self.write(i, j, out)
        return out

    def _steps_from(self, points: slice) -> Floats:
        positions = np.arange(points.start, points.stop)
        return self.between(positions, positions + 1)

    @cached_property
    def _features_by_rank(self) -> dict[int, Features | None]:
        return {}

    def features(self, most_rank: int) -> Features | None:
        if (exact := self.exact_features()) is not None:
            return exact
        if most_rank not in self._features_by_rank:
            found = by_cholesky(self.between, self.n, self._error_between, most_rank)
            self._features_by_rank[most_rank] = found
        return self._features_by_rank[most_rank]

    def _error_between(self, distance: float) -> float:
        return self.relative_error * distance + self.absolute_error


class VectorDistances(ElementwiseDistances):
    """Distances between vectors, which are held transposed so that each column is contiguous."""

    def __init__(self, matrix: Floats) -> None:
        self.n = len(matrix)
        self.columns = self.original = np.ascontiguousarray(matrix.T)
        self.relative_error = (len(self.columns) + 8) * EPS
        self.work_per_pair = max(1, len(self.columns) / 2)

    def is_constant(self, segment: slice) -> bool:
        part = self.original[:, segment]
        return bool((part == part[:, :1]).all())

    def refuse_overflow(self, largest_distance: float) -> None:
        """Refuse data whose n² distances, each at most the one given, may not sum to a double."""
        if not largest_distance * self.n * self.n < 1e305:
            column, row = np.unravel_index(np.abs(self.columns).argmax(), self.columns.shape)
            raise InputError(
                f"the kernel's sums overflow double precision: x[{row}] holds "
                f"{self.columns[column, row]:.3g}; divide the data by a constant"
            )
