"""Judging a segmentation against the best, on the segments in which the two differ."""

import math
from dataclasses import replace

from kcp_ref.oracle.answer import segmentation_or_flaw
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.verification import single_precision
from kcp_ref.oracle.verification.exact_reference import ExactReference
from kcp_ref.oracle.verification.reference import Difference, Reference
from kcp_ref.oracle.verification.standard import Standard
from kcp_ref.oracle.verification.verdict import Verdict
from kcp_ref.segmentation import Segmentation


def broken_rule(problem: Problem, breakpoints: object) -> tuple[str, str] | None:
    """The fault and the reason, unless the breakpoints make a segmentation that is allowed."""
    tau = segmentation_or_flaw(breakpoints, problem.n)
    if isinstance(tau, str):
        return "not_a_segmentation", f"Not a segmentation: {tau}."
    if problem.n_segments not in (None, tau.n_segments):
        reason = f"{tau.n_segments} segments, where {problem.n_segments} were asked for"
        return "wrong_count", f"Wrong count: {reason}."
    if min(tau.lengths) < problem.min_size:
        short = tau.segments[tau.lengths.index(min(tau.lengths))]
        reason = f"x[{short.start}:{short.stop}], with min_size {problem.min_size}"
        return "segment_too_short", f"Segment too short: {reason}."
    if problem.max_size is not None and max(tau.lengths) > problem.max_size:
        long = tau.segments[tau.lengths.index(max(tau.lengths))]
        reason = f"x[{long.start}:{long.stop}], with max_size {problem.max_size}"
        return "segment_too_long", f"Segment too long: {reason}."
    return None


def judge(reference: Reference, breakpoints: object, *, literal: bool = False) -> Verdict:
    """The verdict in floating point. ``literal`` is as for `Reference.rounding`."""
    problem, least = reference.problem, reference.least_criterion
    tau = segmentation_or_flaw(breakpoints, problem.n)
    if broken := broken_rule(problem, breakpoints):
        criterion = None if isinstance(tau, str) else reference.criterion(tau)
        tolerance = _tolerance(reference, None, literal) / problem.n
        return Verdict(False, math.inf, reference.optimum, least, criterion, tolerance, *broken)

    assert isinstance(tau, Segmentation)
    difference = reference.difference(tau, reference.optimum)
    if problem.precision == "single":
        tolerance = single_precision.gap_tolerance(reference, tau)
        return _verdict_by_gap(tau, difference, least, tolerance, is_sure=True)
    may_be_hidden = not literal and _is_lost_in_rounding(reference, difference)
    if may_be_hidden and difference.gap <= reference.rounding(difference.size, 0):
        # Huge segments differ, and their rounding could hide a plain miss.
        difference = reference.difference(tau, reference.best_rival(tau))
    tolerance = _tolerance(reference, difference, literal)
    is_worse = difference.gap > max(tolerance, reference.rounding(difference.size, 0))
    is_sure = literal or is_worse or not (may_be_hidden or reference.doubts)
    return _verdict_by_gap(tau, difference, least, tolerance, is_sure=is_sure)


def judge_exactly(
    reference: Reference, in_fractions: ExactReference, tau: Segmentation, standard: Standard
) -> Verdict:
    """The verdict on an allowed segmentation, in fractions."""
    difference, least = in_fractions.difference(tau), in_fractions.least_criterion
    # So small a gap may be only the rounding of a root or an exponential.
    is_near_tie = 0 < difference.gap <= in_fractions.tie * difference.size
    if is_near_tie:
        difference = replace(difference, gap=0)
    tolerance = 0.0 if standard.strict else _tolerance(reference, difference, standard.literal)
    if reference.problem.precision == "single" and not standard.strict:
        tolerance = single_precision.gap_tolerance(reference, tau)
    # With roots or exponentials, 60 digits are not enough beside a cost that is larger still.
    lacks_digits = in_fractions.tie * least * tau.n > reference.negligible_gap
    is_sure = difference.gap > tolerance or standard.literal or not lacks_digits
    if not is_sure:
        is_sure = not (_is_lost_in_rounding(reference, difference) or reference.doubts)
    verdict = _verdict_by_gap(tau, difference, float(least), tolerance, is_sure=is_sure)
    reason = "Tied with the optimum to 45 digits." if is_near_tie and is_sure else verdict.reason
    return replace(verdict, exact=True, reason=reason)


def _is_lost_in_rounding(reference: Reference, difference: Difference) -> bool:
    """Whether the segments that differ are so costly that their rounding matters."""
    if not difference.points:
        return False
    return reference.rounding(difference.size, 0) > reference.negligible_gap


def _tolerance(reference: Reference, difference: Difference | None, literal: bool) -> float:
    """For n times the gap. Where no segments differ, that of two whole criteria is reported."""
    if difference is None or not difference.points:
        rounding = reference.problem.n * reference.criterion_tolerance(literal=literal)
    else:
        rounding = reference.rounding(difference.size, difference.points, literal=literal)
    return rounding if literal else min(rounding, reference.negligible_gap)


def _verdict_by_gap(
    tau: Segmentation, difference: Difference, least: float, tolerance: float, *, is_sure: bool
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
        reason = (
            "Optimal to within rounding: a right solver at this precision may miss so small a gap."
        )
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
    )
