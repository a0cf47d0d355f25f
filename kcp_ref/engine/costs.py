"""The cost of a given segment, and when features may stand in for the pairs."""

import math
from itertools import pairwise

import numpy as np

from kcp_ref.engine.distances.kernel_distances import KernelDistances
from kcp_ref.engine.features.features import Features
from kcp_ref.engine.numerics.rounding import rounding_error
from kcp_ref.segmentation import Segmentation

MOST_RANK = 512
_CHUNK = 4096


def affordable_rank(width: int) -> int:
    """The most coordinates with which features beat visiting ``width`` pairs for each point."""
    return min(MOST_RANK, 12 + width // 28)


def sound_features(
    distances: KernelDistances, most_rank: int, least_total: float
) -> Features | None:
    """The kernel's features, if they are as accurate as the pairs on totals at least this large.

    The pairs may misjudge each of two totals by its rounding error, and the features get no more.
    """
    features = distances.features(most_rank)
    if features is None or features.error(least_total) > 2 * rounding_error(distances, least_total):
        return None
    return features


def segment_cost(distances: KernelDistances, segment: slice, alike: int = 1) -> float:
    """What a segment adds to n times the risk. About ``alike`` such segments will be asked for."""
    length = segment.stop - segment.start
    if length == 1:
        return 0.0
    cost = _cost_from_features(distances, segment, alike)
    return distances.pair_sum(segment) / length if cost is None else cost


def total_cost(distances: KernelDistances, tau: Segmentation) -> float:
    """n times the risk of τ."""
    return math.fsum(segment_cost(distances, segment) for segment in tau.segments)


def gains_of_changes(distances: KernelDistances, tau: Segmentation) -> list[float]:
    """What n times the risk would grow by without each τ_i, the other changes staying put."""
    segments, lengths = tau.segments, tau.lengths
    if len(segments) == 1:
        return []
    costs = [segment_cost(distances, segment, alike=len(segments)) for segment in segments]
    gains = []
    for i, (before, after) in enumerate(pairwise(segments)):
        joined = _cost_from_features(distances, slice(before.start, after.stop), len(segments))
        if joined is None:
            within = lengths[i] * costs[i] + lengths[i + 1] * costs[i + 1]
            joined = (within + distances.sum_between(before, after)) / (after.stop - before.start)
        gains.append(max(joined - costs[i] - costs[i + 1], 0.0))
    return gains


def _cost_from_features(distances: KernelDistances, segment: slice, alike: int) -> float | None:
    """None if the pairs are quicker, or more accurate."""
    # Finding features takes a pass over the whole series, which only a long segment repays.
    if alike * (segment.stop - segment.start) ** 2 <= 2000 * max(distances.n, 20_000):
        return None
    features = distances.features(MOST_RANK)
    cost = _spread(features, segment) if features else 0.0
    # Features that are sound on half of what they give are far too accurate to have doubled it.
    return cost if sound_features(distances, MOST_RANK, cost / 2) else None


def _spread(features: Features, segment: slice) -> float:
    """Σ ‖f − mean‖²: within each chunk, and then between the chunks' means."""
    origin = features.of(slice(segment.start, segment.start + 1))
    within, lengths, means = [], [], []
    for start in range(segment.start, segment.stop, _CHUNK):
        z = features.of(slice(start, min(start + _CHUNK, segment.stop))) - origin
        lengths.append(z.shape[1])
        means.append(z.mean(axis=1))
        within.append(float(np.square(z - means[-1][:, None]).sum()))
    gaps = means - np.average(means, axis=0, weights=lengths)
    return math.fsum(within) + float(np.square(gaps).sum(axis=1) @ lengths)
