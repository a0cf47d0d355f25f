"""`verify`: the verdict on one answer."""

from dataclasses import replace

from kcp_ref.errors import KCPError
from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels import KernelLike
from kcp_ref.oracle.answers import Answer, Breakpoints, Reply, as_reply, segmentation_or_flaw
from kcp_ref.oracle.claims import Standard, false_claim
from kcp_ref.oracle.exactly import Exactly, is_affordable
from kcp_ref.oracle.judging import Verdict, judge, judge_exactly
from kcp_ref.oracle.mixups import mixups
from kcp_ref.oracle.problem import Problem
from kcp_ref.oracle.reference import Reference
from kcp_ref.segmentation import Segmentation

__all__ = ["verify"]


def verify(
    x: SeriesLike,
    kernel: KernelLike,
    breakpoints: Breakpoints | Answer,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
    strict: bool = False,
) -> Verdict:
    """Judge ``breakpoints`` (the change points, then n) by their criterion, so that all ties pass.

    A candidate is optimal when its gap is within the tolerance, which comes from the segments in
    which it differs from the optimum. Where the size allows, that is settled in exact arithmetic.
    With ``strict`` it always is, on fractions and decimals as they were given, and only a gap of
    zero passes: a demand that a right solver in floating point will sometimes miss.

    If huge values leave the oracle itself unable to tell, the fault is ``"undecided"``.
    """
    series, reply = as_series(x), as_reply(breakpoints)
    reference = Reference(Problem(series, kernel, n_segments, penalty, min_size))
    exactly = None
    if _is_allowed(reference, reply):
        if strict:
            exactly = Exactly(reference.problem, series, penalty)
        elif is_affordable(reference.problem):
            exactly = Exactly(reference.problem)
    verdict = verdict_on(reference, reply, Standard(), exactly, strict=strict)
    if verdict.fault in (None, "undecided", "wrong_criterion", "wrong_path"):
        return verdict
    return replace(verdict, hints=hints(reference, reply.breakpoints))


def verdict_on(
    reference: Reference,
    reply: Reply,
    standard: Standard,
    exactly: Exactly | None = None,
    *,
    strict: bool = False,
) -> Verdict:
    """On the breakpoints, which must be allowed if ``exactly`` is given; and then on the rest."""
    tau = segmentation_or_flaw(reply.breakpoints, reference.problem.n)
    if exactly is not None and isinstance(tau, Segmentation):
        verdict = judge_exactly(reference, exactly, tau, literal=standard.literal, strict=strict)
    else:
        verdict = judge(reference, reply.breakpoints, literal=standard.literal)
    if standard.passes(verdict) and (claim := false_claim(reference, reply, standard)):
        return replace(verdict, optimal=False, fault=claim[0], reason=claim[1])
    return verdict


def hints(reference: Reference, breakpoints: object) -> tuple[str, ...]:
    """Each mix-up under which the breakpoints would be optimal."""
    fitting = []
    for hint, other, meant in mixups(reference, breakpoints):
        try:
            if _is_allowed(other, Reply(meant)) and judge(other, meant).optimal:
                fitting.append(hint)
        except KCPError:
            continue
    return tuple(dict.fromkeys(fitting))


def _is_allowed(reference: Reference, reply: Reply) -> bool:
    problem = reference.problem
    tau = segmentation_or_flaw(reply.breakpoints, problem.n)
    if isinstance(tau, str) or min(tau.lengths) < problem.min_size:
        return False
    return problem.n_segments in (None, tau.n_segments)
