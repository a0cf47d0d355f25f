"""Running totals in which a huge cost does not round the small ones away.

One sentinel of 10⁹ can put a cost of 10¹⁸ into every later total, where a double no longer sees
differences below 100. So on such data a total is kept in parts, like the digits of a number. Each
upper part is a whole multiple of its own unit, and small enough that n of them add without
rounding. The last part holds what is left, which is at the series' ordinary scale. A huge cost that
two totals share then cancels exactly when they are compared.

On ordinary data there is a single part, and this is plain arithmetic. The parts run along the first
axis of an array, and an infinite total is infinite in its last part.
"""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from kcp_ref.engine.sample import Sample
from kcp_ref.inputs.types import Floats, Indices

__all__: list[str] = []

WIDE = 2.0**16
"""Totals are kept in parts once the largest cost of a step is this many times the fine scale."""


@dataclass(frozen=True)
class Parts:
    """How the totals of one search are split."""

    units: tuple[float, ...] = ()
    """A power of two for each upper part, from the largest down."""

    def __len__(self) -> int:
        return len(self.units) + 1

    def split(self, values: Floats) -> Floats:
        """The parts of some doubles. They add up to those exactly."""
        if not self.units:
            return values[None]
        parts = np.empty((len(self), *values.shape))
        finite, rest = np.isfinite(values), values.copy()
        for j, unit in enumerate(self.units):
            parts[j] = np.trunc(np.where(finite, rest, 0) / unit) * unit
            rest -= parts[j]
        parts[-1] = rest
        return parts

    def least(self, costs: Floats, before: Floats) -> tuple[Indices, Floats]:
        """For each row of ``costs``, the column with the least cost + before, and that total.

        Both are in parts. Among equal totals, the first column is taken.
        """
        rows = _row_numbers(costs.shape[1])
        if not self.units:
            totals = costs[0] + before[0]
            choice = totals.argmin(axis=1)
            return choice, totals[rows, choice][None]
        totals = costs + before[:, None]
        # Taking out the least so far, part by part, keeps those that are close to it small.
        excess = np.where(np.isinf(totals[-1]), np.inf, 0.0)
        for part in totals:
            excess += part
            lowest = excess.min(axis=1, keepdims=True)
            excess -= np.where(np.isinf(lowest), 0, lowest)
        choice = excess.argmin(axis=1)
        return choice, totals[:, rows, choice]

    def above(self, totals: Floats, base: Floats) -> Floats:
        """The totals as doubles, less the upper parts of ``base``."""
        if not self.units:
            return np.asarray(totals[0])
        # Summing from the top down lets what is shared cancel before anything small is added.
        excess = np.zeros(totals.shape[1:])
        for part, shared in zip(totals[:-1], base[:-1], strict=True):
            excess += part - shared
        return np.asarray(excess + totals[-1])


@lru_cache(maxsize=4)
def _row_numbers(count: int) -> Indices:
    return np.arange(count)


def exact_total(parts: Floats) -> Fraction:
    """One total, whole."""
    return sum(map(Fraction, parts.tolist()), Fraction(0))


def has_wide_range(sample: Sample, penalty: float | None, min_size: int) -> bool:
    """Whether plain totals would lose what matters. ``penalty`` is None if the count is fixed."""
    heaviest = float(sample.steps.max(initial=0))
    if penalty is not None and min_size == 1:
        # A point that would cost more than a few penalties gets a segment of its own.
        heaviest = min(heaviest, penalty)
    return heaviest > WIDE * fine_scale(sample, penalty)


def parts_for(sample: Sample, penalty: float | None, min_size: int) -> Parts:
    """The parts that such a search needs."""
    if not has_wide_range(sample, penalty, min_size):
        return Parts()
    scale = fine_scale(sample, penalty)
    # By the triangle inequality, no distance is longer than all the steps together.
    farthest = 2 * math.log2(np.sqrt(sample.steps).sum())
    top = max(farthest + math.log2(sample.n), math.log2(penalty or scale))
    width = 51 - sample.n.bit_length()
    exponents = range(math.floor(math.log2(scale)), math.ceil(top) + 1, width)
    return Parts(tuple(2.0**exponent for exponent in reversed(exponents)))


def fine_scale(sample: Sample, penalty: float | None) -> float:
    """The size of the smallest costs that a search has to weigh."""
    return min(sample.quietest, penalty or np.inf)
