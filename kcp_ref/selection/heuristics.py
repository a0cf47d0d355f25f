"""The two rules that read the penalty off the risk path."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, TypeAlias, get_args

import numpy as np

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import finite_number, positive_number, whole_number
from kcp_ref.inputs.types import Number
from kcp_ref.search.path import RiskPath, excess_costs

__all__ = ["SlopePenalty", "dimension_jump", "select", "slope_heuristic"]

JumpForm: TypeAlias = Literal["threshold", "largest_drop", "largest_jump"]


@dataclass(frozen=True)
class SlopePenalty:
    """n·pen(τ) = c1·log C(n − 1, D − 1) + c2·D, for D up to ``max_segments``.

    This is the penalty of Arlot, Celisse and Harchaoui (2019). Its first term falls again past
    D = n/2, so the largest D is part of its definition.
    """

    c1: float
    c2: float
    max_segments: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "c1", finite_number("c1", self.c1))
        object.__setattr__(self, "c2", finite_number("c2", self.c2))
        object.__setattr__(self, "max_segments", whole_number("max_segments", self.max_segments))

    def value(self, n: int, d: int) -> float:
        """pen(τ) for ``d`` segments of ``n`` points."""
        return self.c1 / n * _log_count(n, d) + self.c2 / n * d


Penalty: TypeAlias = float | SlopePenalty | None


def select(path: RiskPath, penalty: Number | SlopePenalty) -> int:
    """The D on the path with the least criterion; the smallest, if several tie."""
    if not isinstance(penalty, SlopePenalty):
        penalty = SlopePenalty(0, positive_number("penalty", penalty, or_zero=True), path.n)
    counts = range(1, min(path.max_segments, penalty.max_segments) + 1)
    costs = excess_costs(path)
    return min(counts, key=lambda d: costs[d - 1] / path.n + penalty.value(path.n, d))


def dimension_jump(
    path: RiskPath, form: JumpForm = "threshold", *, threshold: float | None = None
) -> float:
    """The penalty 2κ̂ of the dimension jump (Baudry, Maugis and Michel 2012).

    As the penalty κ grows, the selected D falls. In the threshold form, κ̂ is the least κ with D at
    most ``threshold``, by default min(n / log n, 0.75·Dmax). In the other form, called
    ``"largest_drop"`` or ``"largest_jump"``, it is where D drops most, and the largest such κ if
    drops tie.

    >>> import kcp_ref as kcp
    >>> dimension_jump(kcp.risk_path([0, 0, 4, 6], kcp.kernels.Linear(), 3))
    4.0
    """
    intervals = path.penalty_intervals()
    if form in ("largest_drop", "largest_jump"):
        drops = [(more - fewer, intervals[fewer][0]) for fewer, more in pairwise(intervals)]
        return 2 * max(drops, default=(0, 0.0))[1]
    if form != "threshold":
        raise InputError(f"form must be one of {get_args(JumpForm)}, not {form!r}")
    if threshold is None:
        threshold = min(path.n / math.log(max(path.n, 2)), 0.75 * path.max_segments)
    most = max(1, positive_number("threshold", threshold))
    return 2 * min(low for d, (low, _) in intervals.items() if d <= most)


def slope_heuristic(path: RiskPath) -> SlopePenalty:
    """The two-term penalty, with c1 and c2 at −2 times the slopes of n·risk.

    The slopes come from regressing on the two terms and an intercept, over D from 0.6·Dmax to Dmax,
    where the risk is taken to be fitting noise only.
    """
    counts = range(math.ceil(0.6 * path.max_segments), path.max_segments + 1)
    if len(counts) < 3:
        raise InputError(
            f"the slope heuristic needs a path of at least 5 segments, but this one has "
            f"{path.max_segments}; raise max_segments if the series allows, or use penalty='auto'"
        )
    terms = np.array([(_log_count(path.n, d), d) for d in counts])
    costs = np.array(excess_costs(path)[counts[0] - 1 :])
    # Centring both sides fits the intercept.
    slopes = np.linalg.lstsq(terms - terms.mean(axis=0), costs - costs.mean())[0]
    return SlopePenalty(-2 * slopes[0] + 0.0, -2 * slopes[1] + 0.0, path.max_segments)


def _log_count(n: int, d: int) -> float:
    """log C(n − 1, d − 1), the logarithm of the size of T_n^d."""
    return math.lgamma(n) - math.lgamma(d) - math.lgamma(n - d + 1)
