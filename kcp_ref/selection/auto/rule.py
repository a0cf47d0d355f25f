"""The three steps of the ``"auto"`` rule, for one kernel."""

import math
from dataclasses import dataclass

import numpy as np

from kcp_ref.engine.sketch import sketch_of
from kcp_ref.inputs.types import Floats
from kcp_ref.search.fast.search import Search
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto.jumps import RARE, Jumps
from kcp_ref.selection.auto.permutation import calibrated
from kcp_ref.selection.auto.residuals import LAGS, SIGNIFICANT, Residuals

ROUNDS = 3
"""Of estimating the noise within the segments found. On a drift, that would never settle."""

SETTLED = 0.1
"""An estimate that moves by less than this share has moved only by its own error."""

RESOLUTION = 0.125
"""Between two optima whose counts differ by under this share, no other is looked for."""


@dataclass(frozen=True)
class Choice:
    """The two penalties, and what was seen on the way."""

    penalty: float
    permutation_penalty: float
    jumps: Jumps
    is_independent: bool = True
    is_noiseless: bool = False
    is_doubtful: bool = False
    """Whether the permutation penalty was kept, in spite of signs of dependence."""


def choose(search: Search, jumps: Jumps | None, level: float, *, step_3: bool) -> Choice:
    """With no ``jumps`` given, they are sought in feature space."""
    distances, n = search.distances, search.distances.n
    sketch = sketch_of(distances, slice(0, n), np.random.default_rng(0))
    points = sketch.coordinates
    jumps = jumps or Jumps(points, level, together=True)
    if not (distances.steps > distances.resolution).any():
        penalty = 1 + 4 * n * distances.defect
        return Choice(penalty, penalty, jumps)

    whole_cost = float(sketch.squares.sum()) * sketch.unit
    penalty = _permutation_penalty(search, whole_cost, level)
    tau = search.with_penalty(penalty).segmentation
    if (every_move := _without_noise(search, tau.n_segments > 1)) is not None:
        return Choice(every_move, every_move, jumps, is_noiseless=True)
    residuals = Residuals(points, tau)
    # Segments shorter than the lags leave no autocorrelation to be seen.
    is_white = n >= LAGS * (tau.n_segments - 1) and not residuals.are_autocorrelated
    is_independent = is_white and residuals.beat_a_curve(jumps.support(tau))
    is_doubtful = not is_independent or residuals.are_faintly_autocorrelated
    if tau.n_segments == 1 or not step_3:
        return Choice(penalty, penalty, jumps, is_independent, is_doubtful=is_doubtful)
    # A short series hides its autocorrelation, so weak changes must allow for what it does show.
    mean_gain = (whole_cost - search.with_penalty(penalty).cost) / (tau.n_segments - 1)
    inflated = penalty * residuals.long_run_ratio
    if not is_independent:
        inflated = _for_short_memory(search, points, jumps, penalty, residuals)
    elif mean_gain > inflated:
        return Choice(penalty, penalty, jumps, is_doubtful=is_doubtful)
    raised = min(inflated, _most_supported(search, jumps, penalty))
    return Choice(raised, penalty, jumps, is_independent)


def _permutation_penalty(search: Search, whole_cost: float, level: float) -> float:
    """Changes pass for noise in a shuffle of the whole series, so that only gives a first trial."""
    distances, n = search.distances, search.distances.n
    whole = calibrated(distances, Segmentation([0, n]), level, search.sizes.min_size) or whole_cost
    # This is von Neumann's ratio, with its standard error on independent noise.
    noise_share = float(distances.steps.sum()) / 2 / whole_cost
    if 1 - noise_share <= SIGNIFICANT * math.sqrt((n - 2) / (n * n - 1)) or n == 2:
        return _within_segments(search, whole, level)
    # Neighbours are clearly more alike than other pairs, so at most that share is noise. Changes
    # every few rows swell the share itself, and need a lower trial still.
    for trial in (whole * noise_share, whole * noise_share**2):
        penalty = _within_segments(search, trial, level)
        if search.with_penalty(penalty).segmentation.change_points:
            return penalty
    return whole


def _within_segments(search: Search, penalty: float, level: float) -> float:
    """Shuffle within the segments that the penalty gives, and take the penalty that they give."""
    count = 1
    for _ in range(ROUNDS):
        tau, before = search.with_penalty(penalty).segmentation, penalty
        if tau.n_segments == count:
            break
        within = calibrated(search.distances, tau, level, search.sizes.min_size) or before
        # Only more changes may lower it. Otherwise a burst could come and go from round to round.
        penalty = within if tau.n_segments > count else max(within, before)
        count = tau.n_segments
        if math.isclose(penalty, before, rel_tol=SETTLED):
            break
    return penalty


def _without_noise(search: Search, is_significant: bool) -> float | None:
    """For a series of a few long constant runs, the penalty that keeps every change of value."""
    distances, n = search.distances, search.distances.n
    moves = np.flatnonzero(distances.steps > distances.resolution)
    # A lone point is a rare event, which is noise. Runs of two also arise by chance.
    shortest = max(2 if is_significant else 3, search.sizes.min_size)
    if len(moves) > max(RARE * n, math.sqrt(n)) or np.diff([0, *(moves + 1), n]).min() < shortest:
        return None
    # A change of value that is left inside a segment costs at least a quarter of its step.
    return float(distances.steps[moves].min()) / 8


def _for_short_memory(
    search: Search, points: Floats, jumps: Jumps, lowest: float, residuals: Residuals
) -> float:
    """The penalty times the long-run variance ratio, if that settles; and otherwise infinity.

    The search chooses its segments to look quiet, so the ratio in them is too low. It is squared.
    """
    for _ in range(ROUNDS):
        if not residuals.have_short_memory:
            break
        ratio = residuals.long_run_ratio
        tau = search.with_penalty(lowest * ratio**2).segmentation
        residuals = Residuals(points, tau)
        if residuals.have_short_memory and residuals.long_run_ratio < ratio * (1 + SETTLED):
            return lowest * ratio**2 if residuals.beat_a_curve(jumps.support(tau)) else math.inf
    return math.inf


def _most_supported(search: Search, jumps: Jumps, lowest: float) -> float:
    """The penalty whose optimum has the most changes at jumps, less its changes elsewhere.

    Two optima tie at one penalty, and the optimum there lies between them if any does. Each search
    finds a new count or closes a gap, so this ends. Among equals, the fewest changes win.
    """
    most = len(jumps.apart_from(()))
    best_score, best_penalty = 0, search.prohibitive_penalty(lowest)
    gaps = [(search.best(1), search.with_penalty(lowest), lowest)]
    while gaps:
        fewer, more, penalty = gaps.pop()
        low, high = fewer.segmentation.n_segments, more.segmentation.n_segments
        # An optimum between the two has at least ``low`` changes, and at most ``most`` at jumps.
        if 2 * most - low > best_score and high - low > max(1, RESOLUTION * low):
            tie = more.saving_over(fewer) / (high - low)
            between = search.with_penalty(tie)
            if low < between.segmentation.n_segments < high:
                gaps += [(between, more, penalty), (fewer, between, tie)]
                continue
        at_jumps = int(jumps.support(more.segmentation).sum())
        score = at_jumps - (high - 1 - at_jumps)
        if score > best_score:
            best_score, best_penalty = score, penalty
    return best_penalty
