"""The penalty that independent noise beats only with a stated probability: a permutation test.

Shuffling the points of a segment keeps their distribution and destroys any change. So the largest
gain that a shuffle offers, per change point, is a draw of the least penalty that leaves noise
uncut. A largest gain nearly follows a Gumbel law, so the mean and the spread of a few dozen draws
give the penalty for any level, and for a series longer than the part that was shuffled.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.sketch import sketch_of, stretch_factor
from kcp_ref.inputs.types import Floats
from kcp_ref.segmentation import Segmentation

LEVEL = 0.05
"""The customary level of a test."""

SHUFFLES = 64
"""Enough for the penalty to be right to about 7%."""

MARGIN = 2.5
"""Only some windows are tried, and the fitted law's tail is a little light: together they give
about 1.5 to 2 times the false alarms aimed at. So the aim is the level over this."""

LONGEST_STRETCH, MOST_POINTS, MOST_STRETCHES, MOST_COORDINATES = 1_000, 2_000, 8, 12
"""The budget for shuffling, which keeps it to some hundredths of a second on any series."""

KEPT_SHARE = 0.99
"""Noise in a direction counts by the square of its variance, so a few directions give this much."""

FINENESS = 3
"""Each window is longer than the last by one part in this, and moves by half as much."""

HEADROOM = 0.001
"""Where every shuffle gains the same, the penalty must still be above that."""


def calibrated(distances: KernelDistances, tau: Segmentation, level: float, min_size: int) -> float:
    """The penalty at which noise cuts some segment of τ with probability ``level`` or less."""
    stretches = _noisiest(distances, tau, min_size)
    if not stretches:
        return 0.0
    gains = np.max([_shuffled_gains(distances, each, min_size) for each in stretches], axis=0)
    unit = float(gains.max())
    if unit == 0:
        return 0.0
    # Each part of the series is a chance of a false alarm, so a part gets its share of the level.
    share = sum(each.stop - each.start for each in stretches) / distances.n / MARGIN
    scale = float((gains / unit).std()) * math.sqrt(6) / math.pi
    standard = -math.log(-math.log1p(-level) * share) - np.euler_gamma
    return unit * (float((gains / unit).mean()) + scale * standard) * (1 + HEADROOM)


def _noisiest(distances: KernelDistances, tau: Segmentation, min_size: int) -> list[slice]:
    """The stretches to shuffle, each within one segment. The noisiest set the penalty."""
    # Half of the longest must still have room for two segments.
    longest, stretches = max(LONGEST_STRETCH, 4 * min_size), []
    for start, stop in pairwise(_without_lone_points(distances, tau)):
        if stop - start >= 2 * min_size:
            edges = np.linspace(start, stop, math.ceil((stop - start) / longest) + 1).astype(int)
            stretches += [slice(a, b) for a, b in pairwise(edges.tolist())]
    stretches.sort(key=lambda each: -float(distances.steps[each.start : each.stop - 1].mean()))
    before = np.cumsum([0] + [each.stop - each.start for each in stretches])
    return stretches[: min(MOST_STRETCHES, int(np.searchsorted(before, MOST_POINTS)))]


def _without_lone_points(distances: KernelDistances, tau: Segmentation) -> list[int]:
    """A segment of one point is an outlier, which is noise: it joins the nearer neighbour."""
    step_at = np.concatenate([[np.inf], distances.steps, [np.inf]])
    lone = [start for start, stop in pairwise(tau.boundaries) if stop == start + 1]
    joins = {start if step_at[start] <= step_at[start + 1] else start + 1 for start in lone}
    return [cut for cut in tau.boundaries if cut not in joins]


def _shuffled_gains(distances: KernelDistances, stretch: slice, min_size: int) -> Floats:
    """The largest gain per change point, in each shuffle of one stretch."""
    sketch = sketch_of(distances, stretch, np.random.default_rng([1, stretch.start]))
    if sketch.unit == 0:
        return np.zeros(SHUFFLES)
    weights = np.cumsum(sketch.coordinates.var(axis=0) ** 2)
    rank = min(MOST_COORDINATES, 1 + int(np.searchsorted(weights, KEPT_SHARE * weights[-1])))
    factor = stretch_factor(distances, stretch, sketch, rank)
    kept = sketch.coordinates[:, :rank] * math.sqrt(factor)
    beyond = sketch.squares - np.square(kept).sum(axis=1)

    rng = np.random.default_rng([2, stretch.start])
    orders = rng.permuted(np.tile(np.arange(len(kept)), (SHUFFLES, 1)), axis=1).T
    return sketch.unit * largest_gains(kept[orders], beyond[orders], min_size)


def largest_gains(series: Floats, beyond: Floats, min_size: int = 1) -> Floats:
    """For several centred series: the most that one cut gains, or two cuts gain each.

    ``series`` is indexed by the point, the series and the coordinate. ``beyond`` is each point's
    squared norm less that of its coordinates. A window of m points out of n, whose sum is S, gains
    ‖S‖²·n / (m·(n − m)) by being cut from the rest.
    """
    n = len(series)
    sums = np.concatenate([0 * series[:1], series.cumsum(axis=0)])
    extra = np.concatenate([0 * beyond[:1], beyond.cumsum(axis=0)])

    m = np.arange(min_size, n - min_size + 1)[:, None]
    inside = extra[m[:, 0]]
    squares = np.square(sums[m[:, 0]]).sum(axis=2) * n / (m * (n - m))
    best: Floats = (squares + inside / m + (extra[n] - inside) / (n - m) - extra[n] / n).max(axis=0)

    for length, stride in _windows(n, min_size):
        window_sums = sums[length::stride] - sums[:-length:stride]
        inside = extra[length::stride] - extra[:-length:stride]
        squares = np.einsum("isc,isc->is", window_sums, window_sums) * n / (length * (n - length))
        gains = squares + inside / length + (extra[n] - inside) / (n - length) - extra[n] / n
        best = np.maximum(best, gains.max(axis=0) / 2)
    return best


def _windows(n: int, min_size: int) -> Iterator[tuple[int, int]]:
    """Each length to try, with its stride."""
    length = min_size
    while length <= n - 2 * min_size:
        yield length, max(1, length // (2 * FINENESS))
        length += max(1, length // FINENESS)
