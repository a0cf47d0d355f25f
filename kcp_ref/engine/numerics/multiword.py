"""Running totals in which a huge cost does not round the small ones away.

One sentinel of 10⁹ can put a cost of 10¹⁸ into every later total, where a double no longer sees
differences below 100. So on such data a total is kept in several doubles, or *words*, like the
digits of a number. Each upper word is a whole multiple of its own unit, and small enough that n of
them add without rounding. The last word holds what is left, which is at the series' ordinary scale.
A huge cost that two totals share then cancels exactly when they are compared.

On ordinary data there is a single word, and this is plain arithmetic. The words run along the first
axis of an array, and an infinite total is infinite in its last word.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.inputs.types import Floats, Indices

WIDE = 2.0**32
"""A total of this many times the fine scale rounds by under a millionth of that scale."""


class HugeTotalError(Exception):
    """A total has arisen that needs more than one word."""


@dataclass(frozen=True)
class Multiword:
    """The arithmetic of one search's totals."""

    units: tuple[float, ...] = ()
    """A power of two for each upper word, from the largest down."""
    limit: float = math.inf

    def watch(self, total: float) -> None:
        """Stop the search, so that it can begin again on more words, if a total is too large."""
        if self.limit < total < math.inf:
            raise HugeTotalError

    def __len__(self) -> int:
        return len(self.units) + 1

    def split(self, values: Floats) -> Floats:
        """The words of some doubles. They add up to those exactly."""
        if not self.units:
            return values[None]
        words = np.empty((len(self), *values.shape))
        finite, rest = np.isfinite(values), values.copy()
        for j, unit in enumerate(self.units):
            words[j] = np.trunc(np.where(finite, rest, 0) / unit) * unit
            rest -= words[j]
        words[-1] = rest
        return words

    def least(self, costs: Floats, before: Floats) -> tuple[Indices, Floats]:
        """For each row of ``costs``, the column with the least cost + before, and that total.

        Both are in words. Among equal totals, the first column is taken.
        """
        rows = np.arange(costs.shape[1])
        if not self.units:
            totals = costs[0] + before[0]
            choice = totals.argmin(axis=1)
            return choice, totals[rows, choice][None]
        totals = costs + before[:, None]
        # Taking out the least so far, word by word, keeps those that are close to it small.
        excess = np.where(np.isinf(totals[-1]), np.inf, 0.0)
        for word in totals:
            excess += word
            lowest = excess.min(axis=1, keepdims=True)
            excess -= np.where(np.isinf(lowest), 0, lowest)
        choice = excess.argmin(axis=1)
        return choice, totals[:, rows, choice]

    def above(self, totals: Floats, base: Floats) -> Floats:
        """The totals as doubles, less the upper words of ``base``."""
        if not self.units:
            return np.asarray(totals[0])
        # Summing from the top down lets what is shared cancel before anything small is added.
        excess = np.zeros(totals.shape[1:])
        for word, shared in zip(totals[:-1], base[:-1], strict=True):
            excess += word - shared
        return np.asarray(excess + totals[-1])


def exact_total(words: Floats) -> Fraction:
    """One total, whole."""
    return sum(map(Fraction, words.tolist()), Fraction(0))


def plain_doubles(distances: KernelDistances, penalty: float) -> Multiword:
    """One word, on which a search begins. If a total proves too large, it takes `enough_words`.

    No cost is negative, so no total on the way to the optimum is larger than the optimum's own. The
    search shows that one to `Multiword.watch`, and others as it goes, so as to stop early.
    """
    return Multiword(limit=largest_plain_total(distances, penalty))


def largest_plain_total(distances: KernelDistances, penalty: float) -> float:
    """Up to this, one double holds all of a total that matters. A fixed D has a penalty of 0."""
    return WIDE * fine_scale(distances, penalty)


def fine_scale(distances: KernelDistances, penalty: float) -> float:
    """The size of the smallest costs that a search has to weigh."""
    return min(distances.smallest_step, penalty or np.inf)


def enough_words(distances: KernelDistances, penalty: float) -> Multiword:
    """Words for any total that the series can give."""
    scale = fine_scale(distances, penalty)
    if scale == np.inf:
        return Multiword()
    # By the triangle inequality, no distance is longer than all the steps together.
    steps = distances.steps + (distances.resolution + distances.absolute_error)
    farthest = 2 * math.log2(np.sqrt(steps).sum())
    top = max(farthest + math.log2(distances.n), math.log2(penalty or scale))
    width = 51 - distances.n.bit_length()
    exponents = range(math.floor(math.log2(scale)), math.ceil(top) + 1, width)
    return Multiword(tuple(2.0**exponent for exponent in reversed(exponents)))
