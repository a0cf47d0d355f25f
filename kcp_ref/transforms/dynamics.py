"""``"dynamics"``: how often each shape occurs among the short windows of a block of rows.

A window less its mean is a *shape*. Each is named by the nearest of some typical shapes, which come
from one round of k-means. For each column and each width of window, a block then has

    f_k = √(the share of its windows that are named k),

so the linear kernel on blocks is Bhattacharyya's on their histograms.

Neighbouring windows overlap, so the blocks are not independent. The theory does not cover that, and
no shuffle gives the noise. The penalty comes from what a cut typically gains, and has no level.
"""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.numerics import EPS
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import within_limit
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats, Indices, SeriesLike
from kcp_ref.segmentation import Segmentation
from kcp_ref.transforms.base import Transform, numbers_for
from kcp_ref.transforms.regression import in_units

WIDTHS = (3, 4, 6, 8, 12, 16)
"""Pooling several widths does as well as choosing one."""

MOST_SHAPES, ROWS_PER_SHAPE, SAMPLE = 400, 6, 2_000
"""Typical shapes: at most so many, and one for every few rows; and the windows that settle them."""

BLOCKS, SHORTEST_BLOCK, LONGEST_BLOCK, MOST_BLOCKS = 200, 5, 100, 2_000
"""So many blocks, if they are then of 5 to 100 rows; but never more than the last."""

FEWEST_BLOCKS = 20

DITHER = 1e-3
"""Of a column's usual step: enough to break ties, and too little to change a shape."""

LEAST_SEGMENT, USUAL_SEGMENT = 1 / 30, 1 / 20
"""Shares of `BLOCKS`, or of all the blocks if they are fewer. Rarer shapes are noise."""

OVER_THE_MEDIAN, IN_A_SHORT_SERIES, SPREADS = 0.25, 100, 3
"""The three allowances in `penalty_for`. They are tuned, on real and simulated series."""


@dataclass(frozen=True)
class Dynamics(Transform):
    """Look at the shapes of short windows. The transformed series has a row for each block.

    >>> Dynamics().apply([0, 1] * 50 + [0, 0, 1, 1] * 25).shape
    (40, 198)
    """

    name: ClassVar[str] = "dynamics"

    def apply(self, x: SeriesLike) -> Floats:
        series = numbers_for(self.name, x)
        n, lengths = len(series), np.diff(block_edges(len(series)))
        blocks, count = (
            np.arange(len(lengths)).repeat(lengths),
            min(MOST_SHAPES, n // ROWS_PER_SHAPE),
        )
        size = len(lengths) * count * len(WIDTHS) * series.matrix.shape[1]
        within_limit(4 * size, "MAX_VALUES", "values for the histograms", "choose a few columns")
        histograms = [
            np.bincount(blocks * count + _names(column, width, count), None, len(lengths) * count)
            for column in _dithered(in_units(series.matrix)[0]).T
            for width in WIDTHS
        ]
        return np.sqrt(
            np.hstack([each.reshape(-1, count) for each in histograms]) / lengths[:, None]
        )

    def _seen(self, series: Series) -> Series:
        values = self.apply(series)
        return series.at_only(block_edges(len(series))[:-1], values)

    def _sizes(
        self, n: int, n_segments: int | None, min_size: int, max_size: int | None
    ) -> tuple[int, int | None]:
        lengths = np.diff(block_edges(n))
        least = math.ceil(min_size / lengths.min())
        most = None if max_size is None or max_size >= n else max_size // int(lengths.max())
        if most == 0:
            raise InputError(f"max_size={max_size} is under one block of {lengths.max()} rows")
        if min_size == 1:
            # The usual least length gives way to a count or a cap that leaves no room for it.
            usual = max(2, int(LEAST_SEGMENT * min(BLOCKS, len(lengths))))
            least = max(1, min(usual, len(lengths) // (n_segments or 1), (most or n) // 2))
        return least, most


def block_edges(n: int) -> Indices:
    """The first row of each block, and then n."""
    if n < FEWEST_BLOCKS * SHORTEST_BLOCK:
        raise InputError(f"dynamics needs {FEWEST_BLOCKS * SHORTEST_BLOCK} rows or more, not {n}")
    count = min(max(BLOCKS, n // LONGEST_BLOCK), n // SHORTEST_BLOCK, MOST_BLOCKS)
    return np.arange(count + 1) * n // count


def penalty_for(distances: KernelDistances, rows: int) -> float:
    """m·(1.25 + 100/rows) + 3·(m − q), for the median m and the lower quartile q of some gains.

    They are the gains of a cut between any two neighbouring stretches of the usual length. Few of
    those hold a change, so that is what noise gains.
    """
    n = distances.n
    length, gains = max(1, round(USUAL_SEGMENT * min(BLOCKS, n))), []
    for first in range(1, length + 1):
        tau = Segmentation.from_change_points(range(first, n, length), n)
        gains += gains_of_changes(distances, tau)[1:-1]
    quartile, median = np.quantile(gains, [0.25, 0.5])
    penalty = median * (1 + OVER_THE_MEDIAN + IN_A_SHORT_SERIES / rows) + SPREADS * (
        median - quartile
    )
    return float(penalty)


def _names(column: Floats, width: int, count: int) -> Indices:
    """For each row, the number of the typical shape nearest to the window that is centred on it."""
    windows = sliding_window_view(column, width)
    sample = _shapes(windows[np.random.default_rng(0).permutation(len(windows))[:SAMPLE]])
    typical = sample[:count].copy()
    nearest = _nearest(sample, typical)
    for k in np.unique(nearest):
        typical[k] = sample[nearest == k].mean(axis=0)
    starts = range(0, len(windows), SAMPLE)
    names = np.concatenate([_nearest(_shapes(windows[s : s + SAMPLE]), typical) for s in starts])
    return np.pad(names, (width // 2, (width - 1) // 2), mode="reflect")


def _shapes(windows: Floats) -> Floats:
    return np.asarray(windows - windows.mean(axis=1, keepdims=True))


def _dithered(values: Floats) -> Floats:
    """Counts and noiseless data repeat a few shapes exactly. This spreads those over many names."""
    steps = np.abs(np.diff(values, axis=0)).T
    usual = [np.median(each[each > 0]) if each.any() else 1 for each in steps]
    return np.asarray(
        values / np.maximum(usual, EPS) + np.random.default_rng(0).normal(0, DITHER, values.shape)
    )


def _nearest(shapes: Floats, typical: Floats) -> Indices:
    return np.asarray((shapes @ typical.T - np.square(typical).sum(axis=1) / 2).argmax(axis=1))
