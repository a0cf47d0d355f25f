"""The Gaussian kernel that the default takes for numbers: a few are tried, and share the level.

A wide bandwidth sees a change of level best, and a narrow one a change of shape. A change in a few
columns of many is seen best without the others. Each kernel gets its own penalty from `rule`, and
scores Σ (1 − permutation penalty / gain) over its changes: nearly 1 for a clear change, and nearly
0 for a doubtful one. The highest score wins.
"""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.bandwidth import median_distance
from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Flags, Floats
from kcp_ref.kernels import Gaussian
from kcp_ref.kernels.base import embed
from kcp_ref.search.fast.search import Search
from kcp_ref.search.request import Sizes
from kcp_ref.selection.auto.jumps import Jumps
from kcp_ref.selection.auto.permutation import largest_gains
from kcp_ref.selection.auto.rule import Choice, choose

WIDE = 2.0
"""Times the median distance between rows. The kernel is then nearly linear, but for outliers."""

NARROW = (0.5, 0.125)
"""Times the median distance between neighbours: for a change of spread, and for one of modes."""

MOST_ROWS = 2_000
"""The kernels are compared on every k-th row of a longer series, to bound the time."""

MUTED = 1e12
"""A column is left out by a scale this many times its range, where rounding hides it."""


@dataclass(frozen=True)
class Candidate:
    kernel: Gaussian
    kept: Flags
    """The columns that it sees."""
    level: float
    """Its share of the false alarms."""


def widest(matrix: Floats, scales: Floats | None) -> Gaussian:
    """The kernel for changes of level."""
    median = median_distance(matrix, np.ones(matrix.shape[1]) if scales is None else scales)
    return Gaussian(WIDE * (median or 1.0), scales=scales)


def best_candidate(
    series: Series, scales: Floats | None, level: float, min_size: int
) -> tuple[Candidate, Choice | None]:
    """The winner; with its penalty, if that was found on every row."""
    matrix, stride = series.matrix, math.ceil(len(series) / MOST_ROWS)
    rows, p = series if stride == 1 else as_series(matrix[::stride]), matrix.shape[1]
    units, jumps = np.ones(p) if scales is None else scales, Jumps(rows.matrix, level)

    def scored(candidate: Candidate) -> tuple[float, Candidate, Choice]:
        distances = embed(rows, candidate.kernel)[1]
        shortest = min(max(1, min_size // stride), len(rows))
        search = Search(distances, Sizes(shortest, len(rows)))
        seen = jumps if candidate.kept.all() else Jumps(rows.matrix[:, candidate.kept], level)
        choice = choose(search, seen, candidate.level, step_3=True)
        gains = gains_of_changes(distances, search.with_penalty(choice.penalty).segmentation)
        price = choice.permutation_penalty
        return sum(1 - price / max(gain, price) for gain in gains), candidate, choice

    # Changes of level are the commonest, so the wide kernel gets half of the level, and any tie.
    everything, share = np.ones(p, bool), level / 2 / (len(NARROW) + (p > 1))
    results = [scored(Candidate(widest(matrix, scales), everything, level / 2))]
    first, others = results[0][2], []
    if first.is_independent:
        # Dependent noise would fill a narrow kernel with changes of its own.
        steps = np.hypot.reduce(np.abs(np.diff(matrix, axis=0)) / units, axis=1)
        for factor in NARROW if steps.any() else ():
            kernel = Gaussian(factor * float(np.median(steps[steps > 0])), scales=scales)
            others.append(Candidate(kernel, everything, share))
    if p > 1 and len(matrix) > 2:
        kept = _with_a_step(matrix) if first.is_independent else jumps.in_column
        if 0 < kept.sum() < p:
            muted = np.minimum(np.maximum(np.ptp(matrix, axis=0), units), 1e290) * MUTED
            bandwidth = widest(matrix[:, kept], units[kept]).bandwidth
            kernel = Gaussian(bandwidth, scales=np.where(kept, units, muted))
            # Any of the p columns might have stood out by chance.
            others.append(Candidate(kernel, kept, share / p))
    _, winner, choice = max([*results, *map(scored, others)], key=lambda result: result[0])
    return winner, choice if stride == 1 else None


def _with_a_step(matrix: Floats) -> Flags:
    """The columns whose ranks show a step in level or in spread; or else the one that most does.

    By chance, the best of n·p places gains about 2 log(n·p) variances.
    """
    gains = []
    for column in matrix.T:
        _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
        # Equal values share the mean of their ranks.
        ranks = (counts.cumsum() - counts / 2)[codes] - len(column) / 2
        scores = np.column_stack([ranks, ranks**2 - np.mean(ranks**2)])
        spreads = scores.std(axis=0)
        scores /= np.where(spreads > 0, spreads, 1)
        gains.append(largest_gains(scores[:, :, None], 0 * scores).max())
    return np.array(gains) >= min(2 * math.log(matrix.size), max(gains))
