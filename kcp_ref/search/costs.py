"""cost(s, t): what the segment x[s:t] adds to n times the risk of Eq. (2.1).

With d(i, j) = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j), the squared distance in the RKHS,

    cost(s, t) = S(s, t) / (t − s),   where S(s, t) is the sum of d(i, j) over s ≤ i < j < t.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from kcp_ref.engine.totals import parts_for
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Fractions, Number, Numbers
from kcp_ref.kernels.base import Kernel, embed

__all__: list[str] = []


class Costs:
    """The costs of the segments of one series, for one end after another."""

    def __init__(
        self, n: int, distances_to: Callable[[int], Numbers], number: Callable[[Fraction], Number]
    ) -> None:
        self.n = n
        self.number = number
        """The kind of number that the costs are: ``float`` or ``Fraction``."""
        self._distances_to = distances_to
        self._end = 1
        self._pair_sums = self.zeros(n)

    def ending_at(self, t: int) -> Numbers:
        """cost(s, t) for s = 0, …, t − 1. From one call to the next, t must not fall."""
        # A new point j adds its distances to the points s, …, j − 1 to the sum from each start s.
        for j in range(self._end, t):
            self._pair_sums[:j] += np.cumsum(self._distances_to(j)[::-1])[::-1]
        self._end = t
        lengths = t - np.arange(t)
        return np.asarray(self._pair_sums[:t] / lengths)

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        """An array of zeros of that kind of number."""
        return np.full(shape, self.number(Fraction(0)))


def exact_costs(gram: Fractions) -> Costs:
    """The costs in fractions, from the Gram matrix."""

    def distances_to(j: int) -> Numbers:
        return np.asarray(gram.diagonal()[:j] + gram[j, j] - 2 * gram[j, :j])

    return Costs(len(gram), distances_to, Fraction)


def float_costs(series: Series, kernel: Kernel, penalty: float | None, min_size: int) -> Costs:
    """The costs in doubles, from the engine's distances."""
    _, sample = embed(series, kernel)

    def distances_to(j: int) -> Numbers:
        return sample.distances(slice(j, j + 1), slice(0, j)).ravel()

    costs = Costs(sample.n, distances_to, float)
    return costs if len(parts_for(sample, penalty, min_size)) == 1 else WholeCosts(costs)


class WholeCosts(Costs):
    """The same doubles, counted in units of 2⁻¹¹²⁷ as Python's integers, whose sums are exact.

    In a total of doubles, one huge cost would round all the ordinary ones away.
    """

    _BITS = 1127

    def __init__(self, doubles: Costs) -> None:
        self.n, self._doubles = doubles.n, doubles
        self.number = lambda value: int(value * 2**self._BITS)

    def ending_at(self, t: int) -> Numbers:
        # Each double is a whole number of 53 bits times a power of two.
        mantissas, exponents = np.frexp(self._doubles.ending_at(t))
        whole = np.ldexp(mantissas, 53).astype(np.int64).astype(object)
        return np.asarray(whole << (exponents - 53 + self._BITS).astype(object))

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        return np.zeros(shape, dtype=object)
