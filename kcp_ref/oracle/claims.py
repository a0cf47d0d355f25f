"""Judging what an `Answer` says beside its breakpoints: its criterion, and its path."""

from dataclasses import dataclass
from typing import cast

from kcp_ref.oracle.answers import Reply, is_real, segmentation_or_flaw
from kcp_ref.oracle.judging import Verdict, judge
from kcp_ref.oracle.problem import changed
from kcp_ref.oracle.reference import Reference
from kcp_ref.segmentation import Segmentation

__all__: list[str] = []

_LEAST_DIGITS = 1e-9
"""A criterion may round as Eq. (2.1) does, even under a strict standard, up to this share."""


@dataclass(frozen=True)
class Standard:
    """How strictly an answer is judged."""

    literal: bool = False
    """Whether to allow the rounding of Eq. (2.1) as printed: see `Reference.rounding`."""
    max_gap: float = 0.0
    """The gap that an approximate solver is allowed, as a share of the least criterion."""

    def passes(self, verdict: Verdict) -> bool:
        allowed = self.max_gap * verdict.optimal_criterion
        return verdict.optimal or (verdict.fault == "not_optimal" and verdict.gap <= allowed)


def false_claim(reference: Reference, reply: Reply, standard: Standard) -> tuple[str, str] | None:
    """The fault and the reason, unless all that a reply with allowed breakpoints claims is true."""
    if reply.criterion is not None and (reason := _in_criterion(reference, reply, standard)):
        return "wrong_criterion", f"Wrong criterion: {reason}."
    if reply.path is None:
        return None
    undecided: list[int] = []
    if reason := _in_path(reference, reply.path, standard, undecided):
        return "wrong_path", f"Wrong path: {reason}."
    if undecided:
        return (
            "undecided",
            f"Cannot decide: the path's entry for D = {undecided[0]} is lost in rounding.",
        )
    return None


def _in_criterion(reference: Reference, reply: Reply, standard: Standard) -> str | None:
    tau, n = segmentation_or_flaw(reply.breakpoints, reference.problem.n), reference.problem.n
    assert isinstance(tau, Segmentation)
    if not is_real(reply.criterion):
        return f"{reply.criterion!r:.40} is not a number"
    claimed, true = cast(float, reply.criterion), reference.criterion(tau)
    tolerance = _value_tolerance(reference, true, standard)
    if abs(claimed - true) <= tolerance:
        return None
    reason = f"these breakpoints have {true!r}, not {claimed!r}"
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


def _in_path(
    reference: Reference, path: object, standard: Standard, undecided: list[int]
) -> str | None:
    problem = reference.problem
    if not isinstance(path, dict) or not path:
        return f"expected an entry for each of D = 1, 2, ..., but got {path!r:.60}"
    most = problem.n // problem.min_size
    for d in path:
        if type(d) is not int or not 1 <= d <= most:
            return f"it has an entry for D = {d!r:.20}, but the problem allows 1 to {most} segments"
    reference.search.prepare_counts(max(path))
    for d, entry in path.items():
        fixed = reference.variant(changed(problem, {"n_segments": d, "penalty": None}))
        if is_real(entry):
            least = fixed.least_criterion
            tolerance = _value_tolerance(fixed, least, standard)
            if not least - tolerance <= entry <= least * (1 + standard.max_gap) + tolerance:
                return f"the least risk for D = {d} is {least!r}, not {entry!r}"
            continue
        verdict = judge(fixed, entry, literal=standard.literal)
        if verdict.fault == "undecided":
            undecided.append(d)
        elif not standard.passes(verdict):
            best = list(verdict.optimum.breakpoints)
            return (
                f"for D = {d} it has {entry!r:.100}, where {best!r:.100} is best ({verdict.fault})"
            )
    return None


def _value_tolerance(reference: Reference, value: float, standard: Standard) -> float:
    n = reference.problem.n
    careful, literal = (
        reference.rounding(n * value, n, literal=each) / n for each in (False, True)
    )
    return literal if standard.literal else max(careful, min(literal, _LEAST_DIGITS * value))
