"""Cumulative sums and matrix products, each done in the way that NumPy is fastest at its size."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise

import numpy as np

from kcp_ref.inputs.types import Floats, Indices

_ONE_THREAD = 64**3
"""BLAS hands larger products to its threads, which costs more than it gains on thin matrices."""

_GROUP = 16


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
    if len(rows) * rows.size <= _ONE_THREAD:
        return triangle(len(rows)) @ rows
    # cumsum is not vectorised, so on long rows a loop of additions is several times faster.
    rows = np.ascontiguousarray(rows)
    for above, row in pairwise(rows):
        row += above
    return rows


def sums_from(values: Floats, starts: Indices) -> Floats:
    """Entry [j, k] is the sum of row j from column ``starts[k]`` on. ``starts`` increase."""
    if 8 * len(starts) > values.shape[1] and values.shape[1] % _GROUP == 0:
        return _sums_from_each(values).take(starts, axis=1)
    if 4 * len(starts) > values.shape[1] - starts[0]:
        backwards = values[:, starts[0] :][:, ::-1].cumsum(axis=1)
        return np.asarray(backwards.take(values.shape[1] - 1 - starts, axis=1))
    between = np.add.reduceat(values, starts, axis=1)
    if len(starts) <= 32:
        return np.asarray(between @ triangle(32)[: len(starts), : len(starts)])
    return np.asarray(between[:, ::-1].cumsum(axis=1)[:, ::-1])


def _sums_from_each(values: Floats) -> Floats:
    """`sums_from` for every column: within short groups by a product, across them by cumsum."""
    groups = values.reshape(len(values), -1, _GROUP).copy()
    totals = groups @ np.ones(_GROUP)
    groups[:, :-1, -1] += totals[:, :0:-1].cumsum(axis=1)[:, ::-1]
    return (groups @ triangle(_GROUP)).reshape(values.shape)


def thin_product(left: Floats, right: Floats) -> Floats:
    """``left @ right``, in slices that stay on one thread if ``left`` has few columns."""
    step = max(1, _ONE_THREAD // left.size)
    if right.shape[1] <= step or left.shape[1] > 128:
        return left @ right
    product = np.empty((len(left), right.shape[1]))
    for start in range(0, right.shape[1], step):
        np.matmul(left, right[:, start : start + step], out=product[:, start : start + step])
    return product
