"""Distances under the polynomial and the cosine kernel."""

import math

import numpy as np

from kcp_ref.engine.sample import EPS, VectorSample
from kcp_ref.inputs.types import Floats

__all__: list[str] = []


class PolynomialSample(VectorSample):
    """d as a sum of non-negative terms, where k(x,x) + k(y,y) − 2k(x,y) would cancel.

    With m = (x + y)/2, e = (x − y)/2, M = ‖m‖² + 1, E = ‖e‖² and P = 2⟨m, e⟩, the three kernel
    values are (M + E ± P)^q and (M − E)^q. By the binomial theorem,

        d = 2 Σ_{j even, j ≥ 2} C(q, j) (M + E)^(q−j) P^j  +  4 Σ_{j odd} C(q, j) M^(q−j) E^j.
    """

    def __init__(self, matrix: Floats, degree: int) -> None:
        super().__init__(matrix)
        self.degree = degree
        self.relative_error *= 4 * degree
        self.refuse_overflow(4 * float(self.diagonal().max()))

    def diagonal(self) -> Floats:
        return np.asarray((np.square(self.columns).sum(axis=0) + 1) ** self.degree)

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        middle, apart, cross = np.ones_like(out), np.zeros_like(out), np.zeros_like(out)
        for values in self.columns:
            a, b = values[rows, None] / 2, values[columns] / 2
            m, e = a + b, a - b
            cross += m * e
            middle += np.square(m, out=m)
            apart += np.square(e, out=e)
        q, cross = self.degree, np.abs(2 * cross)
        out[...] = 0
        for j in range(1, q + 1):
            if j % 2:
                out += middle ** (q - j) * apart**j * (4.0 * math.comb(q, j))
            else:
                out += (middle + apart) ** (q - j) * cross**j * (2.0 * math.comb(q, j))


class CosineSample(VectorSample):
    """d = ‖x/‖x‖ − y/‖y‖‖², with each unit vector held as a sum of two doubles.

    One double would round away the small angles between vectors that share a large offset.
    """

    def __init__(self, matrix: Floats) -> None:
        super().__init__(matrix)
        high = np.ldexp(self.columns, -np.frexp(np.abs(self.columns).max(axis=0))[1])
        # Dividing by the largest entry first makes parallel vectors identical, bit for bit.
        high, low = _divide(high, np.zeros_like(high), np.abs(high).max(axis=0))
        self.columns, self.low = _divide(high, low, np.sqrt(np.square(high).sum(axis=0)))
        # The norm is rounded, which moves a point along its ray: at right angles to x − y.
        self.absolute_error = (2 * (len(high) + 4) * EPS) ** 2

    def fill(self, rows: slice, columns: slice, out: Floats) -> None:
        out[...] = 0
        for high, low in zip(self.columns, self.low, strict=True):
            difference = high[rows, None] - high[columns]
            difference += low[rows, None] - low[columns]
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
