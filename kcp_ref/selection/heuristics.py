"""The two rules that read the penalty off the risk path."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from numbers import Real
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


def select(path: RiskPath, penalty: Number | SlopePenalty | Callable[[int], Number]) -> int:
    """The D on the path with the least criterion; the smallest, if several tie.

    ``penalty`` may be any function of D, as in Eq. (2.2). It is added to n times the risk, so a
    number p means ``lambda d: p * d``. The function may rule a D out by returning infinity.

    >>> import kcp_ref as kcp
    >>> path = kcp.risk_path([0, 0, 4, 6], "linear", 3)
    >>> select(path, 1), select(path, lambda d: d**2)
    (3, 2)
    """
    criteria = {}
    for d, cost in excess_costs(path).items():
        if (price := _price_of(d, penalty, path.n)) is not None:
            criteria[d] = Fraction(cost) + price
    if not criteria:
        raise InputError(
            f"the penalty allows no D from {path.min_segments} to {path.max_segments}, which are "
            "those on the path; let it be finite for one of them"
        )
    return min(criteria, key=lambda d: criteria[d])


def _price_of(
    d: int, penalty: Number | SlopePenalty | Callable[[int], Number], n: int
) -> Fraction | None:
    """n·pen(τ) for ``d`` segments, or None if that is infinite."""
    if isinstance(penalty, SlopePenalty):
        return n * Fraction(penalty.value(n, d)) if d <= penalty.max_segments else None
    if not callable(penalty):
        return d * Fraction(positive_number("penalty", penalty, or_zero=True))
    value = penalty(d)
    if isinstance(value, Real) and value == math.inf:
        return None
    return Fraction(finite_number(f"penalty({d})", value))


def dimension_jump(
    path: RiskPath, form: JumpForm = "threshold", *, threshold: float | None = None
) -> float:
    """The penalty 2κ̂ of the dimension jump (Baudry, Maugis and Michel 2012).

    As the penalty κ grows, the selected D falls. In the threshold form, κ̂ is the least κ with D at
    most ``threshold``, by default min(n / log n, 0.75·Dmax). In the other form, called
    ``"largest_drop"`` or ``"largest_jump"``, it is where D drops most, and the largest such κ if
    drops tie. Where ``max_size`` forces F cuts, the first term is at least 2F, and the second is
    F + 0.75·(Dmax − F).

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
        forced = path.min_segments - 1
        many = max(path.n / math.log(max(path.n, 2)), 2 * forced)
        threshold = min(many, forced + 0.75 * (path.max_segments - forced))
    most = max(path.min_segments, positive_number("threshold", threshold))
    return 2 * min(low for d, (low, _) in intervals.items() if d <= most)


def slope_heuristic(path: RiskPath) -> SlopePenalty:
    """The two-term penalty, with c1 and c2 at −2 times the slopes of n·risk.

    The slopes come from regressing on the two terms and an intercept, over D from 0.6·Dmax to Dmax,
    where the risk is taken to be fitting noise only. Under ``max_size``, both D and Dmax are
    counted beyond the forced cuts.
    """
    forced = path.min_segments - 1
    counts = range(forced + math.ceil(0.6 * (path.max_segments - forced)), path.max_segments + 1)
    if len(counts) < 3:
        raise InputError(
            f"the slope heuristic needs a path of at least {forced + 5} segments, but this one "
            f"has {path.max_segments}; raise max_segments if the series allows, or use "
            "penalty='auto'"
        )
    terms = np.array([(_log_count(path.n, d), d) for d in counts])
    costs = np.array([cost for d, cost in excess_costs(path).items() if d in counts])
    # Centring both sides fits the intercept.
    slopes = np.linalg.lstsq(terms - terms.mean(axis=0), costs - costs.mean())[0]
    return SlopePenalty(-2 * slopes[0] + 0.0, -2 * slopes[1] + 0.0, path.max_segments)


def _log_count(n: int, d: int) -> float:
    """log C(n − 1, d − 1), the logarithm of the size of T_n^d."""
    return math.lgamma(n) - math.lgamma(d) - math.lgamma(n - d + 1)
