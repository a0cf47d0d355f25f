"""The distances that a decomposition needs from the sample, in fractions or in floating point."""

from collections.abc import Hashable, Iterator
from fractions import Fraction

import numpy as np

from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Number, Numbers, Observation
from kcp_ref.inputs.values import is_row
from kcp_ref.kernels.base import embed
from kcp_ref.theory.kernel_means import mean_distance, mean_distances, point
from kcp_ref.theory.model import Model


class FloatObservations:
    """For any n, in O(n) memory."""

    def __init__(self, model: Model, x: Series) -> None:
        self._distances = embed(x, model.kernel)[1]
        columns = [mean_distances(model.kernel, x, law) for law in model.laws]
        self.to_laws: Numbers = np.column_stack(columns)
        """E d(X_i, X′), for each observation and each law."""

    def pair_sum(self, start: int, stop: int) -> Number:
        """The sum of d(i, j) over start ≤ i < j < stop."""
        return self._distances.pair_sum(slice(start, stop))

    def prefix_pair_sums(self) -> Iterator[Number]:
        """``pair_sum(0, k)`` for k = 1, …, n."""
        total = 0.0
        for j in range(self._distances.n):
            total += self._distances.matrix(slice(j, j + 1), slice(0, j)).sum()
            yield total


class ExactObservations:
    """The kernel is evaluated on distinct values only, so a finite law allows any n."""

    def __init__(self, model: Model, x: Series) -> None:
        seen: dict[Hashable, tuple[int, Observation]] = {}
        items = list(x)
        self._codes = np.array([seen.setdefault(_key(v), (len(seen), v))[0] for v in items])
        values = [value for _, value in seen.values()]
        gram = model.kernel.exact_gram(values)
        self._distances = gram.diagonal()[:, None] + gram.diagonal() - 2 * gram
        to_laws = [[mean_distance(model.kernel, point(v), p) for p in model.laws] for v in values]
        self.to_laws: Numbers = np.array(to_laws, dtype=object)[self._codes]

    def pair_sum(self, start: int, stop: int) -> Number:
        codes, counts = np.unique(self._codes[start:stop], return_counts=True)
        weights = counts.astype(object)
        return Fraction(weights @ self._distances[np.ix_(codes, codes)] @ weights, 2)

    def prefix_pair_sums(self) -> Iterator[Number]:
        total, to_earlier = Fraction(0), np.zeros_like(self._distances[0])
        for code in self._codes:
            total, to_earlier = total + to_earlier[code], to_earlier + self._distances[code]
            yield total


def _key(value: Observation) -> Hashable:
    """Equal for equal observations, as far as that can be told."""
    if is_row(value):
        return tuple(map(_key, value))
    return value if isinstance(value, Hashable) else ("unhashable", id(value))
