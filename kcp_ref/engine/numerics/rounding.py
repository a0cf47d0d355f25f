"""The one bound on rounding, from which every tolerance comes."""

from typing import TypeVar

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.numerics import EPS
from kcp_ref.inputs.types import Floats

Total = TypeVar("Total", float, Floats)


def rounding_error(distances: KernelDistances, total: Total) -> Total:
    """A bound on the error of a computed n·crit(τ) of size ``total``.

    The total is a sum of non-negative terms d(i, j)/|λ| and penalties. Each d has the error that
    its kernel states. However the sum is arranged (along a row, then over rows, then over
    segments), a term passes through fewer than 2n + 8 operations, each of which rounds by ε/2.
    In a user's Gram matrix a term may be negative, by at most its ``defect``.
    """
    size = abs(total) + 2 * distances.n * distances.defect
    return relative_rounding(distances) * size + distances.n * distances.absolute_error


def relative_rounding(distances: KernelDistances) -> float:
    """The part of that bound that is in proportion to the total."""
    return distances.relative_error + (distances.n + 4) * EPS


def segment_error(distances: KernelDistances, length: int) -> float:
    """A bound on the relative error of the cost of one segment, from pairs or from exact features.

    The second is the larger: see `segment_sums.joining_error`, for a block of at most 256 points.
    """
    return 4 * (min(length, 256) + 1) * distances.relative_error + length * EPS
