"""The steps of `detect` that choose the kernel and the penalty."""

import numpy as np

from kcp_ref.engine.sketch import sketch_of
from kcp_ref.errors import InputError
from kcp_ref.inputs.arguments import whole_number
from kcp_ref.inputs.columns import are_like_columns
from kcp_ref.inputs.series import Series
from kcp_ref.inputs.types import Flags
from kcp_ref.kernels import Gaussian, Kernel
from kcp_ref.kernels.base import embed
from kcp_ref.search.fast.search import Search, refuse_underflow
from kcp_ref.search.fast.task import Solution
from kcp_ref.search.path import RiskPath, path_of
from kcp_ref.search.request import Progress, Sizes, refuse_count
from kcp_ref.segmentation import Segmentation
from kcp_ref.selection import cautions
from kcp_ref.selection.auto.candidates import best_candidate, widest
from kcp_ref.selection.auto.jumps import Jumps
from kcp_ref.selection.auto.residuals import Residuals
from kcp_ref.selection.auto.rule import Choice, choose
from kcp_ref.selection.heuristics import SlopePenalty, dimension_jump, select, slope_heuristic
from kcp_ref.selection.kernel import default_kernel
from kcp_ref.selection.rules import WITH_A_LEVEL, Rule

MAX_SEGMENTS, PER_FORCED_SEGMENT = 100, 8
"""Dmax by default. The jump and slope rules need it to be several times the true D; and a cap is
seldom more than a few times the usual length, so under one it is a multiple of the fewest D."""


class Selector:
    """It settles ``kernel`` at once, and then the penalty. They share one ``search``.

    The rules with a level test each cut as evidence of a change, which a forced cut is not. So they
    choose the same kernel and penalty with a ``max_size`` as without.
    """

    def __init__(
        self,
        series: Series,
        given: Kernel | None,
        rule: Rule | None,
        level: float,
        sizes: Sizes,
        progress: Progress | None,
    ) -> None:
        self._series, self._rule, self._level, self._kernels_level = series, rule, level, level
        self._path: RiskPath | None = None
        self._choice: Choice | None = None
        self._kept: Flags | None = None
        """The columns that the kernel sees, if it won among several."""
        kernel = default_kernel(series) if given is None else given
        if given is None and rule == "auto" and isinstance(kernel, Gaussian):
            if are_like_columns(series.matrix):
                kernel = widest(series.matrix, None)
            else:
                scales = None if kernel.scales is None else np.array(kernel.scales)
                winner, self._choice = best_candidate(series, scales, level, sizes.min_size)
                kernel, self._kept, self._kernels_level = winner.kernel, winner.kept, winner.level
        self.kernel, distances = embed(series, kernel)
        self.search = self._uncapped = Search(distances, sizes, progress)
        if sizes.max_size < distances.n:
            self._uncapped = Search(distances, Sizes(sizes.min_size, distances.n), progress)

    def penalty(self, max_segments: int | None) -> float | SlopePenalty:
        """The penalty that the rule chooses. A constant series leaves a path nothing to show."""
        distances, rule = self.search.distances, self._rule
        is_constant = not (distances.steps > distances.resolution).any()
        if is_constant and distances.defect and not distances.is_constant(slice(0, distances.n)):
            raise InputError(
                "neighbouring points differ by no more than the rounding in the kernel's values, "
                "so no rule can measure the noise; give n_segments or a number as the penalty"
            )
        if is_constant:
            refuse_underflow(distances, Segmentation([0, distances.n]), 0.0)
        if rule in WITH_A_LEVEL or is_constant:
            if self._choice is None:
                kept, level, is_auto = self._kept, self._level, rule == "auto"
                jumps = None if kept is None else Jumps(self._series.matrix[:, kept], level)
                self._choice = choose(self._uncapped, jumps, self._kernels_level, step_3=is_auto)
            return self._choice.penalty
        if max_segments is None:
            counts = self.search.sizes.counts(distances.n)
            most = max(MAX_SEGMENTS, PER_FORCED_SEGMENT * counts[0])
            max_segments = max(counts[0] + 4, min(most, counts[-1] // 2))
        path = self._path_up_to(whole_number("max_segments", max_segments))
        if rule == "slope":
            return slope_heuristic(path)
        return dimension_jump(path, "threshold" if rule == "dimension_jump" else "largest_drop")

    def with_slope_penalty(self, penalty: SlopePenalty) -> Solution:
        """The minimiser under a penalty that is not linear in D, which only a path can give."""
        path = self._path_up_to(penalty.max_segments)
        d = select(path, penalty)
        return Solution(path.segmentation(d), (path.n * path.risk(d),))

    def held_back(self, tau: Segmentation) -> int:
        """How many more changes than τ has the permutation penalty would give."""
        if self._choice is None:
            return 0
        finest = self.search.with_penalty(self._choice.permutation_penalty)
        return finest.segmentation.n_segments - tau.n_segments

    def cautions(self, tau: Segmentation, names: tuple[str, ...]) -> list[str]:
        """Notes on the segmentation that the penalty gave. ``names`` are those of the columns."""
        choice, notes = self._choice, []
        if choice is None:
            if self._path is not None and _is_near_the_end(self._path, tau.n_segments):
                notes.append(
                    "The rule assumes far fewer segments than max_segments "
                    f"({self._path.max_segments}), and found {tau.n_segments}. Raise "
                    "max_segments, or use the 'auto' penalty."
                )
            sketch = sketch_of(self.search.distances, slice(0, tau.n), np.random.default_rng(0))
            is_dependent = Residuals(sketch.coordinates, tau).are_autocorrelated
            return [*notes, cautions.DEPENDENT] if is_dependent else notes
        if choice.is_noiseless:
            notes.append(cautions.NOISELESS)
        if held_back := self.held_back(tau):
            notes.append(cautions.on_held_back(held_back))
        elif choice.is_doubtful and tau.n_segments > 1:
            notes.append(cautions.DEPENDENT)
        if (forced := tau.n_segments - self._changes_with_no_cap(choice) - 1) > 0:
            notes.append(cautions.on_forced_cuts(forced))
        if self._kept is not None and not self._kept.all():
            notes.append(cautions.on_muted_columns(names, self._kept))
        return notes + cautions.on_jumps(self._series, choice, tau)

    def cuts_and_jumps(self) -> Segmentation:
        """The changes of a rule with a level, and any other jumps that stand out."""
        assert self._choice is not None
        tau = self._uncapped.with_penalty(self._choice.penalty).segmentation
        return self._choice.jumps.added_to(tau)

    def _changes_with_no_cap(self, choice: Choice) -> int:
        return len(self._uncapped.with_penalty(choice.penalty).segmentation.change_points)

    def _path_up_to(self, max_segments: int) -> RiskPath:
        n, sizes = self.search.distances.n, self.search.sizes
        most = min(max_segments, sizes.counts(n)[-1])
        refuse_count(n, most, sizes)
        if self._path is None or self._path.max_segments != most:
            self._path = path_of(self.kernel, self.search, most)
        return self._path


def _is_near_the_end(path: RiskPath, d: int) -> bool:
    forced = path.min_segments - 1
    return d - forced > 0.35 * (path.max_segments - forced)
