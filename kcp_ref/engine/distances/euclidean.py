"""Squared Euclidean distances without cancellation.

With few columns they are sums of squared differences. With many, a matrix product is far faster:
‖a − b‖² = ‖a‖² + ‖b‖² − 2⟨a, b⟩, after moving the origin to the rows' centre. That form errs by up
to (p + 4)·ε·2(‖a‖² + ‖b‖²), so it is kept only where the result is sure to be 1/`CANCELLATION` of
‖a‖² + ‖b‖² or more. Every other entry is computed again from differences.
"""

import numpy as np

from kcp_ref.engine.distances.kernel_distances import TILE, Points, VectorDistances
from kcp_ref.engine.features.features import Features
from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError
from kcp_ref.inputs.types import Floats, Indices

MANY_COLUMNS = 4
CANCELLATION = 64

_LEAST_SHARE = 1 / 24
"""If r² > ‖a‖²/24, then ‖b‖ ≤ ‖a‖ + r < 5.9·r, and so ‖a‖² + ‖b‖² < `CANCELLATION`·r²."""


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
            self.work_per_pair = 1 + p / 100

    def span(self) -> float:
        """An upper bound on r²."""
        return float(np.square(np.ptp(self.columns, axis=1)).sum())

    def finish(self, squares: Floats) -> None:
        """Turn ``sign * r²`` into d, in place."""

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
            difference = self._weighted(
                self.columns.take(i[part], axis=1) - self.columns.take(j[part], axis=1)
            )
            result[part] = np.einsum("ck,ck->k", difference, difference)
        return result

    def _fill_tiles(self, rows: slice, columns: slice, out: Floats) -> None:
        if len(self.columns) < MANY_COLUMNS:
            super()._fill_tiles(rows, columns, out)
            return
        centre = self.columns[:, rows].sum(axis=1, keepdims=True) / len(out)
        a = self._extended(rows, centre)
        left = self.sign * np.concatenate([-2 * a[:-2], a[-1:], a[-2:-1]]).T
        least_safe = self.sign * _LEAST_SHARE * a[-2, :, None]
        # A matrix product wants all the rows at once, so these tiles run across.
        across = max(64, 2 * TILE // max(len(out), len(self.columns)))
        for start in range(columns.start, columns.stop, across):
            part = slice(start, min(start + across, columns.stop))
            tile = out[:, start - columns.start :][:, :across]
            np.matmul(left, self._extended(part, centre), out=tile)
            # A NaN, from an overflow, counts as unsafe.
            is_safe = tile > least_safe if self.sign > 0 else tile < least_safe
            if len(unsafe := np.flatnonzero(~is_safe)):
                i, j = np.divmod(unsafe, tile.shape[1])
                tile[i, j] = self.sign * self.paired_squares(rows.start + i, start + j)
            self.finish(tile)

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
