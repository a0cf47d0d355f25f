"""The one bound on rounding, from which every tolerance comes."""

from typing import TypeVar

from kcp_ref.engine.sample import EPS, Sample
from kcp_ref.inputs.types import Floats

__all__: list[str] = []

Total = TypeVar("Total", float, Floats)


def rounding_error(sample: Sample, total: Total) -> Total:
    """A bound on the error of a computed n·crit(τ) of size ``total``.

    The total is a sum of non-negative terms d(i, j)/|λ| and penalties. Each d has the error that
    its kernel states. However the sum is arranged (along a row, then over rows, then over
    segments), a term passes through fewer than 2n + 8 operations, each of which rounds by ε/2.
    In a user's Gram matrix a term may be negative, by at most the sample's ``defect``.
    """
    relative = relative_rounding(sample)
    return relative * (abs(total) + 2 * sample.n * sample.defect) + sample.n * sample.absolute_error


def relative_rounding(sample: Sample) -> float:
    """The part of that bound that is in proportion to the total."""
    return sample.relative_error + (sample.n + 4) * EPS


def segment_error(sample: Sample, length: int) -> float:
    """A bound on the relative error of the cost of one segment, from pairs or from exact features.

    The second is the larger: see `runs.joining_error`, where a block has at most 256 points.
    """
    return 4 * (min(length, 256) + 1) * sample.relative_error + length * EPS
