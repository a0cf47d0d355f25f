"""The rules by name, and the steps of `detect` that apply them."""

from typing import Literal, TypeAlias, get_args

import numpy as np

from kcp_ref.engine.sketch import sketch_of
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import finite_number, whole_number
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Floats
from kcp_ref.kernels import Kernel
from kcp_ref.kernels.base import VectorKernel
from kcp_ref.search.fast.search import Search, refuse_underflow
from kcp_ref.search.fast.task import Solution
from kcp_ref.search.path import RiskPath, path_of
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import cautions
from kcp_ref.selection.auto import LEVEL, Choice, auto_penalty
from kcp_ref.selection.candidates import Candidate
from kcp_ref.selection.heuristics import SlopePenalty, dimension_jump, select, slope_heuristic

__all__ = ["Rule"]

LinearRule: TypeAlias = Literal["auto", "dimension_jump", "largest_jump", "largest_drop"]
Rule: TypeAlias = Literal[LinearRule, "slope"]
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


def level_asked_for(level: object, rule: Rule | None) -> float:
    """The false-alarm rate, checked."""
    if level is None:
        return LEVEL
    if rule != "auto":
        raise InputError("level applies only to the 'auto' penalty; leave out one of the two")
    if not 1e-12 <= (number := finite_number("level", level)) < 1:
        raise InputError(f"level is a probability from 1e-12 to under 1, such as 0.05; got {level}")
    return number


class Selector:
    """Choosing a penalty for one series. The rules share their searches."""

    def __init__(
        self, series: Series, kernel: Kernel, search: Search, candidate: Candidate | None
    ) -> None:
        self._series, self._kernel, self._search = series, kernel, search
        self._candidate = candidate
        """Where the default has chosen the kernel."""
        self._path: RiskPath | None = None
        self._choice: Choice | None = None

    def penalty(self, rule: Rule, max_segments: int | None, level: float) -> float | SlopePenalty:
        """The penalty that the rule chooses. A constant series leaves a path nothing to show."""
        distances = self._search.distances
        is_constant = not (distances.steps > distances.resolution).any()
        if is_constant:
            refuse_underflow(distances, Segmentation([0, distances.n]), 0.0)
        if rule == "auto" or is_constant:
            self._choice = self._auto(level)
            return self._choice.penalty
        if max_segments is None:
            max_segments = min(100, max(5, distances.n // (2 * self._search.min_size)))
        path = self._path_up_to(whole_number("max_segments", max_segments))
        if rule == "slope":
            return slope_heuristic(path)
        return dimension_jump(path, "threshold" if rule == "dimension_jump" else "largest_drop")

    def with_slope_penalty(self, penalty: SlopePenalty) -> Solution:
        """The minimiser under a penalty that is not linear in D, which only a path can give."""
        path = self._path_up_to(penalty.max_segments)
        d = select(path, penalty)
        return Solution(path.segmentation(d), (path.n * path.risk(d),))

    def cautions(self, found: Solution, names: tuple[str, ...]) -> tuple[str, ...]:
        """Notes on the solution that the penalty gave. ``names`` are those of the columns."""
        tau, notes = found.segmentation, []
        if self._path is not None and tau.n_segments > 0.35 * self._path.max_segments:
            notes.append(
                "The rule assumes far fewer segments than max_segments "
                f"({self._path.max_segments}), and found {tau.n_segments}. Raise max_segments, or "
                "use the 'auto' penalty."
            )
        if self._choice is None:
            return (*notes, *cautions.on_dependence(self._search, found))
        notes += cautions.on_the_background(self._search, self._choice)
        if self._candidate is not None:
            notes += cautions.on_muted_columns(names, self._candidate.kept)
        if isinstance(self._kernel, VectorKernel):
            notes += cautions.on_bursts(self._series, names, tau)
        return tuple(notes)

    def _auto(self, level: float) -> Choice:
        if (candidate := self._candidate) is None:
            return auto_penalty(self._search, self._as_columns(), level)
        columns = self._series.matrix[:, candidate.kept]
        return candidate.choice or auto_penalty(self._search, columns, candidate.level)

    def _as_columns(self) -> Floats:
        """The series as numbers: its own, or else its main directions in feature space."""
        if isinstance(self._kernel, VectorKernel):
            return self._series.matrix
        distances = self._search.distances
        coordinates = sketch_of(
            distances, slice(0, distances.n), np.random.default_rng(0)
        ).coordinates
        variances = coordinates.var(axis=0)
        return coordinates[:, : min(3, int((variances >= variances[0] / 10).sum()))]

    def _path_up_to(self, max_segments: int) -> RiskPath:
        most = min(max_segments, self._search.distances.n // self._search.min_size)
        if self._path is None or self._path.max_segments != most:
            self._path = path_of(self._kernel, self._search, most)
        return self._path
