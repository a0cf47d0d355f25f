"""The ``"auto"`` penalty for one kernel. The rule is this project's, not the paper's.

1. Take the penalty that shuffled noise beats only rarely (`shuffles`). Changes would pass for noise
   there, so shuffle again within the segments found, until the penalty settles.
2. If the noise lingers, multiply the penalty by its long-run variance over its variance.
3. If the series drifts, raise the penalty until every change is abrupt.

`background` decides the last two. A series with no noise gets a penalty that keeps every change.
"""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.inputs.types import Floats
from kcp_ref.search.fast.search import Search
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.background import Background, background_of, inflation, is_abrupt
from kcp_ref.selection.fits import coarser, least_squares_gains, tamed
from kcp_ref.selection.shuffles import calibrated

__all__: list[str] = []

LEVEL = 0.05

_ROUNDS = 3
_LONG = 2_000


@dataclass(frozen=True)
class Choice:
    """A penalty, and how it was reached."""

    penalty: float
    if_independent: float
    """What step 1 gave."""
    background: Background | None
    """None for a series with no noise."""


def auto_penalty(
    search: Search, columns: Floats, level: float, background: Background | None = None
) -> Choice:
    """Apply the rule. ``columns`` are the series as numbers; ``background`` is theirs, if known."""
    if (penalty := without_noise(search)) is not None:
        return Choice(penalty, penalty, None)
    penalty = if_independent = _for_independent_noise(search, level)
    tau = search.with_penalty(penalty).segmentation
    background = background or background_of(columns, tau)
    if background.correlation and tau.n_segments > 1:
        base = calibrated(search.distances, background.tau, level, search.min_size)
        penalty = max(penalty, base * inflation(background.correlation))
    if background.drifts and tau.n_segments > 1:
        penalty = _until_abrupt(search, tamed(columns), penalty)
    return Choice(penalty, if_independent, background)


def _for_independent_noise(search: Search, level: float) -> float:
    distances, tau = search.distances, Segmentation([0, search.distances.n])
    variance = _variance(distances)
    penalty = trial = calibrated(distances, tau, level, search.min_size) or distances.n * variance
    # Where neighbours are clearly more alike than other pairs, some of the variance is not noise.
    share = float(distances.steps.mean()) / 2 / variance
    if share < max(0.4, 1 - 2 / math.sqrt(distances.n)):
        trial *= share
    for _ in range(_ROUNDS):
        found = search.with_penalty(trial).segmentation
        if found == tau:
            break
        tau, before = found, trial
        penalty = trial = calibrated(distances, tau, level, search.min_size) or trial
        if 0.9 < penalty / before < 1.1:
            break
    return penalty


def _until_abrupt(search: Search, columns: Floats, penalty: float) -> float:
    """Raise the penalty past the gain of the largest gradual change, again and again."""
    while True:
        found, last = search.with_penalty(penalty).segmentation, None
        # On a long series, merging segments looks ahead, and saves most of the searches.
        for tau in coarser(columns, found) if found.n > _LONG else [found]:
            largest_first = (1 + np.argsort(-least_squares_gains(columns, tau))).tolist()
            gradual = next((i for i in largest_first if not is_abrupt(columns, tau, i)), None)
            if gradual is None:
                break
            last = tau, [gradual]
        if last is None:
            return penalty
        penalty = 1.05 * max(penalty, *gains_of_changes(search.distances, *last))


def without_noise(search: Search) -> float | None:
    """The penalty for a series of constant runs that are allowed as segments; else None.

    One run, or one in ten, may be a lone point. More would be rare events, which are noise.
    """
    distances = search.distances
    moves = np.flatnonzero(distances.steps > distances.resolution)
    if not len(moves):
        return 1 + 4 * distances.n * distances.defect
    runs = np.diff([0, *(moves + 1), distances.n])
    few_lone_points = (runs == 1).sum() <= max(1, len(runs) // 10)
    if few_lone_points and distances.n >= 2 * len(runs) and runs.min() >= search.min_size:
        # Each change of value left inside a segment costs at least a quarter of the least jump.
        return float(distances.steps[moves].min()) / 8
    return None


def _variance(distances: KernelDistances) -> float:
    """The variance of the whole series in feature space; if it is long, from some of its pairs."""
    if distances.n <= _LONG:
        return distances.pair_sum(slice(0, distances.n)) / (distances.n * (distances.n - 1))
    rows = np.linspace(0, distances.n - 1, 16).round().astype(int).tolist()
    everything = slice(0, distances.n)
    return float(np.mean([distances.matrix(slice(i, i + 1), everything).mean() for i in rows])) / 2
