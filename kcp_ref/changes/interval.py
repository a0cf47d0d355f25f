"""Where a change may lie: the positions that fit nearly as well as the best.

Each point is scored by how much nearer it is, in feature space, to the mean of the later segment
than to that of the earlier one. Moving the change past some points costs the sum of their scores.
Over the variance of the noise along the jump, that cost is twice a log likelihood ratio. For a
small jump, the cost of the true position has the law P(cost ≤ c) = (1 − e^(−c/2))², that of the
larger of the maxima of two Brownian motions that drift down.
"""

import math

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.sketch import sketch_of
from kcp_ref.inputs.types import Floats
from kcp_ref.selection.auto.residuals import inflation_of

_ALLOWED = -2 * math.log(1 - math.sqrt(0.95))


def interval_of(distances: KernelDistances, start: int, cut: int, stop: int) -> tuple[int, int]:
    """The first and the last position for the change at ``cut``, between two others."""
    points = sketch_of(distances, slice(start, stop), np.random.default_rng(0)).coordinates
    before, after = points[: cut - start], points[cut - start :]
    early = _to_own_mean(before) - _to_mean(before, after)
    late = _to_mean(after, before) - _to_own_mean(after)
    jump_squared = (late.mean() - early.mean()) / 2
    if jump_squared <= 0:
        return start + 1, stop - 1

    residuals = np.concatenate([early - early.mean(), late - late.mean()])
    noise = max(early.var(), late.var()) / (4 * jump_squared) * inflation_of(residuals)
    # The best of many places gains about 4 variances more than the true one, so a faint jump is
    # smaller than it looks.
    gain = jump_squared * len(early) * len(late) / len(points)
    noise *= gain / max(gain - 4 * noise, gain / 2)
    middle = (late.mean() + early.mean()) / 2
    costs = np.cumsum(np.concatenate([early, late]) - middle)[:-1]
    near = start + 1 + np.flatnonzero(costs <= costs.min() + _ALLOWED * noise)
    return min(int(near[0]), cut), max(int(near[-1]), cut)


def _to_mean(points: Floats, others: Floats) -> Floats:
    squares: Floats = np.square(points - others.mean(axis=0)).sum(axis=1)
    return squares


def _to_own_mean(points: Floats) -> Floats:
    """Each point is left out of the mean, or it would vouch for its own side."""
    return _to_mean(points, points) * (len(points) / max(len(points) - 1, 1)) ** 2
