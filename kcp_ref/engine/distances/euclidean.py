"""Squared Euclidean distances without cancellation.

With few columns they are sums of squared differences. With many, a matrix product is far faster:
‖a − b‖² = ‖a‖² + ‖b‖² − 2⟨a, b⟩, after moving the origin to the rows' centre. That form errs by up
to (p + 4)·ε·2(‖a‖² + ‖b‖²), so it is kept only where the result is at least 1/`CANCELLATION` of
‖a‖² + ‖b‖². Every other entry is computed again from differences.
"""

import numpy as np

from kcp_ref.engine.distances.kernel_distances import TILE, Points, VectorDistances
from kcp_ref.engine.features.features import Features
from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Indices

MANY_COLUMNS = 4
CANCELLATION = 64


class EuclideanDistances(VectorDistances):
    """d is a function of r² = Σ_c ((a_c − b_c) / unit_c)²."""

    sign = 1.0
    """A kernel that has units and wants −r² sets this to −1, which saves a pass."""

    def __init__(self, matrix: Floats, units: Floats | None = None) -> None:
        super().__init__(matrix)
        p = len(self.columns)
        self.weights: Floats | None = None
        if units is not None:
            # Dividing by a power of two is exact, and keeps the squares in range at any scale.
            # The rest of the unit is applied after the subtraction, where rounding is harmless.
            mantissas, exponents = np.frexp(units)
            self.columns = np.ldexp(self.columns, -exponents[:, None])
            self.weights = 1 / mantissas
            if not (np.isfinite(units).all() and units.all() and np.isfinite(self.columns).all()):
                raise InputError(
                    f"the data (up to {np.abs(matrix).max():.3g}) overflow when measured in units "
                    f"of the bandwidth ({units.min():.3g}); choose one nearer the data's scale"
                )
        if p >= MANY_COLUMNS:
            self.relative_error = 2 * CANCELLATION * (p + 8) * EPS

    def span(self) -> float:
        """An upper bound on r²."""
        return float(np.square(np.ptp(self.columns, axis=1)).sum())

    def finish(self, squares: Floats) -> None:
        """Turn ``sign * r²`` into d, in place."""

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        if len(self.columns) < MANY_COLUMNS:
            self.write((rows, None), columns, out)
            return
        self._squares_by_product(rows, columns, out)
        if self.sign < 0:
            np.negative(out, out=out)
        self.finish(out)

    def write(self, i: Points, j: Points, out: Floats) -> None:
        scratch = np.empty_like(out) if len(self.columns) > 1 else out
        for c, values in enumerate(self.columns):
            term = out if c == 0 else scratch
            np.subtract(values[i], values[j], out=term)
            np.square(term, out=term)
            if self.weights is not None:
                term *= self.sign * self.weights[c] ** 2
            if c > 0:
                out += term
        self.finish(out)

    def between(self, i: Indices, j: Indices) -> Floats:
        if len(self.columns) < MANY_COLUMNS:
            return super().between(i, j)
        i, j = np.broadcast_arrays(i, j)
        with np.errstate(over="ignore", under="ignore"):
            out = self.sign * self.paired_squares(i.ravel(), j.ravel())
            self.finish(out)
        return out.reshape(i.shape)

    def _error_between(self, distance: float) -> float:
        return (len(self.columns) + 8) * EPS * distance + self.absolute_error

    def features(self, most_rank: int) -> Features | None:
        # In many dimensions, only a series with few distinct rows has few pivots.
        many = len(self.columns) >= MANY_COLUMNS
        return super().features(min(most_rank, 16) if many else most_rank)

    def paired_squares(self, i: Indices, j: Indices) -> Floats:
        """r² for the pairs (i[0], j[0]), (i[1], j[1]), …"""
        result, step = np.empty(len(i)), max(1, TILE // len(self.columns))
        for start in range(0, len(i), step):
            part = slice(start, start + step)
            difference = self._weighted(self.columns[:, i[part]] - self.columns[:, j[part]])
            result[part] = np.einsum("ck,ck->k", difference, difference)
        return result

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        if len(self.columns) < MANY_COLUMNS:
            super()._fill_tiles(rows, columns, out)
            return
        # A matrix product wants all the rows at once, so these tiles run across.
        across = max(64, 2 * TILE // max(out.shape[0], len(self.columns)))
        for left in range(0, out.shape[1], across):
            part = slice(columns.start + left, min(columns.start + left + across, columns.stop))
            tile = np.empty((out.shape[0], part.stop - part.start))
            self.fill(rows, part, tile)
            out[:, left : left + across] = tile

    def _weighted(self, differences: Floats) -> Floats:
        if self.weights is not None:
            differences *= self.weights[:, None]
        return differences

    def _extended(self, points: slice, centre: Floats) -> Floats:
        """The centred points, one to a column, over a row of their squared norms and one of 1s."""
        extended = np.empty((len(self.columns) + 2, points.stop - points.start))
        centred = self._weighted(np.subtract(self.columns[:, points], centre, out=extended[:-2]))
        np.einsum("ck,ck->k", centred, centred, out=extended[-2])
        extended[-1] = 1
        return extended

    def _squares_by_product(self, rows: slice, columns: slice, out: Floats) -> None:
        centre = self.columns[:, rows].mean(axis=1, keepdims=True)
        a, b = self._extended(rows, centre), self._extended(columns, centre)
        np.matmul(np.vstack([-2 * a[:-2], a[-1], a[-2]]).T, b, out=out)
        # Written with "not" so that a NaN, from an overflow, counts as unsafe.
        suspects = np.flatnonzero(~(out.min(axis=0) > (a[-2].max() + b[-2]) / CANCELLATION))
        if len(suspects):
            safe = out[:, suspects] > (a[-2][:, None] + b[-2][suspects]) / CANCELLATION
            i, k = np.nonzero(~safe)
            out[i, suspects[k]] = self.paired_squares(rows.start + i, columns.start + suspects[k])
