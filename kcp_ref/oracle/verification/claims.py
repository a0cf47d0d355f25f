"""Judging what an `Answer` says beside its breakpoints: its criterion, and its path."""

from dataclasses import replace
from typing import cast

from kcp_ref.oracle.answer import RawAnswer, is_real, segmentation_or_flaw
from kcp_ref.oracle.problem import sizes_of
from kcp_ref.oracle.verification import single_precision
from kcp_ref.oracle.verification.judge import judge
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.oracle.verification.standard import Standard
from kcp_ref.segmentation import Segmentation

_LEAST_DIGITS = 1e-9
"""A criterion may round as Eq. (2.1) does, even under a strict standard, up to this share."""


def false_claim(
    reference: Reference, answer: RawAnswer, standard: Standard
) -> tuple[str, str] | None:
    """The fault and the reason, unless all that the answer claims is true. Its cuts are allowed."""
    if answer.criterion is not None and (reason := _in_criterion(reference, answer, standard)):
        return "wrong_criterion", f"Wrong criterion: {reason}."
    return None if answer.path is None else _in_path(reference, answer.path, standard)


def _in_criterion(reference: Reference, answer: RawAnswer, standard: Standard) -> str | None:
    tau, n = segmentation_or_flaw(answer.breakpoints, reference.problem.n), reference.problem.n
    assert isinstance(tau, Segmentation)
    if not is_real(answer.criterion):
        return f"{answer.criterion!r:.40} is not a number"
    claimed, true = cast(float, answer.criterion), reference.criterion(tau)
    tolerance = _value_tolerance(reference, tau, true, standard)
    if abs(claimed - true) <= tolerance:
        return None
    reason = f"these breakpoints have {true!r}, not {claimed!r}"
    if any(claimed in (round(true, digits), float(f"{true:.{digits}g}")) for digits in range(4, 8)):
        return f"{reason}, which is rounded; write all its digits (in R, digits = NA)"
    readings = {
        "n times the criterion": n * true,
        "the risk alone": true - reference.penalty * tau.n_segments / n,
        "a penalty for each change, not each segment": true - reference.penalty / n,
        "n times the criterion, with a penalty for each change": n * true - reference.penalty,
    }
    for reading, value in readings.items():
        if abs(claimed - value) <= n * tolerance:
            return f"{reason}, which is {reading}; give risk + penalty * D / n"
    return reason


def _in_path(reference: Reference, path: object, standard: Standard) -> tuple[str, str] | None:
    def wrong(reason: str) -> tuple[str, str]:
        return "wrong_path", f"Wrong path: {reason}."

    if not isinstance(path, dict) or not path:
        return wrong(f"expected an entry for each of D = 1, 2, ..., but got {path!r:.60}")
    problem, undecided = reference.problem, None
    counts = sizes_of(problem).counts(problem.n)
    for d in path:
        if type(d) is not int or d not in counts:
            allowed = f"the problem allows {counts[0]} to {counts[-1]} segments"
            return wrong(f"it has an entry for D = {d!r:.20}, but {allowed}")
    reference.search.prepare_counts(max(path))
    for d, entry in path.items():
        fixed = reference.variant(replace(problem, n_segments=d, penalty=None))
        if is_real(entry):
            least = fixed.least_criterion
            tolerance = _value_tolerance(fixed, fixed.optimum, least, standard)
            if not least - tolerance <= entry <= least * (1 + standard.max_gap) + tolerance:
                return wrong(f"the least risk for D = {d} is {least!r}, not {entry!r}")
            continue
        verdict = judge(fixed, entry, literal=standard.literal)
        if verdict.fault == "undecided":
            reason = f"Cannot decide: the path's entry for D = {d} is lost in rounding."
            undecided = undecided or ("undecided", reason)
        elif not standard.passes(verdict):
            best = f"{list(verdict.optimum.breakpoints)!r:.100} is best ({verdict.fault})"
            return wrong(f"for D = {d} it has {entry!r:.100}, where {best}")
    return undecided


def _value_tolerance(
    reference: Reference, tau: Segmentation, value: float, standard: Standard
) -> float:
    if reference.problem.precision == "single":
        return single_precision.criterion_tolerance(reference, tau)
    n = reference.problem.n
    careful = reference.rounding(n * value, n) / n
    literal = reference.rounding(n * value, n, literal=True) / n
    return literal if standard.literal else max(careful, min(literal, _LEAST_DIGITS * value))
