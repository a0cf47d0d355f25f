"""A series as a kernel sees it: the squared distances between its points in the RKHS.

    d(i, j) = ‖Φ(X_i) − Φ(X_j)‖² = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j)

The searches need nothing else. They ask for a few rows at a time, so no n×n array is ever held.
"""

import math
from abc import ABC, abstractmethod
from typing import Protocol

import numpy as np

from kcp_ref.engine.sums import sums_down, sums_from
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Indices
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

EPS = float(np.finfo(np.float64).eps)

TILE = 2**16
"""Distances computed at once. Half a megabyte stays in the processor's cache between passes."""

STRIP = 2**22
"""Distances that a `Strip` should hold at most: 32 MB."""


class Strip(Protocol):
    """Sums of d(i, j) between the points j of a block and the points i just before it."""

    def totals(self) -> Floats:
        """For each earlier point i, the sum over the block."""

    def straddling(self, starts: Indices) -> Floats:
        """Entry [t, k] sums over the block up to its point t, and the points from ``starts[k]`` on.

        The starts are increasing offsets into the earlier points.
        """


class Sample(ABC):
    """The distances of one series under one kernel."""

    n: int
    relative_error: float = 8 * EPS
    """A computed d is within ``relative_error * d + absolute_error`` of the true one."""
    absolute_error: float = 1e-305
    underflow: float = 1e-290
    """A total cost below this may have lost its digits to underflow."""
    defect: float = 0.0
    """No eigenvalue of the Gram matrix is below −defect. Only a user's own kernel has any."""
    notes: tuple[str, ...] = ()
    _scratch: Floats = np.empty(0)

    @abstractmethod
    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        """Write d(i, j) for i in ``rows`` and j in ``columns`` into ``out``."""

    @abstractmethod
    def repeats(self, segment: slice) -> bool:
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

    def distances(self, rows: slice, columns: slice, out: Floats | None = None) -> Floats:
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

    def block_size(self, width: int) -> int:
        """How many points the block of a strip may have, when ``width`` points come before it."""
        return max(4, STRIP // max(width, 1))

    def strip(self, first: int, block: slice) -> Strip:
        """The strip between ``block`` and the points from ``first`` up to it.

        It is good until the next call, which reuses its memory: on fresh memory, the page faults
        would cost as much as the kernel.
        """
        height, width = block.stop - block.start, block.start - first
        if len(self._scratch) < height * width:
            self._scratch = np.empty(2 * height * width)
        out = self._scratch[: height * width].reshape(height, width)
        return DenseStrip(self.distances(block, slice(first, block.start), out))

    def pair_sum(self, segment: slice) -> float:
        """The sum of d(i, j) over the pairs i < j of a segment."""
        total, start = 0.0, segment.start
        while start < segment.stop:
            size = min(128, self.block_size(start - segment.start))
            block = slice(start, min(start + size, segment.stop))
            total += float(self.distances(block, block).sum()) / 2
            if start > segment.start:
                total += float(self.strip(segment.start, block).totals().sum())
            start = block.stop
        return total

    def cost(self, segment: slice) -> float:
        """What a segment adds to n times the risk: its `pair_sum` over its length."""
        length = segment.stop - segment.start
        return self.pair_sum(segment) / length if length > 1 else 0.0

    def total_cost(self, tau: Segmentation) -> float:
        """n times the risk of τ."""
        return math.fsum(self.cost(segment) for segment in tau.segments)


class DenseStrip:
    """A `Strip` that holds every distance."""

    def __init__(self, distances: Floats) -> None:
        self._distances = distances

    def totals(self) -> Floats:
        return np.asarray(self._distances.sum(axis=0))

    def straddling(self, starts: Indices) -> Floats:
        return sums_down(sums_from(self._distances, starts))


class VectorSample(Sample):
    """A sample of vectors, held one column to a row so that each column is contiguous."""

    def __init__(self, matrix: Floats) -> None:
        self.n = len(matrix)
        self.columns = np.ascontiguousarray(matrix.T)
        self.relative_error = (len(self.columns) + 8) * EPS

    def repeats(self, segment: slice) -> bool:
        part = self.columns[:, segment]
        return bool((part == part[:, :1]).all())

    def refuse_overflow(self, largest_distance: float) -> None:
        """Refuse data whose n² distances, each at most the one given, may not sum to a double."""
        if not largest_distance * self.n * self.n < 1e305:
            column, row = np.unravel_index(np.abs(self.columns).argmax(), self.columns.shape)
            raise InputError(
                f"the kernel's sums overflow double precision: x[{row}] holds "
                f"{self.columns[column, row]:.3g}; divide the data by a constant"
            )
