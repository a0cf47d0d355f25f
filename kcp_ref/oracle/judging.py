"""Judging a segmentation against the best, on the segments in which the two differ."""

import math
from dataclasses import dataclass, replace

from kcp_ref.oracle.answers import segmentation_or_flaw
from kcp_ref.oracle.exactly import Exactly
from kcp_ref.oracle.reference import Difference, Reference
from kcp_ref.segmentation import Segmentation

__all__ = ["Verdict"]


@dataclass(frozen=True)
class Verdict:
    """Whether a candidate is optimal. It is true or false as ``optimal`` is; ``print`` explains."""

    optimal: bool
    gap: float
    """The candidate's criterion less the least one; infinity if the candidate is not allowed."""
    optimum: Segmentation
    optimal_criterion: float
    candidate_criterion: float | None
    """None if the candidate is not a segmentation."""
    tolerance: float
    """The largest gap that is put down to rounding in a right solver."""
    fault: str | None
    """None; ``not_a_segmentation``, ``wrong_count``, ``segment_too_short``, ``not_optimal``,
    ``wrong_criterion`` or ``wrong_path``; or ``undecided``, which is no fault of the candidate."""
    reason: str
    exact: bool = False
    """Whether the gap comes from exact arithmetic."""
    hints: tuple[str, ...] = ()
    """Common mix-ups under which the candidate would be optimal."""

    def __bool__(self) -> bool:
        return self.optimal

    def __str__(self) -> str:
        optimum = list(self.optimum.breakpoints)
        shown = str(optimum) if len(optimum) <= 40 else f"{str(optimum[:40])[:-1]}, ...]"
        how = " (exact)" if self.exact else ""
        lines = [
            self.reason,
            f"  criterion: {self.candidate_criterion!r}, the least is {self.optimal_criterion!r}",
            f"  gap:       {self.gap:.6g}{how}, tolerance {self.tolerance:.3g}",
            f"  optimum:   {shown}",
        ]
        return "\n".join(lines + [f"  hint:      {hint}" for hint in self.hints])


def judge(reference: Reference, breakpoints: object, *, literal: bool = False) -> Verdict:
    """The verdict in floating point. ``literal`` is as for `Reference.rounding`."""
    problem, least = reference.problem, reference.least_criterion

    def refused(fault: str, reason: str, criterion: float | None = None) -> Verdict:
        tolerance = _tolerance(reference, None, literal) / problem.n
        return Verdict(
            False, math.inf, reference.optimum, least, criterion, tolerance, fault, reason
        )

    tau = segmentation_or_flaw(breakpoints, problem.n)
    if isinstance(tau, str):
        return refused("not_a_segmentation", f"Not a segmentation: {tau}.")
    if problem.n_segments not in (None, tau.n_segments):
        reason = f"{tau.n_segments} segments, where {problem.n_segments} were asked for"
        return refused("wrong_count", f"Wrong count: {reason}.", reference.criterion(tau))
    if min(tau.lengths) < problem.min_size:
        short = tau.segments[tau.lengths.index(min(tau.lengths))]
        reason = f"x[{short.start}:{short.stop}], with min_size {problem.min_size}"
        return refused(
            "segment_too_short", f"Segment too short: {reason}.", reference.criterion(tau)
        )

    difference = reference.difference(tau, reference.optimum)
    may_be_hidden = not literal and _is_blurred(reference, difference)
    if may_be_hidden and difference.gap <= reference.rounding(difference.size, 0):
        # Huge segments differ, and their rounding could hide a plain miss.
        difference = reference.difference(tau, reference.best_rival(tau))
    tolerance = _tolerance(reference, difference, literal)
    is_worse = difference.gap > max(tolerance, reference.rounding(difference.size, 0))
    is_sure = literal or is_worse or not (may_be_hidden or reference.doubts)
    return _by_gap(tau, difference, least, tolerance, is_sure=is_sure, exact=False)


def judge_exactly(
    reference: Reference, exactly: Exactly, tau: Segmentation, *, literal: bool, strict: bool
) -> Verdict:
    """The verdict on an allowed segmentation, in fractions. ``strict`` passes no gap at all."""
    difference, least = exactly.difference(tau), exactly.least_criterion
    # So small a gap may be only the rounding of a root or an exponential.
    is_near_tie = 0 < difference.gap <= exactly.tie * difference.size
    if is_near_tie:
        difference = replace(difference, gap=0)
    tolerance = 0.0 if strict else _tolerance(reference, difference, literal)
    # With roots or exponentials, 60 digits are not enough beside a cost that is larger still.
    lacks_digits = not literal and exactly.tie * least * tau.n > reference.what_matters
    is_sure = difference.gap > tolerance or not lacks_digits
    if not is_sure:
        is_sure = not (_is_blurred(reference, difference) or reference.doubts)
    verdict = _by_gap(tau, difference, float(least), tolerance, is_sure=is_sure, exact=True)
    if is_near_tie and is_sure:
        return replace(verdict, reason="Tied with the optimum to 45 digits.")
    return verdict


def _is_blurred(reference: Reference, difference: Difference) -> bool:
    """Whether the segments that differ are so costly that their rounding matters."""
    if not difference.points:
        return False
    return reference.rounding(difference.size, 0) > reference.what_matters


def _tolerance(reference: Reference, difference: Difference | None, literal: bool) -> float:
    """For n times the gap. Where no segments differ, that of two whole criteria is reported."""
    if difference is None or not difference.points:
        rounding = reference.problem.n * reference.criterion_tolerance(literal=literal)
    else:
        rounding = reference.rounding(difference.size, difference.points, literal=literal)
    return rounding if literal else min(rounding, reference.what_matters)


def _by_gap(
    tau: Segmentation,
    difference: Difference,
    least: float,
    tolerance: float,
    *,
    is_sure: bool,
    exact: bool,
) -> Verdict:
    gap, fault = max(difference.gap, 0), None
    if not is_sure:
        fault = "undecided"
        reason = (
            "Cannot decide: the series holds values so far out that the choice of the segments "
            "around them is lost in rounding. No better segmentation was found."
        )
    elif gap > tolerance:
        fault, reason = "not_optimal", "Not optimal: another segmentation has a lower criterion."
    elif gap:
        reason = "Optimal to within rounding: no solver in double precision need see this gap."
    else:
        reason = "Optimal."
    return Verdict(
        optimal=fault is None,
        gap=float(gap / tau.n),
        optimum=difference.rival if difference.gap >= 0 else tau,
        optimal_criterion=least,
        candidate_criterion=least + float(gap / tau.n),
        tolerance=tolerance / tau.n,
        fault=fault,
        reason=reason,
        exact=exact,
    )
