"""cost(s, t): what the segment x[s:t] adds to n times the risk of Eq. (2.1).

With d(i, j) = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j), the squared distance in the RKHS,

    cost(s, t) = S(s, t) / (t − s),   where S(s, t) is the sum of d(i, j) over s ≤ i < j < t.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from kcp_ref.engine.numerics.integers import as_integer, as_integers
from kcp_ref.engine.numerics.multiword import has_wide_range
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Fractions, Number, Numbers
from kcp_ref.kernels.base import Kernel, embed
from kcp_ref.search.request import Request


class Costs:
    """The costs of the segments of one series, for one end after another.

    ``distances_to(j)`` gives d(i, j) for every i < j, as numbers of the given ``kind``.
    """

    def __init__(
        self, n: int, distances_to: Callable[[int], Numbers], kind: type[float] | type[Fraction]
    ) -> None:
        self.n, self._distances_to, self._kind = n, distances_to, kind
        self._end = 1
        self._pair_sums = np.full(n, kind(0))
        """S(s, end) for each start s."""

    def ending_at(self, t: int) -> Numbers:
        """cost(s, t) for s = 0, …, t − 1. From one call to the next, t must not fall."""
        # A new point j adds its distances to the points s, …, j − 1 to the sum from each start s.
        for j in range(self._end, t):
            self._pair_sums[:j] += _suffix_sums(self._distances_to(j))
        self._end = t
        lengths = t - np.arange(t)
        return np.asarray(self._pair_sums[:t] / lengths)

    def in_cost_units(self, value: Fraction) -> Number:
        """``value`` as the kind of number that can be added to these costs."""
        return self._kind(value)

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        """An array of zeros of that kind."""
        return np.full(shape, self._kind(0))


def exact_costs(gram: Fractions) -> Costs:
    """The costs in fractions, from the Gram matrix."""

    def distances_to(j: int) -> Numbers:
        return np.asarray(gram.diagonal()[:j] + gram[j, j] - 2 * gram[j, :j])

    return Costs(len(gram), distances_to, Fraction)


def float_costs(series: Series, kernel: Kernel, request: Request) -> Costs:
    """The costs in doubles, from the engine's distances."""
    _, distances = embed(series, kernel)

    def distances_to(j: int) -> Numbers:
        return distances.matrix(slice(j, j + 1), slice(0, j)).ravel()

    # Whether a huge cost can enter the totals, and what it would hide, depends on the request.
    penalty = request.penalty if request.n_segments is None else None
    if has_wide_range(distances, penalty, request.min_size):
        return _IntegerCosts(distances.n, distances_to, float)
    return Costs(distances.n, distances_to, float)


class _IntegerCosts(Costs):
    """The same doubles as integers, since in a sum of doubles a huge cost hides the rest."""

    def ending_at(self, t: int) -> Numbers:
        return as_integers(super().ending_at(t))

    def in_cost_units(self, value: Fraction) -> Number:
        return as_integer(value)

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        return np.zeros(shape, dtype=object)


def _suffix_sums(values: Numbers) -> Numbers:
    """Entry s is the sum of ``values[s:]``."""
    return np.cumsum(values[::-1])[::-1]
