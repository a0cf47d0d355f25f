"""Cumulative sums and matrix products, each done in the way that NumPy is fastest at its size."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise

import numpy as np

from kcp_ref.inputs.types import Floats, Indices

_ONE_THREAD = 64**3
"""BLAS hands larger products to its threads, which costs more than it gains on thin matrices."""

_SHORT_ROW = 96
"""Up to this length, one product with a triangle is the quickest cumulative sum."""

SUMMED_TOGETHER = 16
"""`sums_from` is quickest on rows whose length is a multiple of this."""


@contextmanager
def tuned_for_blocks() -> Iterator[None]:
    """Settings for many operations on small matrices. They change no result."""
    # Freeing one large array tells glibc's malloc to keep smaller ones for reuse. Otherwise each
    # temporary goes back to the system, and its page faults take a quarter of a short search.
    np.empty(2**21)
    with np.errstate():
        # With its usual buffer, NumPy copies a broadcast operand before it adds short rows.
        np.setbufsize(64)
        yield


@lru_cache(maxsize=16)
def triangle(size: int) -> Floats:
    """Ones on and below the diagonal. A product with it is a cumulative sum."""
    return np.tri(size)


def sums_down(rows: Floats) -> Floats:
    """Row t becomes the sum of the rows up to t. ``rows`` may be overwritten."""
    if len(rows) * rows.size <= 4 * _ONE_THREAD:
        return thin_product(triangle(len(rows)), rows)
    # cumsum is not vectorised, so on long rows a loop of additions is several times faster.
    rows = np.ascontiguousarray(rows)
    for above, row in pairwise(rows):
        row += above
    return rows


def sums_from(values: Floats, starts: Indices) -> Floats:
    """Entry [j, k] is the sum of row j from column ``starts[k]`` on. ``starts`` increase."""
    if 8 * len(starts) > values.shape[1]:
        return sums_from_each(values).take(starts, axis=1)
    between = np.add.reduceat(values, starts, axis=1)
    return sums_from_each(between)


def sums_from_each(values: Floats) -> Floats:
    """`sums_from` for every column."""
    height, width = values.shape
    if width <= _SHORT_ROW:
        return thin_product(values, triangle(_SHORT_ROW)[:width, :width])
    if width % SUMMED_TOGETHER:
        return np.asarray(values[:, ::-1].cumsum(axis=1)[:, ::-1])
    # Within short groups by a product, and across them by cumsum, which is not vectorised.
    groups = values.reshape(-1, SUMMED_TOGETHER).copy()
    totals = (groups @ np.ones(SUMMED_TOGETHER)).reshape(height, -1)
    last_of_each = groups[:, -1].reshape(totals.shape)
    last_of_each[:, :-1] += totals[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return (groups @ triangle(SUMMED_TOGETHER)).reshape(height, width)


def thin_product(left: Floats, right: Floats) -> Floats:
    """``left @ right``, in slices that stay on one thread if ``left`` has few columns."""
    step = max(1, _ONE_THREAD // max(left.size, 1))
    if right.shape[1] <= step or left.shape[1] > 128:
        return left @ right
    product = np.empty((len(left), right.shape[1]))
    for start in range(0, right.shape[1], step):
        np.matmul(left, right[:, start : start + step], out=product[:, start : start + step])
    return product
