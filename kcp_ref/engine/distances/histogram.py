"""Distances under the χ² kernel."""

import numpy as np

from kcp_ref.engine.distances.kernel_distances import Points, VectorDistances
from kcp_ref.inputs.types import Floats


class ChiSquaredDistances(VectorDistances):
    def __init__(self, matrix: Floats) -> None:
        super().__init__(matrix)
        if matrix.max() > 8e307:
            self.refuse_overflow(np.inf)

    def write(self, i: Points, j: Points, out: Floats) -> None:
        out[...] = 0
        for bins in self.columns:
            difference = bins[i] - bins[j]
            # The smallest double, in place of an empty bin, turns 0/0 into 0.
            term = np.maximum(bins[i], 5e-324) + bins[j]
            np.divide(difference, term, out=term)
            term *= difference
            out += term
        out *= -0.5
        np.expm1(out, out=out)
        out *= -2
