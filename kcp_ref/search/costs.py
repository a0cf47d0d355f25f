"""cost(s, t): what the segment x[s:t] adds to n times the risk of Eq. (2.1).

With d(i, j) = k(X_i, X_i) + k(X_j, X_j) − 2 k(X_i, X_j), the squared distance in the RKHS,

    cost(s, t) = S(s, t) / (t − s),   where S(s, t) is the sum of d(i, j) over s ≤ i < j < t.
"""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from kcp_ref.engine.costs import total_cost
from kcp_ref.engine.numerics.integers import as_integer, as_integers
from kcp_ref.engine.numerics.multiword import largest_plain_total
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Fractions, Number, Numbers
from kcp_ref.kernels.base import Kernel, embed
from kcp_ref.segmentation import Segmentation


class Costs:
    """The costs of the segments of one series, for one end after another.

    ``distances(earlier, j)`` gives d(i, j) for each i in a slice, as numbers of the given ``kind``.
    """

    def __init__(
        self, n: int, distances: Callable[[slice, int], Numbers], kind: type[float] | type[Fraction]
    ) -> None:
        self.n, self._distances, self._kind = n, distances, kind
        self._pair_sums = np.full(n, kind(0))
        """S(s, t) for each start s."""
        self._costs = self.zeros(n)

    def ending_at(self, t: int, max_size: int) -> Numbers:
        """Entry s is cost(s, t), for each s within ``max_size`` of t. Ask for each t in turn."""
        first, j = max(0, t - max_size), t - 1
        # The new point j adds its distances to the points s, …, j − 1 to the sum from each start s.
        if first < j:
            self._pair_sums[first:j] += _suffix_sums(self._distances(slice(first, j), j))
        lengths = t - np.arange(first, t)
        self._costs[first:t] = self._to_be_added(self._pair_sums[first:t] / lengths)
        return self._costs

    def _to_be_added(self, costs: Numbers) -> Numbers:
        return costs

    def in_cost_units(self, value: Fraction) -> Number:
        """``value`` as the kind of number that can be added to these costs."""
        return self._kind(value)

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        """An array of zeros of that kind."""
        return np.full(shape, self._kind(0))


def exact_costs(gram: Fractions) -> Costs:
    """The costs in fractions, from the Gram matrix."""

    def distances(earlier: slice, j: int) -> Numbers:
        return np.asarray(gram.diagonal()[earlier] + gram[j, j] - 2 * gram[j, earlier])

    return Costs(len(gram), distances, Fraction)


def on_float_costs(
    search: Callable[[Costs], Segmentation], series: Series, kernel: Kernel, penalty: float
) -> Segmentation:
    """What ``search`` finds in doubles; or in integers, if the total of that answer is huge."""
    _, embedded = embed(series, kernel)

    def distances(earlier: slice, j: int) -> Numbers:
        return embedded.matrix(slice(j, j + 1), earlier).ravel()

    tau = search(Costs(embedded.n, distances, float))
    total = total_cost(embedded, tau) + penalty * (tau.n_segments - 1)
    if total <= largest_plain_total(embedded, penalty):
        return tau
    return search(_IntegerCosts(embedded.n, distances, float))


class _IntegerCosts(Costs):
    """The same doubles as integers, since in a sum of doubles a huge cost hides the rest."""

    def _to_be_added(self, costs: Numbers) -> Numbers:
        return as_integers(costs)

    def in_cost_units(self, value: Fraction) -> Number:
        return as_integer(value)

    def zeros(self, shape: int | tuple[int, int]) -> Numbers:
        return np.zeros(shape, dtype=object)


def _suffix_sums(values: Numbers) -> Numbers:
    """Entry s is the sum of ``values[s:]``."""
    return np.cumsum(values[::-1])[::-1]
