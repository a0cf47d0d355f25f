"""The Gaussian kernel that the default takes for numbers: a few are tried, and share the level.

A wide bandwidth sees a change of level best, and a narrow one a change of shape. A change in a few
columns of many is seen best without the others. Each kernel gets its own penalty from `auto`. Each
change that it then finds counts for the share of its gain that the penalty leaves, so a clear
change counts for nearly 1 and a doubtful one for nearly 0. The kernel with the highest count wins.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from kcp_ref.engine.bandwidth import median_distance
from kcp_ref.engine.costs import gains_of_changes
from kcp_ref.inputs.series import Series, as_series
from kcp_ref.inputs.types import Flags, Floats
from kcp_ref.kernels import Gaussian
from kcp_ref.kernels.base import embed
from kcp_ref.kernels.radial import column_scales
from kcp_ref.search.fast.search import Search
from kcp_ref.selection.auto import Choice, auto_penalty
from kcp_ref.selection.background import Background, inflation
from kcp_ref.selection.shuffles import largest_gains

__all__: list[str] = []

_MOST_ROWS = 2_000
"""The kernels are compared on every k-th row of a longer series."""

_MUTED = 1e12
"""A column is left out by a scale this many times its range."""


@dataclass(frozen=True)
class Candidate:
    kernel: Gaussian
    kept: Flags
    """The columns that it sees."""
    level: float
    """Its share of the false alarms."""
    choice: Choice | None = None
    """Its penalty, once that has been found on the whole series."""


def best_candidate(series: Series, base: Gaussian, level: float, min_size: int) -> Candidate:
    """The best of the kernels that have the scales of ``base``, or leave some columns out."""
    matrix, stride = series.matrix, math.ceil(len(series) / _MOST_ROWS)
    rows = series if stride == 1 else as_series(matrix[::stride])
    least = min(max(1, min_size // stride), len(rows))
    scored: list[tuple[float, Candidate]] = []
    shared = None
    for candidate in _candidates(matrix, base, level):
        sees_all = bool(candidate.kept.all())
        if sees_all and scored and not _is_plain(shared):
            # Lingering noise and a drift fill a narrow kernel with changes of their own.
            continue
        search = Search(embed(rows, candidate.kernel)[1], least)
        columns = rows.matrix[:, candidate.kept]
        choice = auto_penalty(search, columns, candidate.level, shared if sees_all else None)
        if not scored:
            shared = choice.background
        gains = gains_of_changes(search.distances, search.with_penalty(choice.penalty).segmentation)
        count = sum(1 - choice.penalty / max(gain, choice.penalty) for gain in gains)
        scored.append((count, replace(candidate, choice=choice if stride == 1 else None)))
    return max(scored, key=lambda pair: pair[0])[1]


def _is_plain(background: Background | None) -> bool:
    return bool(background and not background.drifts and inflation(background.correlation) < 1.5)


def _candidates(matrix: Floats, base: Gaussian, level: float) -> list[Candidate]:
    """The widest first, since it wins a tie."""
    p = matrix.shape[1]
    scales, everything = column_scales(base, p), np.ones(p, bool)
    wide, *narrower = (Gaussian(h, scales=base.scales) for h in _bandwidths(matrix, scales))
    # Changes of level are the commonest, so the wide kernel gets half of the level.
    share = level / (4 if p == 1 else 6)
    candidates = [Candidate(wide, everything, level / 2)]
    candidates += [Candidate(kernel, everything, share) for kernel in narrower]
    if p > 1 and len(matrix) > 2 and 0 < (kept := _changing_alone(matrix)).sum() < p:
        muted = np.minimum(np.maximum(np.ptp(matrix, axis=0), scales), 1e290) * _MUTED
        widest = _bandwidths(matrix[:, kept], scales[kept])[0]
        kernel = Gaussian(widest, scales=np.where(kept, scales, muted).tolist())
        # Any of the p columns might have stood out by chance.
        candidates.append(Candidate(kernel, kept, share / p))
    return candidates


def _bandwidths(matrix: Floats, scales: Floats) -> list[float]:
    """One from the distances between all rows, and two from those between neighbours."""
    overall = median_distance(matrix, scales) or 1.0
    steps = np.hypot.reduce(np.abs(np.diff(matrix, axis=0)) / scales, axis=1)
    near = float(np.median(steps[steps > 0])) if steps.any() else overall
    # Among several columns, distances vary less about their median.
    if matrix.shape[1] > 1:
        return [overall, near / 2, near / 4]
    return [2 * overall, near / 2, near / 8]


def _changing_alone(matrix: Floats) -> Flags:
    """The columns whose ranks show a step that a line would not explain, or else the best one.

    The step may be in level or in spread, and must gain more than the best of n·p does by chance.
    """
    n, p = matrix.shape
    time, evidence = np.arange(n) - (n - 1) / 2, []
    for some in np.array_split(matrix, min(p, math.ceil(matrix.size / 10**6)), axis=1):
        ranks = np.column_stack([_centred_ranks(column) for column in some.T])
        scores = np.hstack([ranks, ranks**2 - np.mean(ranks**2, axis=0)])
        scores /= np.maximum(scores.std(axis=0), 1e-6)
        gains = largest_gains(scores[:, :, None], 0 * scores)
        by_a_line = (time @ scores) ** 2 / (time @ time)
        half_step = np.square(np.diff(scores, axis=0)).mean(axis=0) / 2
        rho = (1 - half_step / np.maximum(1 - 2 * gains / n, 0.01)).clip(0, 0.99)
        rho[rho < 2 / math.sqrt(n)] = 0
        credible = gains * (1 - rho) / (1 + rho) * (gains > by_a_line)
        evidence += credible.reshape(2, -1).max(axis=0).tolist()
    return np.array(evidence) >= min(2 * math.log(n * p), max(evidence))


def _centred_ranks(column: Floats) -> Floats:
    """Equal values share the mean of their ranks."""
    _, codes, counts = np.unique(column, return_inverse=True, return_counts=True)
    ranks: Floats = (counts.cumsum() - counts / 2)[codes] - len(column) / 2
    return ranks
