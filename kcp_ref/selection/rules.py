"""The rules by name, and what each has to say about its own result."""

import math
from functools import cached_property
from typing import Literal, TypeAlias, get_args

from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.kernels import Kernel
from kcp_ref.search.fast.solver import Search, refuse_underflow
from kcp_ref.search.fast.task import Solution
from kcp_ref.search.path import RiskPath, path_of
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection.auto import auto_penalty, is_noiseless
from kcp_ref.selection.heuristics import SlopePenalty, dimension_jump, select, slope_heuristic
from kcp_ref.selection.noise import Steps

__all__ = ["Rule"]

Rule: TypeAlias = Literal["auto", "dimension_jump", "largest_jump", "largest_drop", "slope"]
"""A rule that chooses the penalty. ``"largest_drop"`` is another name for ``"largest_jump"``."""

RULES: tuple[Rule, ...] = get_args(Rule)


def rule_asked_for(n_segments: object, penalty: object, max_segments: object) -> Rule | None:
    """The rule that these arguments of `kcp_ref.detect` name, if they name one."""
    rule: Rule | None = None
    if penalty is None and n_segments is None:
        rule = "auto"
    elif isinstance(penalty, str):
        if penalty not in RULES:
            raise InputError(f"penalty={penalty!r} names no rule; give a number or one of {RULES}")
        rule = "largest_jump" if penalty == "largest_drop" else penalty
    if max_segments is not None and rule in (None, "auto"):
        raise InputError(f"max_segments applies only to the rules {RULES[1:]}; leave it out")
    return rule


class Selector:
    """Choosing a penalty for one series. The rules share their searches and their estimates."""

    def __init__(self, kernel: Kernel, search: Search) -> None:
        self._kernel, self._search = kernel, search
        self._path: RiskPath | None = None

    @cached_property
    def _steps(self) -> Steps:
        sample = self._search.sample
        steps = Steps(sample)
        if not steps.squares.any():
            refuse_underflow(sample, Segmentation([0, sample.n]), 0.0)
        return steps

    def penalty(self, rule: Rule, max_segments: int | None) -> float | SlopePenalty:
        """The penalty that the rule chooses. A constant series leaves a path nothing to show."""
        if rule == "auto" or not self._steps.squares.any():
            return auto_penalty(self._search, self._steps)
        if max_segments is None:
            max_segments = min(100, max(5, self._search.sample.n // (2 * self._search.min_size)))
        path = self._path_up_to(whole_number("max_segments", max_segments))
        if rule == "slope":
            return slope_heuristic(path)
        return dimension_jump(path, "threshold" if rule == "dimension_jump" else "largest_drop")

    def with_slope_penalty(self, penalty: SlopePenalty) -> Solution:
        """The minimiser under a penalty that is not linear in D, which only a path can give."""
        path = self._path_up_to(penalty.max_segments)
        d = select(path, penalty)
        return Solution(path.segmentation(d), (path.n * path.risk(d),))

    def cautions(self, rule: Rule | None, found: Solution) -> tuple[str, ...]:
        """Notes on where the assumptions behind the penalty fail, for the solution that it gave."""
        tau, steps, notes = found.segmentation, self._steps, []
        if rule == "auto" and steps.squares.any() and is_noiseless(steps, self._search.min_size):
            notes.append("The series has no noise, so every change of value counts.")
        if self._path is not None and tau.n_segments > 0.35 * self._path.max_segments:
            notes.append(
                "The rule assumes far fewer segments than max_segments "
                f"({self._path.max_segments}), and found {tau.n_segments}. Raise max_segments, or "
                "use the 'auto' penalty."
            )
        rho = steps.lag_one(tau, found.cost)
        if rho > max(0.15, 2 / math.sqrt(tau.n)):
            notes.append(
                f"The data look dependent or trending (lag-1 correlation {rho:.2f} within "
                "segments), which the theory does not cover. Change points may mark a drift, not "
                "an abrupt change."
            )
        return tuple(notes)

    def _path_up_to(self, max_segments: int) -> RiskPath:
        most = min(max_segments, self._search.sample.n // self._search.min_size)
        if self._path is None or self._path.max_segments != most:
            self._path = path_of(self._kernel, self._search, most)
        return self._path
