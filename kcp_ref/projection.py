"""Π_τ (Section 2.4): the orthogonal projection onto the sequences constant on each segment of τ."""

from fractions import Fraction

import numpy as np

from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import as_numbers
from kcp_ref.inputs.types import Numbers, SeriesLike
from kcp_ref.segmentation import SegmentationLike, as_segmentation

__all__ = ["project", "projection_matrix"]


def project(f: SeriesLike, tau: SegmentationLike) -> Numbers:
    """Π_τ f, by Eq. (2.5): each f_i becomes the mean of f over the segment that holds i.

    ``f`` has a number or a vector for each observation. The result is in fractions if ``f`` holds
    a `Fraction`, and otherwise in doubles.

    >>> project([1, 3, 5, 5, 8], [0, 2, 5])
    array([2., 2., 6., 6., 6.])
    """
    values = as_numbers(f)
    tau = as_segmentation(tau, len(values))
    projected = np.empty_like(values)
    for segment, length in zip(tau.segments, tau.lengths, strict=True):
        projected[segment] = values[segment].sum(axis=0) / length
    return projected


def projection_matrix(tau: SegmentationLike, *, exact: bool = False) -> Numbers:
    """Π_τ of Eq. (2.5) as an n×n matrix: 1/|λ| where i and j share the segment λ, and 0 elsewhere.

    The entries are fractions if ``exact``, and otherwise doubles.

    >>> projection_matrix([0, 1, 3]).tolist()
    [[1.0, 0.0, 0.0], [0.0, 0.5, 0.5], [0.0, 0.5, 0.5]]
    """
    tau = as_segmentation(tau)
    within_limit(tau.n, "MAX_MATRIX_POINTS", "rows", "project(f, tau) needs no matrix")
    matrix = np.full((tau.n, tau.n), Fraction(0), dtype=object if exact else float)
    for segment, length in zip(tau.segments, tau.lengths, strict=True):
        matrix[segment, segment] = Fraction(1, length)
    return matrix
