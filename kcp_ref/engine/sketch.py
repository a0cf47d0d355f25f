"""Rough coordinates for a stretch of a series, under any kernel.

They serve statistics, where a few per cent do not matter. No search uses them.
"""

from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.inputs.types import Floats

_MOST_PIVOTS, _MOST_VALUES = 48, 10**7
"""These bound the time, and the memory to 80 MB."""
_ROUNDING = 1e-14
_LEFT_OUT = 0.005
"""The share of the variance that the coordinates may miss."""


@dataclass(frozen=True)
class Sketch:
    """Φ(X_i) less its mean over the stretch, in a unit that keeps squares in range."""

    coordinates: Floats
    """A row for each point, and a column for each direction, the one of most variance first."""
    squares: Floats
    """The whole squared norm of each point, with what the coordinates miss."""
    unit: float
    """The squared distance that counts as 1."""


def sketch_of(distances: KernelDistances, stretch: slice, rng: np.random.Generator) -> Sketch:
    """By a Cholesky factor, whose pivots are drawn in proportion to what is still missed."""

    def distances_from(i: int) -> Floats:
        point = slice(stretch.start + i, stretch.start + i + 1)
        return distances.matrix(point, stretch).ravel()

    # Any point can be the origin, but one far from the rest would swamp their differences.
    steps = distances.steps[stretch.start : stretch.stop - 1]
    to_origin = distances_from(int(steps.argmin()) if len(steps) else 0)
    unit = float(to_origin.max())
    if unit <= distances.resolution:
        return Sketch(np.zeros((len(to_origin), 1)), np.zeros(len(to_origin)), 0.0)

    to_origin = np.maximum(to_origin / unit, 0)
    most = max(6, min(_MOST_PIVOTS, _MOST_VALUES // len(to_origin)))
    missed, rows, variance = to_origin.copy(), np.zeros((most, len(to_origin))), 0.0
    for rank, draw in enumerate(rng.random(most)):
        factor = rows[: rank + 1]
        so_far = missed.cumsum()
        pivot = int(np.searchsorted(so_far, draw * so_far[-1], side="right"))
        products = (to_origin + to_origin[pivot] - distances_from(pivot) / unit) / 2
        factor[rank] = (products - factor[:, pivot] @ factor) / np.sqrt(missed[pivot])
        missed, variance = np.maximum(missed - factor[rank] ** 2, 0), variance + factor[rank].var()
        if missed.mean() <= _LEFT_OUT * variance + _ROUNDING:
            break

    centred = factor.T - factor.mean(axis=1)
    _, directions = np.linalg.eigh(centred.T @ centred)
    squares = np.square(centred).sum(axis=1) + missed
    return Sketch(centred @ directions[:, ::-1], squares, unit)


def stretch_factor(distances: KernelDistances, stretch: slice, sketch: Sketch, rank: int) -> float:
    """How much larger the inner products of two points are than the first ``rank`` coordinates say.

    It is the ratio of their root mean squares, over the first points of the stretch.
    """
    count = min(stretch.stop - stretch.start, 128)
    first = slice(stretch.start, stretch.start + count)
    kept = sketch.coordinates[:count, :rank]
    whole = _size_off_the_diagonal(distances.matrix(first, first) / (-2 * sketch.unit))
    return max(1.0, whole / (_size_off_the_diagonal(kept @ kept.T) or np.inf))


def _size_off_the_diagonal(products: Floats) -> float:
    centred = products - products.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    np.fill_diagonal(centred, 0)
    return float(np.linalg.norm(centred))
