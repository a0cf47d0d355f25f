"""The ``"auto"`` penalty. The rule is this project's, not the paper's.

1. Estimate the noise (`noise`), and take  penalty = max(v + 2.5·s·log n, 1.5·b).  The first term
   is about the most that the best of n splits gains on pure noise. The second stops a few rare
   events in a row from passing for a segment. Jumps inflate the estimates, so repeat without the
   steps at the change points found.
2. If the residuals have a lag-1 correlation ρ > 0, multiply by (1 + ρ)/(1 − ρ)², which turns the
   variance of a step into the long-run variance of an AR(1) process, and repeat. Stop at four times
   the first penalty or at (total variance)·log n, whichever is larger: on a trend, ρ tends to 1.

A series with no noise at all gets a penalty small enough to keep every change of value.
"""

import math

import numpy as np

from kcp_ref.search.fast.solver import Search
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.noise import Steps, total_variance

__all__: list[str] = []

_ROUNDS = 10


def auto_penalty(search: Search, steps: Steps) -> float:
    """Apply the rule."""
    sample, n = search.sample, search.sample.n
    if not steps.squares.any():
        return 1 + 4 * n * sample.defect
    if is_noiseless(steps, search.min_size):
        # Each change of value left inside a segment costs at least a quarter of the least jump.
        return float(steps.squares[steps.squares > 0].min()) / 8

    def for_independent_noise(tau: Segmentation) -> float:
        noise = steps.noise(tau)
        return max(noise.trace + 2.5 * noise.norm * math.log(n), 1.5 * noise.step)

    penalty = for_independent_noise(Segmentation([0, n]))
    for _ in range(_ROUNDS):
        lower = for_independent_noise(search.with_penalty(penalty).segmentation)
        if not 0 < lower < 0.9 * penalty:
            break
        penalty = lower

    base = penalty
    cap = max(4 * base, total_variance(sample) * math.log(n))
    for _ in range(_ROUNDS):
        found = search.with_penalty(penalty)
        tau = found.segmentation
        if tau.n_segments == 1 or found.cost == 0:
            break
        # Each fitted mean takes about 2/n out of the residuals' correlation.
        rho = float(np.clip(steps.lag_one(tau, found.cost) + 2 * tau.n_segments / n, 0, 0.999))
        higher = min(base * (1 + rho) / (1 - rho) ** 2, cap)
        if higher < 1.05 * penalty:
            break
        penalty = higher
    return penalty


def is_noiseless(steps: Steps, min_size: int) -> bool:
    """Whether the series is made of constant runs that are allowed as segments.

    One of them, or one in ten, may be a lone point. More would be rare events, which are noise.
    """
    n = len(steps.squares) + 1
    runs = np.diff([0, *(np.flatnonzero(steps.squares) + 1), n])
    few_lone_points = (runs == 1).sum() <= max(1, len(runs) // 10)
    return bool(few_lone_points and n >= 2 * len(runs) and runs.min() >= min_size)
