"""Distances under the linear, polynomial and cosine kernels."""

import math
from collections import Counter
from itertools import combinations_with_replacement

import numpy as np

from kcp_ref.engine.distances.euclidean import EuclideanDistances
from kcp_ref.engine.distances.kernel_distances import Points, VectorDistances
from kcp_ref.engine.features.features import Features, rounded
from kcp_ref.engine.numerics import EPS
from kcp_ref.inputs.types import Floats


class LinearDistances(EuclideanDistances):
    """d = ‖x − y‖². The points are their own features."""

    def __init__(self, matrix: Floats) -> None:
        super().__init__(matrix)
        self.refuse_overflow(self.span())

    def diagonal(self) -> Floats:
        return np.asarray(np.square(self.columns).sum(axis=0))

    def exact_features(self) -> Features | None:
        return Features(len(self.columns), lambda points: self.columns[:, points])

    def pair_sum(self, segment: slice) -> float:
        # |λ| Σ ‖x − mean‖². The first subtraction removes the offset, which the mean would round.
        shifted = self.columns[:, segment] - self.columns[:, segment.start, None]
        centred = shifted - shifted.mean(axis=1, keepdims=True)
        return float(centred.shape[1] * np.square(centred).sum())

    def sum_between(self, rows: slice, columns: slice) -> float:
        # Each pair's distance is the gap between the means, and the two deviations from them.
        origin = self.columns[:, rows.start, None]
        a, b = self.columns[:, rows] - origin, self.columns[:, columns] - origin
        each = np.square(a.mean(axis=1) - b.mean(axis=1)) + a.var(axis=1) + b.var(axis=1)
        return float(a.shape[1] * b.shape[1] * each.sum())


class PolynomialDistances(VectorDistances):
    """d as a sum of non-negative terms, where k(x,x) + k(y,y) − 2k(x,y) would cancel.

    With m = (x + y)/2, e = (x − y)/2, M = ‖m‖² + 1, E = ‖e‖² and P = 2⟨m, e⟩, the three kernel
    values are (M + E ± P)^q and (M − E)^q. By the binomial theorem,

        d = 2 Σ_{k even, k ≥ 2} C(q, k) (M + E)^(q−k) P^k  +  4 Σ_{k odd} C(q, k) M^(q−k) E^k.
    """

    def __init__(self, matrix: Floats, degree: int) -> None:
        super().__init__(matrix)
        self.degree = degree
        self.relative_error *= 4 * degree
        self.refuse_overflow(4 * float(self.diagonal().max()))

    def diagonal(self) -> Floats:
        return np.asarray((np.square(self.columns).sum(axis=0) + 1) ** self.degree)

    def features(self, most_rank: int) -> Features | None:
        """The monomials of degree q in (x, 1), each times the root of its multinomial count."""
        p, q = len(self.columns), self.degree
        if math.comb(p + q, q) > most_rank:
            return None
        monomials = list(combinations_with_replacement(range(p + 1), q))
        repeats = [math.prod(map(math.factorial, Counter(each).values())) for each in monomials]
        weights = np.sqrt([float(math.factorial(q) // count) for count in repeats])

        def of(points: slice) -> Floats:
            values = np.vstack([self.columns[:, points], np.ones(points.stop - points.start)])
            products = np.repeat(weights[:, None], values.shape[1], axis=1)
            for factors in np.transpose(monomials):
                products *= values[factors]
            return products

        return rounded(len(monomials), of, ((q + 2) * EPS) ** 2 * float(self.diagonal().sum()))

    def write(self, i: Points, j: Points, out: Floats) -> None:
        middle, apart, cross = np.ones_like(out), np.zeros_like(out), np.zeros_like(out)
        for values in self.columns:
            a, b = values[i] / 2, values[j] / 2
            m, e = a + b, a - b
            cross += m * e
            middle += np.square(m, out=m)
            apart += np.square(e, out=e)
        q, cross = self.degree, np.abs(2 * cross)
        out[...] = 0
        for k in range(1, q + 1):
            if k % 2:
                out += middle ** (q - k) * apart**k * (4.0 * math.comb(q, k))
            else:
                out += (middle + apart) ** (q - k) * cross**k * (2.0 * math.comb(q, k))


class CosineDistances(VectorDistances):
    """d = ‖x/‖x‖ − y/‖y‖‖², with each unit vector held as a sum of two doubles.

    One double would round away the small angles between vectors that share a large offset.
    """

    def __init__(self, matrix: Floats) -> None:
        super().__init__(matrix)
        high = np.ldexp(self.columns, -np.frexp(np.abs(self.columns).max(axis=0))[1])
        # Dividing by the largest entry first makes parallel vectors identical, bit for bit.
        high, low = _divide(high, np.zeros_like(high), np.abs(high).max(axis=0))
        self.columns, self.low = _divide(high, low, np.sqrt(np.square(high).sum(axis=0)))
        self.original = self.columns
        # The norm is rounded, which moves a point along its ray: at right angles to x − y.
        self.absolute_error = (2 * (len(high) + 4) * EPS) ** 2

    def features(self, most_rank: int) -> Features | None:
        """The unit vectors, each in one double."""
        squared_error = self.n * self.absolute_error
        return rounded(len(self.columns), lambda points: self.columns[:, points], squared_error)

    def write(self, i: Points, j: Points, out: Floats) -> None:
        out[...] = 0
        for high, low in zip(self.columns, self.low, strict=True):
            difference = high[i] - high[j]
            difference += low[i] - low[j]
            out += np.square(difference, out=difference)


def _divide(high: Floats, low: Floats, divisor: Floats) -> tuple[Floats, Floats]:
    """(high + low) / divisor as a sum of two doubles, by Dekker's exact product."""
    quotient = high / divisor
    (q1, q2), (d1, d2) = _halves(quotient), _halves(divisor)
    product = quotient * divisor
    product_error = q1 * d1 - product + q1 * d2 + q2 * d1 + q2 * d2
    return quotient, (high - product - product_error + low) / divisor


def _halves(values: Floats) -> tuple[Floats, Floats]:
    """Each value as a sum of two with 26 bits each, whose products are exact."""
    spread = values * (2.0**27 + 1)
    top = spread - (spread - values)
    return top, values - top
