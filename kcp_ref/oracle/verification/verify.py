"""`verify`: the verdict on one answer."""

from dataclasses import replace

from kcp_ref.inputs.series import as_series
from kcp_ref.inputs.types import Number, SeriesLike
from kcp_ref.kernels import KernelLike
from kcp_ref.oracle.answer import (
    Answer,
    Breakpoints,
    RawAnswer,
    as_raw_answer,
    segmentation_or_flaw,
)
from kcp_ref.oracle.problem import Precision, Problem
from kcp_ref.oracle.verification.claims import false_claim
from kcp_ref.oracle.verification.exact_reference import ExactReference, is_affordable
from kcp_ref.oracle.verification.hints import hints
from kcp_ref.oracle.verification.judge import broken_rule, judge, judge_exactly
from kcp_ref.oracle.verification.reference import Reference
from kcp_ref.oracle.verification.standard import Standard
from kcp_ref.oracle.verification.verdict import Verdict
from kcp_ref.segmentation import Segmentation


def verify(
    x: SeriesLike,
    kernel: KernelLike,
    breakpoints: Breakpoints | Answer,
    *,
    n_segments: int | None = None,
    penalty: Number | None = None,
    min_size: int = 1,
    max_size: int | None = None,
    strict: bool = False,
    precision: Precision = "double",
) -> Verdict:
    """Judge ``breakpoints`` (the change points, then n) by their criterion, so that all ties pass.

    A candidate is optimal when its gap is within the tolerance, which comes from the segments in
    which it differs from the optimum. Where the size allows, that is settled in exact arithmetic.
    With ``strict`` it always is, on fractions and decimals as they were given, and only a gap of
    zero passes: a demand that a right solver in floating point will sometimes miss.

    With ``precision="single"``, ``x`` is rounded to float32, and the tolerance is that of a careful
    solver that works in float32.

    If huge values leave the oracle itself unable to tell, the fault is ``"undecided"``.
    """
    series, answer = as_series(x), as_raw_answer(breakpoints)
    asked = (n_segments, penalty, min_size)
    reference = Reference(Problem(series, kernel, *asked, max_size=max_size, precision=precision))
    in_fractions = None
    if not broken_rule(reference.problem, answer.breakpoints):
        if strict and precision == "double":
            in_fractions = ExactReference(reference.problem, series, penalty)
        elif strict or is_affordable(reference.problem):
            in_fractions = ExactReference(reference.problem)
    verdict = verdict_on(reference, answer, Standard(strict=strict), in_fractions)
    if verdict.fault in (None, "undecided", "wrong_criterion", "wrong_path"):
        return verdict
    return replace(verdict, hints=hints(reference, answer.breakpoints))


def verdict_on(
    reference: Reference,
    answer: RawAnswer,
    standard: Standard,
    in_fractions: ExactReference | None = None,
) -> Verdict:
    """On the breakpoints, which must be allowed if ``in_fractions`` is given; then on the rest."""
    tau = segmentation_or_flaw(answer.breakpoints, reference.problem.n)
    if in_fractions is not None and isinstance(tau, Segmentation):
        verdict = judge_exactly(reference, in_fractions, tau, standard)
    else:
        verdict = judge(reference, answer.breakpoints, literal=standard.literal)
    if standard.passes(verdict) and (claim := false_claim(reference, answer, standard)):
        return replace(verdict, optimal=False, fault=claim[0], reason=claim[1])
    return verdict
