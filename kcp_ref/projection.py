"""Π_τ (Section 2.4): the orthogonal projection onto the sequences constant on each segment of τ.

Both functions keep fractions exact.
"""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kcp_ref._checks import within_limit
from kcp_ref._data import as_matrix, as_series, entries
from kcp_ref._exact import fraction
from kcp_ref.segmentation import Segmentation, _as_segmentation

__all__ = ["project", "projection_matrix"]


def project(f: Any, tau: Segmentation) -> NDArray[Any]:
    """Π_τ f, by Eq. (2.5): each f_i becomes the mean of f over the segment that holds i.

    ``f`` has a number or a vector for each observation.

    >>> project([1, 3, 5, 5, 8], Segmentation([0, 2, 5]))
    array([2., 2., 6., 6., 6.])
    """
    values = _as_numbers(f)
    projected = np.empty_like(values)
    for segment in _as_segmentation(tau, len(values)).segments:
        projected[segment] = values[segment].sum(axis=0) / len(values[segment])
    return projected


def projection_matrix(tau: Segmentation, *, exact: bool = False) -> NDArray[Any]:
    """Π_τ as an n×n matrix: 1/|λ| where i and j lie in the same segment λ, and 0 elsewhere.

    >>> projection_matrix(Segmentation([0, 1, 3])).tolist()
    [[1.0, 0.0, 0.0], [0.0, 0.5, 0.5], [0.0, 0.5, 0.5]]
    """
    tau = _as_segmentation(tau)
    within_limit(tau.n, "MAX_MATRIX_POINTS", "rows", "project(f, tau) needs no matrix")
    matrix = np.full((tau.n, tau.n), Fraction(0), dtype=object if exact else float)
    for segment, length in zip(tau.segments, tau.lengths, strict=True):
        matrix[segment, segment] = Fraction(1, length)
    return matrix


def _as_numbers(f: Any) -> NDArray[Any]:
    """``f`` as an array of fractions if it holds one, and otherwise of doubles."""
    series = as_series(f)
    if (isinstance(series, list) or series.dtype.hasobject) and any(
        isinstance(value, Fraction) for item in series for value in entries(item)
    ):
        as_matrix([[0 if isinstance(v, Fraction) else v for v in entries(i)] for i in series])
        return np.asarray(np.frompyfunc(fraction, 1, 1)(np.array(series, dtype=object)))
    return as_matrix(series).reshape(np.shape(series))
